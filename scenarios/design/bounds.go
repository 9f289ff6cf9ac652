package design

import (
	"math/big"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// bounds is a scenario seen as all the games with f′ ≤ f and g′ ≤ g.
type bounds struct {
	n, f, g    int
	quorum     protocol.Stake
	incentives bestreply.Incentives
	target     Target
	// before[i] is the stake of the first i validators. It is nil if stakes are
	// equal, and stake is then counted in heads.
	before []protocol.Stake
}

func newBounds(s *scenarios.Scenario, target Target) *bounds {
	b := &bounds{n: s.Total, f: s.Byzantine, g: s.Rational, quorum: s.Quorum, incentives: s.Incentives, target: target}
	if equal, ok := s.Equal(); ok {
		b.quorum = protocol.Units(uint64(equal.Quorum))
		return b
	}
	b.before = make([]protocol.Stake, s.Total+1)
	for i, m := range s.Members {
		b.before[i+1] = b.before[i].Plus(m.Stake)
	}
	return b
}

func (b *bounds) equal() bool { return b.before == nil }

// stakeOf sums the stake of the validators in [from, to).
func (b *bounds) stakeOf(from, to int) protocol.Stake {
	if b.equal() {
		return protocol.Units(uint64(to - from))
	}
	return b.before[to].Minus(b.before[from])
}

func (b *bounds) stake(validator int) protocol.Stake { return b.stakeOf(validator, validator+1) }

// standIns returns validators that between them have every stake in [from, to).
func (b *bounds) standIns(from, to int) (validators []int) {
	seen := map[protocol.Stake]bool{}
	for i := from; i < to && (i == from || !b.equal()); i++ {
		if own := b.stake(i); !seen[own] {
			seen[own], validators = true, append(validators, i)
		}
	}
	return validators
}

// game returns the game with so many Byzantine validators and so much rational stake.
func (b *bounds) game(byzantine int, rational protocol.Stake) bestreply.Game {
	return bestreply.Game{
		Validators: b.n, Quorum: b.quorum, Incentives: b.incentives,
		Byzantine: b.stakeOf(0, byzantine), Rational: rational, Honest: b.stakeOf(byzantine, b.n).Minus(rational),
	}
}

// A place is all that one rational validator's payoffs depend on, beside the incentives.
type place struct {
	setting
	own protocol.Stake
}

type setting struct {
	byzantine int
	situation bestreply.Situation
}

// place returns that of a validator when all of the rational stake plays a profile.
func (b *bounds) place(profile protocol.Strategy, byzantine int, rational, own protocol.Stake) place {
	var others bestreply.Tally
	others[profile] = rational.Minus(own)
	g := b.game(byzantine, rational)
	return place{setting{byzantine, g.Situation(own, others)}, own}
}

// limits holds, for each strategy, the values at which moving to it does not pay.
type limits [protocol.Candidates]Range

func (l limits) all() Range { return l[0].intersect(l[1]).intersect(l[2]) }

// limitsAt asks the engine at two values of the target, which fix each gain: it
// is linear in the trap probability, and in the fine too. The engine's worst
// case could put a kink in the latter only if an invalid block paid more than a
// valid one, and whoever endorses the former here endorses the latter as well.
func (b *bounds) limitsAt(profile protocol.Strategy, p place) (l limits) {
	one := big.NewRat(1, 1)
	g := b.game(p.byzantine, p.own)
	var paid [2]bestreply.Payoffs
	for i, value := range []*big.Rat{new(big.Rat), one} {
		g.Incentives = b.target.With(b.incentives, value)
		paid[i] = g.Payoffs(p.own, p.situation)
	}
	for to := range protocol.Candidates {
		gain := func(p bestreply.Payoffs) *big.Rat { return new(big.Rat).Sub(p[to], p[profile]) }
		l[to] = b.target.domain().where(gain(paid[0]), gain(paid[1]), one)
	}
	return l
}

// cases gathers places. In one setting a gain is linear in the validator's
// stake, so it keeps only the least and the most.
type cases map[setting][2]protocol.Stake

func (c *cases) add(p place) {
	if *c == nil {
		*c = cases{}
	}
	ends, known := (*c)[p.setting]
	if !known || p.own.Less(ends[0]) {
		ends[0] = p.own
	}
	if ends[1].Less(p.own) {
		ends[1] = p.own
	}
	(*c)[p.setting] = ends
}

// limitsOf returns the limits that hold in all the cases, whatever their order.
func (b *bounds) limitsOf(profile protocol.Strategy, c cases) limits {
	all := limits{b.target.domain(), b.target.domain(), b.target.domain()}
	for setting, ends := range c {
		for i, own := range ends {
			if i > 0 && own == ends[0] {
				continue
			}
			for to, r := range b.limitsAt(profile, place{setting, own}) {
				all[to] = all[to].intersect(r)
			}
		}
	}
	return all
}
