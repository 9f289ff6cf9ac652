package bestreply

import (
	"math/big"

	"github.com/barsim/barsim/protocol"
)

// Game is the endorsement game on the ideal network. It needs some stake in
// all, and a quorum above 0.
type Game struct {
	// Validators is how many there are, which gives the mean stake.
	Validators int
	// The stake that each type of validator holds in all.
	Byzantine, Rational, Honest protocol.Stake
	Quorum                      protocol.Stake
	Incentives                  Incentives
}

// Tally is how much rational stake plays honest, blind and abstain.
type Tally [protocol.Candidates]protocol.Stake

// Situation is all that the play of the others means to one validator: where
// they leave a valid and an invalid block, if no Byzantine validator endorses
// it and if all do. What lies between is no worse than one of these.
type Situation struct{ Valid, Invalid [2]protocol.Standing }

func (g *Game) total() protocol.Stake { return g.Byzantine.Plus(g.Rational).Plus(g.Honest) }

// Situation returns that of a rational validator with the given stake, when the
// other rational validators play as tallied.
func (g *Game) Situation(own protocol.Stake, others Tally) Situation {
	invalid := others[protocol.Blind]
	valid := invalid.Plus(others[protocol.Honest]).Plus(g.Honest)
	return Situation{
		Valid:   [2]protocol.Standing{g.standing(own, valid), g.standing(own, valid.Plus(g.Byzantine))},
		Invalid: [2]protocol.Standing{g.standing(own, invalid), g.standing(own, invalid.Plus(g.Byzantine))},
	}
}

func (g *Game) standing(own, endorsed protocol.Stake) protocol.Standing {
	switch {
	case !endorsed.Less(g.Quorum):
		return protocol.Accepted
	case !endorsed.Plus(own).Less(g.Quorum):
		return protocol.Pivotal
	}
	return protocol.Rejected
}

// Scaled returns the incentives of a validator with the given stake.
func (g *Game) Scaled(own protocol.Stake) Incentives {
	in := g.Incentives
	weight, total := own.Int(), g.total().Int()
	if weight.Mul(weight, big.NewInt(int64(g.Validators))).Cmp(total) == 0 {
		return in
	}
	scale := new(big.Rat).SetFrac(weight, total)
	for _, x := range []**big.Rat{&in.Reward, &in.Loss, &in.Fine} {
		*x = new(big.Rat).Mul(orZero(*x), scale)
	}
	return in
}

// blockOdds returns how often a round has a valid block, a trap, and a
// Byzantine proposer.
func (g *Game) blockOdds() (valid, trap, byzantine *big.Rat) {
	total := g.total()
	byzantine = new(big.Rat).SetFrac(g.Byzantine.Int(), total.Int())
	valid = new(big.Rat).SetFrac(total.Minus(g.Byzantine).Int(), total.Int())
	trap = new(big.Rat).Mul(valid, orZero(g.Incentives.TrapProbability))
	return valid.Sub(valid, trap), trap, byzantine
}

// Payoffs returns what each strategy pays a rational validator with the given
// stake, each at the Byzantine behaviour that is worst for it. That behaviour is
// a choice of block to propose, and of which blocks to endorse.
func (g *Game) Payoffs(own protocol.Stake, s Situation) (p Payoffs) {
	in := g.Scaled(own)
	valid, trap, byzantine := g.blockOdds()
	for strategy := range protocol.Candidates {
		onValid, onInvalid := in.worst(strategy, true, s.Valid), in.worst(strategy, false, s.Invalid)
		p[strategy] = new(big.Rat)
		addProduct(p[strategy], valid, onValid)
		addProduct(p[strategy], trap, onInvalid)
		addProduct(p[strategy], byzantine, lesser(onValid, onInvalid))
	}
	return p
}

func (in Incentives) worst(s protocol.Strategy, valid bool, standings [2]protocol.Standing) *big.Rat {
	paid := in.Payoff(s, valid, standings[0])
	if standings[1] == standings[0] {
		return paid
	}
	return lesser(paid, in.Payoff(s, valid, standings[1]))
}

func lesser(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

// SabotageIsWorst reports whether loss ≥ reward. The worst Byzantine behaviour
// is then the paper's for every strategy: propose invalid blocks, and endorse
// those alone. Simulated Byzantine validators behave so in any case.
func (in Incentives) SabotageIsWorst() bool { return orZero(in.Loss).Cmp(orZero(in.Reward)) >= 0 }
