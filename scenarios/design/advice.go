package design

import (
	"context"
	"math/big"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// Question is what a designer asks. The zero value asks for the trap probability.
type Question struct {
	Target Target
	// Keep, if set, also asks for the values that keep that share of the rational
	// stake. It is 99% by default, where small stakes are why no value keeps all.
	Keep *big.Rat
	// NoSearch leaves the simulation out, and SearchRounds is its Effort.Rounds.
	NoSearch     bool
	SearchRounds int64
}

// Advice is the whole answer to a question.
type Advice struct {
	Frontier
	// Kept is nil unless a share was asked for or is offered. Share is that share.
	Kept  *Kept
	Share *big.Rat
	// Least is the value advised: the start of Kept's range if there is a Kept,
	// and else that of Honest. It is nil if that range is empty.
	Least *big.Rat
	// ColdStart is whether abstain is a BARNE at Least, at the scenario's f and g.
	ColdStart bool
	// TrapRounds is the share of rounds that are traps at Least, with all f
	// Byzantine validators, who set none. It is nil if Least is.
	TrapRounds *big.Rat
	// Found is nil on the ideal network. If there is a Kept, it is about those who stay.
	Found *Found
}

// Advise puts together what Exact, Keep and Search say.
func Advise(ctx context.Context, s *scenarios.Scenario, q Question) (a Advice, err error) {
	if a.Frontier, err = Exact(s, q.Target); err != nil {
		return a, err
	}
	a.Least, a.Share = a.Honest.From, q.Keep
	if a.Share == nil && a.Obstacle == SmallStake {
		a.Share = big.NewRat(99, 100)
	}
	effort := Effort{Rounds: q.SearchRounds}
	if a.Share != nil {
		kept, err := Keep(ctx, s, q.Target, a.Share)
		if err != nil {
			return a, err
		}
		a.Kept, a.Least, effort.Only = &kept, kept.Range.From, kept.Stays
	}
	if a.Least != nil {
		a.ColdStart = s.Rational > 0 && Holds(s, protocol.Abstain, q.Target).Contains(a.Least)
		game := s.Game()
		setters := game.Rational.Plus(game.Honest)
		a.TrapRounds = new(big.Rat).SetFrac(setters.Int(), setters.Plus(game.Byzantine).Int())
		a.TrapRounds.Mul(a.TrapRounds, orZero(q.Target.With(s.Incentives, a.Least).TrapProbability))
	}
	if !s.Ideal() && !q.NoSearch {
		a.Found, err = Search(ctx, s, q.Target, effort)
	}
	return a, err
}
