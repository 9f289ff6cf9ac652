package scenarios

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// Member returns the validator at a place in the order.
func (s *Scenario) Member(validator int) Member {
	if s.Members == nil {
		return Member{Stake: protocol.Units(1)}
	}
	return s.Members[validator]
}

func (s *Scenario) stake(validator int) protocol.Stake { return s.Member(validator).Stake }

// name is how output refers to a validator.
func (s *Scenario) name(validator int) string {
	if name := s.Member(validator).Name; name != "" {
		return name
	}
	return fmt.Sprintf("#%d", validator)
}

// stakeOf sums the stake of the validators in [from, to).
func (s *Scenario) stakeOf(from, to int) (sum protocol.Stake) {
	if s.Members == nil {
		return protocol.Units(uint64(to - from))
	}
	for _, m := range s.Members[from:to] {
		sum = sum.Plus(m.Stake)
	}
	return sum
}

// Game returns the scenario's game on the ideal network, under its first conditions.
func (s *Scenario) Game() bestreply.Game {
	firstHonest := s.Byzantine + s.Rational
	return bestreply.Game{
		Validators: s.Total,
		Byzantine:  s.stakeOf(0, s.Byzantine),
		Rational:   s.stakeOf(s.Byzantine, firstHonest),
		Honest:     s.stakeOf(firstHonest, s.Total),
		Quorum:     s.Quorum,
		Incentives: s.Incentives,
	}
}

// Equal returns the game by heads, or false if stakes are unequal.
func (s *Scenario) Equal() (bestreply.Equal, bool) {
	each := s.stake(0)
	if slices.ContainsFunc(s.Members, func(m Member) bool { return m.Stake != each }) {
		return bestreply.Equal{}, false
	}
	heads := s.Quorum.Plus(each).Minus(protocol.Units(1)).Int()
	heads.Quo(heads, each.Int())
	return bestreply.Equal{
		Validators: s.Total, Byzantine: s.Byzantine, Rational: s.Rational,
		Quorum: int(heads.Int64()), Incentives: s.Incentives,
	}, true
}

// Setting returns the scenario's parameters, under its first conditions, as results repeat them.
func (s *Scenario) Setting() Setting {
	quorum := s.Quorum.Int().String()
	if s.StakeUnit != nil {
		stake := new(big.Rat).SetInt(s.Quorum.Int())
		digits, exact := stake.Mul(stake, s.StakeUnit).FloatPrec()
		if quorum = stake.FloatString(digits); !exact {
			quorum = fmt.Sprint(toFloat(stake))
		}
	}
	in := s.Incentives
	return Setting{
		Seed: s.Seed, Total: s.Total, Byzantine: s.Byzantine, Rational: s.Rational, Quorum: quorum,
		Reward: toFloat(in.Reward), CheckCost: toFloat(in.CheckCost), Loss: toFloat(in.Loss),
		Fine: toFloat(in.Fine), TrapProbability: toFloat(in.TrapProbability),
	}
}
