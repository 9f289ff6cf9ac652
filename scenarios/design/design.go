// Package design finds the trap probabilities, or the fines, at which rational
// validators stay honest.
//
// A scenario's f Byzantine and g rational validators are upper bounds: a value
// must work at every f′ ≤ f and g′ ≤ g. With unequal stakes, the first f′
// validators of the order are Byzantine. The g′ rational ones either follow them
// at once or stay where the scenario has them, and a value must work both ways.
//
// [Exact], [Keep] and [Holds] ask the analytic engine, about the ideal network.
// [Search] measures the scenario's own. All take a scenario that passes its
// Check, under its first conditions; Scenario.Phases gives the later ones.
package design

import (
	"fmt"
	"math/big"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// Target is the parameter to choose. The scenario's own value of it is ignored.
type Target int

// The targets.
const (
	TrapProbability Target = iota
	Fine
)

// String returns the target's key among a scenario's incentives.
func (t Target) String() string {
	if t == Fine {
		return "fine"
	}
	return "trap_probability"
}

// With returns the incentives with the target set to a value.
func (t Target) With(in bestreply.Incentives, value *big.Rat) bestreply.Incentives {
	if t == Fine {
		in.Fine = value
	} else {
		in.TrapProbability = value
	}
	return in
}

// partner returns the parameter without which the target deters nobody.
func (t Target) partner(in bestreply.Incentives) *big.Rat {
	if t == Fine {
		return orZero(in.TrapProbability)
	}
	return orZero(in.Fine)
}

// domain returns every value that the target can take.
func (t Target) domain() Range {
	if t == Fine {
		return Range{From: new(big.Rat)}
	}
	return Range{new(big.Rat), big.NewRat(1, 1)}
}

// Obstacle is why no value keeps every rational validator honest.
type Obstacle string

// The obstacles.
const (
	// Veto: the Byzantine validators can block every valid block, so a check earns nothing.
	Veto Obstacle = "byzantine-veto"
	// NoFine: a trap costs nothing to whoever endorses it.
	NoFine Obstacle = "no-fine"
	// NoTraps: without Byzantine proposers, nobody is ever fined.
	NoTraps Obstacle = "no-traps"
	// SmallStake: the largest rational validator can be kept, but the smallest cannot.
	SmallStake Obstacle = "stake-too-small"
	// SmallReward: the rewards for valid blocks do not pay for the check.
	SmallReward Obstacle = "reward-too-small"
	// SmallFine: enough traps to deter blind leave too few valid blocks to pay for the check.
	SmallFine Obstacle = "fine-too-small"
)

// Frontier is the exact answer for one scenario.
type Frontier struct {
	// Honest is where honest is a BARNE everywhere within the bounds.
	Honest Range
	// Obstacle says why Honest is empty, if it is.
	Obstacle Obstacle
	// Blind is where blind is a BARNE somewhere within the bounds. It starts at 0.
	Blind Range
	// BlindUntil is the value above which blind is a BARNE nowhere. It is nil if
	// Blind is empty, and if no value lies above Blind.
	BlindUntil *big.Rat
	// PaperBound is the paper's sufficient value, or nil if it has none.
	PaperBound *big.Rat
}

// Exact returns the frontier on the ideal network.
func Exact(s *scenarios.Scenario, target Target) (Frontier, error) {
	if err := s.Check(); err != nil {
		return Frontier{}, fmt.Errorf("designing %s: %w", target, err)
	}
	b := newBounds(s, target)
	honest := b.honest()
	f := Frontier{Honest: honest.all(), Blind: b.blind(), PaperBound: PaperBound(s.Incentives, target)}
	if f.Honest.Empty() {
		f.Obstacle = b.obstacle(honest)
	}
	if end := f.Blind.To; end != nil && (target == Fine || end.Cmp(target.domain().To) < 0) {
		f.BlindUntil = end
	}
	return f, nil
}

// PaperBound solves the paper's condition, trap_probability > (reward + cost)/fine,
// for the target. It returns nil if the other of the two is 0.
func PaperBound(in bestreply.Incentives, target Target) *big.Rat {
	partner := target.partner(in)
	if partner.Sign() == 0 {
		return nil
	}
	bound := new(big.Rat).Add(orZero(in.Reward), orZero(in.CheckCost))
	return bound.Quo(bound, partner)
}

// Holds returns where one of honest, blind and abstain is a BARNE at the
// scenario's own f and g, and not at all below them.
func Holds(s *scenarios.Scenario, profile protocol.Strategy, target Target) Range {
	b := newBounds(s, target)
	var found cases
	for _, validator := range b.standIns(b.f, b.f+b.g) {
		found.add(b.place(profile, b.f, b.stakeOf(b.f, b.f+b.g), b.stake(validator)))
	}
	return b.limitsOf(profile, found).all()
}

func orZero(x *big.Rat) *big.Rat {
	if x == nil {
		return new(big.Rat)
	}
	return x
}
