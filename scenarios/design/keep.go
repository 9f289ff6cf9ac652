package design

import (
	"context"
	"math/big"
	"slices"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// Kept is how to keep a part of a scenario's rational stake honest. A validator
// counts as kept if, at every f′ ≤ f, it does not leave honest while all others play it.
type Kept struct {
	// Range is the lowest stretch of values that keep the share asked for.
	Range Range
	// Value is Range.From or, if there is none, the least value that keeps the
	// most. It is nil if no value keeps anyone. The fields below are for it.
	Value *big.Rat
	// Share is the part of the rational stake that is kept.
	Share float64
	// Stays says for each rational validator, in order, whether it is kept.
	Stays []bool
	// Leaving is how many are not, and Hopeless how many of those no value keeps.
	Leaving, Hopeless int
	// Unravels is true if valid blocks miss the quorum without those who leave. If
	// they abstain, nobody is paid for a check any longer, and the rest follow.
	Unravels bool
}

// holding is the rational validators that have one size of stake.
type holding struct {
	honest Range
	stake  protocol.Stake // of them all
}

// Keep returns the values that keep at least a share, in (0, 1], of the rational stake honest.
func Keep(ctx context.Context, s *scenarios.Scenario, target Target, share *big.Rat) (Kept, error) {
	b := newBounds(s, target)
	if b.g == 0 {
		return Kept{Range: target.domain(), Value: new(big.Rat), Share: 1}, nil
	}
	holdings := map[protocol.Stake]*holding{}
	for validator := b.f; validator < b.f+b.g; validator++ {
		own := b.stake(validator)
		if holdings[own] == nil {
			if err := ctx.Err(); err != nil {
				return Kept{}, err
			}
			holdings[own] = &holding{honest: b.honestFor(own)}
		}
		holdings[own].stake = holdings[own].stake.Plus(own)
	}
	needed := new(big.Rat).SetInt(b.stakeOf(b.f, b.f+b.g).Int())
	var k Kept
	k.Range, k.Value = firstStretch(edgesOf(holdings), needed.Mul(needed, share))
	b.describe(&k, holdings)
	return k, nil
}

// An edge is a value at which some stake starts to be kept, or the last at which it is.
type edge struct {
	at    *big.Rat
	ends  bool
	stake protocol.Stake
}

// edgesOf returns the edges in rising order. At one value, starts come first.
func edgesOf(holdings map[protocol.Stake]*holding) []edge {
	var starts, ends []edge
	for _, h := range holdings {
		if !h.honest.Empty() {
			starts = append(starts, edge{h.honest.From, false, h.stake})
		}
		if h.honest.To != nil {
			ends = append(ends, edge{h.honest.To, true, h.stake})
		}
	}
	edges := slices.Concat(starts, ends)
	slices.SortStableFunc(edges, func(a, b edge) int { return a.at.Cmp(b.at) })
	return edges
}

// firstStretch returns the lowest range that keeps the stake needed, and its
// start. If there is none, it returns the least value that keeps the most.
func firstStretch(edges []edge, needed *big.Rat) (r Range, best *big.Rat) {
	var kept, most protocol.Stake
	for _, e := range edges {
		if e.ends {
			kept = kept.Minus(e.stake)
		} else {
			kept = kept.Plus(e.stake)
		}
		switch enough := new(big.Rat).SetInt(kept.Int()).Cmp(needed) >= 0; {
		case !r.Empty() && !enough:
			return Range{r.From, e.at}, r.From
		case r.Empty() && most.Less(kept):
			if most, best = kept, e.at; enough {
				r.From = e.at
			}
		}
	}
	return r, best
}

// describe fills in who is kept at k.Value.
func (b *bounds) describe(k *Kept, holdings map[protocol.Stake]*holding) {
	stays := map[protocol.Stake]bool{}
	for own, h := range holdings {
		stays[own] = k.Value != nil && h.honest.Contains(k.Value)
	}
	var lost protocol.Stake
	k.Stays = make([]bool, b.g)
	for i := range k.Stays {
		own := b.stake(b.f + i)
		if k.Stays[i] = stays[own]; !k.Stays[i] {
			k.Leaving, lost = k.Leaving+1, lost.Plus(own)
		}
		if holdings[own].honest.Empty() {
			k.Hopeless++
		}
	}
	rational := b.stakeOf(b.f, b.f+b.g)
	k.Share, _ = new(big.Rat).SetFrac(rational.Minus(lost).Int(), rational.Int()).Float64()
	k.Unravels = k.Leaving > 0 && b.stakeOf(b.f, b.n).Minus(lost).Less(b.quorum)
}
