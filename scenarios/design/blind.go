package design

import (
	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios/internal/runs"
)

// blind returns where blind is a BARNE at some f′ ≤ f and 1 ≤ g′ ≤ g.
//
// Only invalid blocks count against blind, and they weigh by stake while the
// check's cost does not. So the largest rational validator is the first to leave
// it, and each place's range starts at 0. In one situation, a place is of no use
// after one with fewer Byzantine validators and no more stake.
func (b *bounds) blind() (widest Range) {
	if b.g == 0 {
		return Range{}
	}
	largest := b.newMaxima()
	// at is the place of the largest of so many rational validators, from first on.
	at := func(byzantine, first, rational int) place {
		return b.place(protocol.Blind, byzantine, b.stakeOf(first, first+rational), largest.of(first, first+rational))
	}
	least := map[bestreply.Situation]protocol.Stake{}
	for _, byzantine := range b.blindCandidates(at) {
		for _, first := range []int{byzantine, b.f} {
			for run := range runs.Of(1, b.g+1, func(g int) bestreply.Situation { return at(byzantine, first, g).situation }) {
				p := at(byzantine, first, run.First)
				if own, seen := least[p.situation]; !seen || p.own.Less(own) {
					least[p.situation] = p.own
					widest = wider(widest, b.limitsAt(protocol.Blind, p).all())
				}
			}
		}
	}
	return widest
}

// blindCandidates returns, rising, the f′ that can bring a new situation or a
// smaller stake. With equal stakes, the situations that some g′ gives change
// only where those of g′ = 1 or g′ = g do, and at f′ = 1, from where a block's
// standing can depend on the Byzantine validators.
func (b *bounds) blindCandidates(at func(byzantine, first, rational int) place) []int {
	candidates := []int{0}
	if !b.equal() {
		for f := range b.f {
			candidates = append(candidates, f+1)
		}
		return candidates
	}
	for run := range runs.Of(1, b.f+1, func(f int) [2]bestreply.Situation {
		return [2]bestreply.Situation{at(f, f, 1).situation, at(f, f, b.g).situation}
	}) {
		candidates = append(candidates, run.First)
	}
	return candidates
}

// wider returns the wider of two ranges that start at 0 or are empty.
func wider(a, b Range) Range {
	if a.Empty() || !b.Empty() && a.To != nil && b.Contains(a.To) {
		return b
	}
	return a
}

// maxima is a segment tree of the largest stake among consecutive validators. It
// is nil if stakes are equal.
type maxima []protocol.Stake

func (b *bounds) newMaxima() maxima {
	if b.equal() {
		return nil
	}
	size := b.f + b.g
	m := make(maxima, 2*size)
	for i := range size {
		m[size+i] = b.stake(i)
	}
	for i := size - 1; i > 0; i-- {
		m[i] = larger(m[2*i], m[2*i+1])
	}
	return m
}

// of returns the largest stake in [from, to).
func (m maxima) of(from, to int) (largest protocol.Stake) {
	if m == nil {
		return protocol.Units(1)
	}
	for from, to = from+len(m)/2, to+len(m)/2; from < to; from, to = (from+1)/2, to/2 {
		largest = larger(largest, larger(m[from], m[to-1]))
	}
	return largest
}

func larger(a, b protocol.Stake) protocol.Stake {
	if a.Less(b) {
		return b
	}
	return a
}
