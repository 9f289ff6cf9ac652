// Package proposal asks whether a rational proposer gains by sending an invalid
// block in place of a valid one, while the other rational validators hold to one
// strategy.
//
// The proposer knows its block, so it needs no check: for each block it takes the
// better of endorsing and abstaining. [Analyse] answers from the analytic engine,
// and [Measure] from the ledger of a simulated chain.
package proposal

import (
	"errors"
	"math/big"
	"slices"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// ErrNoRational is why a scenario has no proposal game.
var ErrNoRational = errors.New("there is no rational validator, so there is no proposal game")

// Analysis is the proposal game on the ideal network.
type Analysis struct {
	// Worst is against the Byzantine endorsements that are worst for the proposer,
	// as in a BARNE. Sabotaged is against those of simulated Byzantine validators.
	// They are the same where loss ≥ reward.
	Worst, Sabotaged Choice
}

// Choice is what each block pays the rational proposer with the largest gain.
type Choice struct{ Valid, Invalid *big.Rat }

// Gain is how much more an invalid block pays than a valid one.
func (c Choice) Gain() *big.Rat { return new(big.Rat).Sub(c.Invalid, c.Valid) }

// Analyse solves the proposal game under a scenario's first conditions.
func Analyse(s *scenarios.Scenario, others protocol.Strategy) (Analysis, error) {
	if err := check(s, others); err != nil {
		return Analysis{}, err
	}
	game := s.Game()
	var a Analysis
	for _, own := range extremeStakes(s, &game, others) {
		in, at := game.Scaled(own), situation(&game, own, others)
		a.Worst.raise(Choice{best(in, true, at.Valid[:]), best(in, false, at.Invalid[:])})
		a.Sabotaged.raise(Choice{best(in, true, at.Valid[:1]), best(in, false, at.Invalid[1:])})
	}
	return a, nil
}

// check refuses a question that has no answer.
func check(s *scenarios.Scenario, others protocol.Strategy) error {
	first := s.Phases()[0]
	first.Simulation.Profiles, first.Expect = []scenarios.Profile{scenarios.Pure(others)}, nil
	if s.Rational == 0 {
		return ErrNoRational
	}
	return first.Check()
}

func (c *Choice) raise(other Choice) {
	if c.Valid == nil || other.Gain().Cmp(c.Gain()) > 0 {
		*c = other
	}
}

func situation(game *bestreply.Game, own protocol.Stake, others protocol.Strategy) bestreply.Situation {
	var tally bestreply.Tally
	tally[others] = game.Rational.Minus(own)
	return game.Situation(own, tally)
}

// extremeStakes returns the least and the largest rational stake in each
// situation. Within one, the gain is in proportion to stake.
func extremeStakes(s *scenarios.Scenario, game *bestreply.Game, others protocol.Strategy) (stakes []protocol.Stake) {
	var situations []bestreply.Situation
	for v := s.Byzantine; v < s.Byzantine+s.Rational; v++ {
		own := s.Member(v).Stake
		at := situation(game, own, others)
		switch i := 2 * slices.Index(situations, at); {
		case i < 0:
			situations, stakes = append(situations, at), append(stakes, own, own)
		case own.Less(stakes[i]):
			stakes[i] = own
		case stakes[i+1].Less(own):
			stakes[i+1] = own
		}
	}
	return stakes
}

// best returns the most that the proposer is sure of for a block, when Byzantine
// validators can give it any of some standings.
func best(in bestreply.Incentives, valid bool, standings []protocol.Standing) *big.Rat {
	var sure []*big.Rat
	for _, s := range replies {
		var paid []*big.Rat
		for _, standing := range standings {
			paid = append(paid, in.Payoff(s, valid, standing))
		}
		sure = append(sure, slices.MinFunc(paid, (*big.Rat).Cmp))
	}
	return slices.MaxFunc(sure, (*big.Rat).Cmp)
}
