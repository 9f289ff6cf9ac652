package experiment

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/barsim/barsim/agents"
	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

func keyError(id keyID, format string, args ...any) error {
	return &scenarios.KeyError{Key: id.String(), Err: fmt.Errorf(format, args...)}
}

var attacks = map[string]agents.Attack{
	"sabotage": agents.Sabotage, "silent": agents.Silent, "equivocate": agents.Equivocate, "delay": agents.Delay,
}

var hundred = big.NewRat(100, 1)

// build makes the scenario of one cell's settings, under the given changes.
func (e *Experiment) build(s settings, changes []change) (*scenarios.Scenario, error) {
	r, err := e.roster(&s)
	if err != nil {
		return nil, err
	}
	scenario := &scenarios.Scenario{
		Name: e.Name, Seed: s[keySeed].whole, Total: r.size, Members: r.members, StakeUnit: e.unit,
		Simulation: simulation(&s), Expect: e.expectations,
	}
	emptyBlocks := slices.ContainsFunc(changes, func(c change) bool { return c.count(keyEmptyAfter) > 0 })
	scenario.Learning = learning(&s, emptyBlocks || s.count(keyEmptyAfter) > 0)
	var roles roles
	roles.deal(&s, &r)
	if scenario.Conditions, err = e.conditions(&s, &r, roles); err != nil {
		return nil, err
	}
	for i := range changes {
		c := &changes[i]
		s.apply(c)
		roles.deal(&c.settings, &r)
		conditions, err := e.conditions(&s, &r, roles)
		if err != nil {
			return nil, err
		}
		scenario.Timeline = append(scenario.Timeline, scenarios.Change{Round: c.round, Conditions: conditions})
	}
	return scenario, nil
}

// roles says where in the order the Byzantine and the rational validators end.
type roles struct{ byzantine, boundary int }

// deal takes over what the settings give. Unless they give the rational
// validators the boundary stays, so those are the first to turn Byzantine.
func (d *roles) deal(s *settings, r *roster) {
	if v := s[keyByzantine]; v != nil {
		d.byzantine = r.next(v, 0)
	}
	if v := s[keyRational]; v != nil {
		d.boundary = d.byzantine + r.next(v, d.byzantine)
	}
}

func (d *roles) rational() int { return max(d.boundary-d.byzantine, 0) }

func (e *Experiment) conditions(s *settings, r *roster, roles roles) (scenarios.Conditions, error) {
	c := scenarios.Conditions{
		Byzantine: roles.byzantine, Rational: roles.rational(), Crashed: r.last(s[keyCrashed]),
		Incentives: bestreply.Incentives{
			Reward: s[keyReward].number, CheckCost: s[keyCheckCost].number, Loss: s[keyLoss].number,
			Fine: s[keyFine].number, TrapProbability: s[keyTrap].number,
		},
		AccuserShare: s[keyAccuserShare].number,
		Timeout:      s.time(keyTimeout), CheckTime: s.time(keyCheckTime), EmptyAfter: s.count(keyEmptyAfter),
		Downtime: s[keyDowntime].float, Adversary: attacks[s.word(keyBehaviour)],
	}
	if c.Adversary == agents.Delay {
		c.Delay = s.time(keyDelay)
	}
	var err error
	if c.Quorum, err = e.quorum(s[keyQuorum], r); err != nil {
		return c, err
	}
	if c.Network, err = e.network(s); err != nil {
		return c, err
	}
	c.Partition, err = e.partition(s[keyPartition], r)
	return c, err
}

func (e *Experiment) quorum(v *setting, r *roster) (protocol.Stake, error) {
	if v.share {
		return r.portion(v.number).Plus(protocol.Units(1)), nil
	}
	units := v.number.Num()
	if e.unit != nil {
		units = new(big.Int).Mul(units, e.unit.Denom())
	}
	stake, err := protocol.NewStake(units)
	if err != nil {
		return stake, keyError(keyQuorum, "%s is more than all stake; expected %s", v.text, quorum.expects)
	}
	return stake, nil
}

func learning(s *settings, emptyBlocks bool) scenarios.Learning {
	l := scenarios.Learning{Rounds: defaultLiveRounds, Choice: agents.Choice{
		Prescribed: s.word(keyTies) == "prescribed", Tremble: s.float(keyTremble), Temperature: s.float(keyLogit),
	}}
	if s.word(keyBeliefs) == "observed" {
		l.Memory = int(s.count(keyMemory))
	}
	if s[keyLiveRounds] != nil && (l.Memory > 0 || l.Noisy() || emptyBlocks) {
		l.Rounds = s.count(keyLiveRounds)
	}
	return l
}

func simulation(s *settings) scenarios.Simulation {
	m := scenarios.Simulation{
		Profiles: s[keyProfiles].profiles, Confidence: s.float(keyConfidence),
		MaxRounds: cmp.Or(s.count(keyMaxRounds), defaultMaxRounds), Rounds: s.count(keyRounds),
	}
	if v := s[keyTolerance]; v != nil {
		m.Tolerance = v.number
	} else {
		m.Tolerance = new(big.Rat).Quo(s[keyCheckCost].number, hundred)
	}
	return m
}
