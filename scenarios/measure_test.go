package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"testing"

	"github.com/barsim/barsim/agents"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/sim"
)

// agree fails if a measurement misses the exact gain, or its verdict contradicts it.
func agree(t *testing.T, what string, test *scenarios.Test, exact float64) {
	t.Helper()
	if exact < test.Low || exact > test.High || test.Gain < test.Low || test.Gain > test.High ||
		test.Verdict == scenarios.Deviates && exact <= 0 || test.Verdict == scenarios.Stationary && exact > 0.01 {
		t.Errorf("%s: measured %+v, but the exact gain is %v", what, test, exact)
	}
}

// seededGame has loss ≥ reward, and for odd seeds unequal stakes.
func seededGame(seed uint64) *scenarios.Scenario {
	key, index := sim.NewKey(seed), uint64(0)
	upTo := func(n int) int { index++; return key.Below(index, n+1) }
	n := 2 + upTo(18)
	g := 1 + upTo(n-1)
	s := paper(n, upTo(n-g), g, 1+upTo(n-1), fmt.Sprint(upTo(1)*upTo(300)), fmt.Sprintf("%d/100", upTo(1)*upTo(30)))
	reward := upTo(20)
	s.Seed, s.Incentives.Reward, s.Incentives.Loss = seed, big.NewRat(int64(reward), 1), big.NewRat(int64(reward+upTo(500)), 1)
	s.Incentives.CheckCost = big.NewRat(int64(upTo(30)), 10)
	if seed%2 == 1 {
		total := 0
		for range n {
			stake := 1 + upTo(9)
			total += stake
			withStakes(s, uint64(stake))
		}
		s.Quorum = protocol.Units(uint64(1 + upTo(total-1)))
	}
	honest := upTo(g)
	blind := upTo(g - honest)
	s.Simulation.Profiles = append(s.Simulation.Profiles, must(scenarios.ParseProfile(fmt.Sprintf("split %d:%d:%d", honest, blind, g-honest-blind))))
	return s
}

func TestIntervalsCoverTheExactGain(t *testing.T) {
	const games = 400
	verdicts := map[scenarios.Verdict]int{}
	for seed := range uint64(games) {
		s := seededGame(seed)
		s.Simulation.MaxRounds, s.Simulation.Confidence = 60_000, 1-1e-3/(4*games)
		for _, r := range run(t, s) {
			agree(t, fmt.Sprintf("seed %d, %s", seed, r.Profile), r.Test, r.Analysis.Gain)
			verdicts[r.Test.Verdict]++
		}
	}
	if verdicts[scenarios.Undecided] > games/2 || verdicts[scenarios.Stationary] < games/2 || verdicts[scenarios.Deviates] < games/2 {
		t.Errorf("verdicts %v: too few of them say anything", verdicts)
	}
}

func TestIntervalsCoverRandomProfiles(t *testing.T) {
	for seed := uint64(0); seed < 60; seed += 2 {
		s := seededGame(seed)
		s.Simulation.MaxRounds, s.Simulation.Confidence = 10_000, 1-1e-5
		s.Simulation.Profiles = []scenarios.Profile{must(scenarios.ParseProfile("mix 0.5:0.3:0.2")), must(scenarios.ParseProfile("correlated 1"))}
		for _, r := range run(t, s) {
			agree(t, fmt.Sprintf("seed %d, %s", seed, r.Profile), r.Test, r.Analysis.Gain)
		}
	}
}

func TestUnseenTrapsGiveNoFalseVerdict(t *testing.T) {
	unseen := 0
	for seed := range uint64(200) {
		s := paper(20, 0, 10, 14, "100000", "0.0001", blind)
		s.Seed, s.Simulation.Rounds = seed, 2000
		r := run(t, s)[0]
		if agree(t, fmt.Sprint("seed ", seed), r.Test, 9); r.Test.Rounds != 2000 {
			t.Fatalf("played %d rounds", r.Test.Rounds)
		}
		if r.Performance.ValidAccepted == 1 {
			unseen++
		}
	}
	if unseen < 140 {
		t.Errorf("only %d runs saw no trap; about 164 should", unseen)
	}
}

// Oversampled rounds must leave the interval calibrated, also at a level low enough to see it fail.
func TestOversampledTrapsStayCalibrated(t *testing.T) {
	const seeds, confidence = 200, 0.9
	// Honest holds, ties and fails. A tie uses up whatever rounds it is given.
	for fine, rounds := range map[string]int64{"1e7": 500_000, "1e6": 20_000, "9e5": 500_000} {
		missed := 0
		for seed := range uint64(seeds) {
			s := paper(20, 0, 10, 14, fine, "1e-6", honest)
			s.Seed, s.Simulation.Confidence, s.Simulation.MaxRounds = seed, confidence, rounds
			r := run(t, s)[0]
			if r.Analysis.Gain < r.Test.Low || r.Analysis.Gain > r.Test.High {
				missed++
			}
			if fine != "1e6" && r.Test.Verdict == scenarios.Undecided {
				t.Fatalf("fine %s, seed %d: %+v", fine, seed, r.Test)
			}
		}
		if missed > (1-confidence)*seeds {
			t.Errorf("fine %s: %d of %d intervals miss", fine, missed, seeds)
		}
	}
}

func TestRareTrapsAreDecidedOnARealNetwork(t *testing.T) {
	s := paper(100, 0, 80, 67, "1e7", "1e-6", honest, blind)
	s.Network.Latency = uniformLatency(10, 100)
	results := run(t, s)
	for i, want := range []scenarios.Verdict{scenarios.Stationary, scenarios.Deviates} {
		r := results[i]
		if agree(t, r.Profile, r.Test, r.Analysis.Gain); r.Test.Verdict != want {
			t.Errorf("%s is %s", r.Profile, r.Test.Verdict)
		}
	}
	if share := results[1].Performance.InvalidAccepted; math.Abs(share-1e-6) > 2e-7 {
		t.Errorf("blind accepts invalid blocks in %v of rounds, want about 1e-6", share)
	}
}

func TestDowntimeGains(t *testing.T) {
	first := true
	eachCase(t, "testdata/downtime.csv", func(s *scenarios.Scenario, row map[string]string) {
		s.Downtime, s.Simulation.Rounds = must(strconv.ParseFloat(row["downtime"], 64)), 40_000
		for _, r := range run(t, s) {
			agree(t, fmt.Sprint(row, r.Profile), r.Test, must(strconv.ParseFloat(row["gain_"+r.Profile], 64)))
			if first && r.Profile == "blind" && (!r.Analysis.BARNE || r.Test.Verdict != scenarios.Deviates) {
				t.Errorf("at 5%% downtime blind should hold in theory and fail as measured: %+v, %+v", r.Analysis, r.Test)
			}
		}
		first = false
	})
}

func TestACheckLongerThanTheSlotEarnsNothing(t *testing.T) {
	s := paper(20, 2, 16, 14, "1000", "0.02", honest)
	s.CheckTime = s.Timeout + 1
	r := run(t, s)[0]
	if !r.Analysis.BARNE || r.Test.Verdict != scenarios.Deviates || r.Test.Gain != 1 || r.Test.Deviation != "abstain" ||
		r.Performance.Stall != "timeout too short" || r.Performance.Commit != nil {
		t.Errorf("got %+v, %+v, %+v", r.Analysis, r.Test, r.Performance)
	}
}

func TestStakesOfOneChangeNothing(t *testing.T) {
	for _, change := range []func(*scenarios.Scenario){
		func(*scenarios.Scenario) {},
		func(s *scenarios.Scenario) {
			s.Network, s.Downtime = sim.Network{Latency: uniformLatency(10, 600), Drop: 0.05}, 0.1
		},
		func(s *scenarios.Scenario) { s.Adversary, s.Crashed, s.Partition.Last = agents.Equivocate, 1, 2 },
	} {
		s := paper(9, 2, 5, 6, "100", "0.1")
		s.Simulation.MaxRounds = 10_000
		change(s)
		without := run(t, s)
		if with := run(t, withStakes(s, 1, 1, 1, 1, 1, 1, 1, 1, 1)); !reflect.DeepEqual(with, without) {
			t.Errorf("with stakes %+v, without %+v", with, without)
		}
	}
}

func TestEquivocationForksExactlyWhenQuorumsNeedNotShareAnHonestValidator(t *testing.T) {
	for n := 3; n <= 11; n++ {
		for f := 1; f <= n-2; f++ {
			for quorum := 1; quorum <= n; quorum++ {
				s := paper(n, f, 0, quorum, "0", "0")
				s.Adversary, s.Simulation.Rounds = agents.Equivocate, 300
				if forks := run(t, s)[0].Performance.Forks; (forks > 0) != (2*quorum <= n+f) {
					t.Errorf("n = %d, f = %d, Q = %d: %d forks", n, f, quorum, forks)
				}
			}
		}
	}
}

func TestADelayedBlockRewardsOnlyTheBlind(t *testing.T) {
	s := paper(20, 4, 14, 14, "0", "0", blind)
	s.Adversary, s.CheckTime, s.Network.Latency = agents.Delay, 200*sim.Millisecond, uniformLatency(10, 50)
	// A checker pays 1, and loses the reward of 10 in the fifth of the rounds that the adversary proposes.
	if r := run(t, s)[0]; r.Test.Low > -3 || r.Test.High < -3 || r.Test.High > -2 || r.Performance.ValidAccepted != 1 {
		t.Errorf("got %+v, %+v", r.Test, r.Performance)
	}
}

func TestCorrelatedRolesNeedTheExactNumber(t *testing.T) {
	for f, want := range map[int]struct {
		verdict scenarios.Verdict
		invalid bool
	}{9: {scenarios.Deviates, false}, 10: {scenarios.Stationary, false}, 11: {scenarios.Deviates, true}} {
		r := run(t, paper(100, f, 80, 67, "0", "0", must(scenarios.ParseProfile("correlated 10"))))[0]
		agree(t, fmt.Sprint("f = ", f), r.Test, r.Analysis.Gain)
		if r.Test.Verdict != want.verdict || r.Analysis.BARNE != (f == 10) || (r.Performance.InvalidAccepted > 0) != want.invalid {
			t.Errorf("f = %d: %+v, %+v, %+v", f, r.Analysis, r.Test, r.Performance)
		}
		if f == 9 && (r.Analysis.Deviators != 24 || r.Test.Deviation != "blind") {
			t.Errorf("the 24 checkers should turn blind: %+v, %+v", r.Analysis, r.Test)
		}
	}
}

func TestAProbeNarrowsTheTest(t *testing.T) {
	s := withStakes(paper(4, 0, 4, 134, "1000", "0.02"), 100, 1, 49, 50)
	all := must(scenarios.Measure(t.Context(), s, scenarios.Probe{}))
	large := must(scenarios.Measure(t.Context(), s, scenarios.Probe{Includes: func(v int) bool { return v != 1 }}))
	toBlind := must(scenarios.Measure(t.Context(), s, scenarios.Probe{Deviations: []protocol.Strategy{protocol.Blind}}))
	if all.Verdict != scenarios.Deviates || all.Validator != "#1" || all.Deviation != "abstain" || large.Verdict != scenarios.Stationary {
		t.Errorf("all: %+v; without the smallest: %+v", all, large)
	}
	agree(t, "to blind", &toBlind, 0.6)
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := scenarios.Run(ctx, paper(10, 1, 5, 7, "0", "0"), scenarios.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMemoryDoesNotGrowWithRounds(t *testing.T) {
	for _, latency := range []sim.Latency{{}, uniformLatency(50, 50)} {
		allocations := func(rounds int64) float64 {
			s := paper(10, 1, 8, 7, "1000", "0.1", honest)
			s.Network.Latency, s.Simulation.Rounds = latency, rounds
			return testing.AllocsPerRun(1, func() { run(t, s) })
		}
		// The slack is for the pools of math/big, which the collector empties at will.
		if short, long := allocations(1000), allocations(50_000); long > short+50 {
			t.Errorf("%v allocations for 1000 rounds, and %v for 50000", short, long)
		}
	}
}
