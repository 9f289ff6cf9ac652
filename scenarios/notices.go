package scenarios

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/barsim/barsim/protocol"
)

// Notices says where the scenario leaves the paper's assumptions, or where a
// result means less than it might seem to. It runs all the same.
func (s *Scenario) Notices() (notices []string) {
	for _, phase := range s.Phases() {
		note := func(applies bool, text string) {
			if applies && !slices.Contains(notices, text) {
				notices = append(notices, text)
			}
		}
		note(!phase.stakeOf(0, s.Total).Less(phase.Quorum.Times(2)),
			"the quorum is at most half, so two sets of validators can each decide a block; the paper assumes more")
		if phase.Rational > 0 {
			phase.noteIncentives(note)
			phase.noteMethod(note)
		}
	}
	if len(s.Expect) > 0 && s.Phases()[len(s.Timeline)].Rational == 0 {
		notices = append(notices, "expect is not checked where there is no rational validator")
	}
	return notices
}

func (s *Scenario) noteIncentives(note func(bool, string)) {
	in := s.Incentives
	positive := func(x *big.Rat) bool { return x != nil && x.Sign() > 0 }
	reward, cost, fine := toFloat(in.Reward), toFloat(in.CheckCost), toFloat(in.Fine)
	note(!in.SabotageIsWorst(), "loss is below reward, so simulated Byzantine validators may not behave in the worst way "+
		"that the analysis allows for, and the two need not agree")
	note(reward <= cost, "reward is not above check_cost; the paper assumes that it is far above")
	note(positive(in.Fine) && fine <= reward, "fine is not above reward; the paper assumes that it is far above")
	note(positive(in.TrapProbability) && !positive(in.Fine), "there are traps but no fine, so a trap costs a blind endorser nothing unless it is accepted")
}

// Where a run gets slow enough for a notice.
const (
	slowTest, slowPlay = 2e10, 5e8 // validators times rounds
	manyStakes         = 200_000
)

func (s *Scenario) noteMethod(note func(bool, string)) {
	profiles := s.Simulation.Profiles
	_, equal := s.Equal()
	mixes := slices.ContainsFunc(profiles, func(p Profile) bool { return p.kind == mixed })
	note(mixes && (!equal || !s.Incentives.SabotageIsWorst()),
		"a mix has no analytic columns with unequal stakes or with loss below reward; it is only simulated")
	note(slices.ContainsFunc(profiles, func(p Profile) bool { return p.kind == correlated && s.counts(p)[protocol.Honest] == 0 }),
		"there are too few rational validators for the correlated device, so it tells all of them to play blind")
	note(s.EmptyAfter > 0, "empty blocks act in live play; the analysis and the deviation test describe ordinary rounds")
	note(s.awake() == 0, "every rational validator has crashed, so there is no deviation to test")
	n := float64(s.Total)
	visitsAll := slices.ContainsFunc(profiles, func(p Profile) bool { return s.roundCost(p) > 1 })
	note(visitsAll && n*float64(cmp.Or(s.Simulation.Rounds, s.Simulation.MaxRounds)) > slowTest,
		"every round visits every validator here, so a close verdict can take many minutes; simulation.max_rounds bounds it")
	note(s.playsRounds() && n*float64(s.Learning.Rounds+int64(s.Learning.Memory)) > slowPlay,
		"every round of live play visits every validator, which can take many minutes here; rational.rounds bounds it")
	note(!equal && s.Rational > manyStakes, "each distinct stake is examined by itself, which with so many can take minutes and gigabytes")
}
