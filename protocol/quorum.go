package protocol

import (
	"math/bits"

	"github.com/barsim/barsim/sim"
)

// A gatherer finds the moment at which one receiver holds a quorum, without
// sorting its messages. One pass sums the stake that arrives before a window
// around the likely answer, and only the few arrivals inside get a closer look.
// The loops use masks and not branches: where a message lands cannot be predicted.
type gatherer struct {
	equalStakes bool
	arrivals    []sim.Time
	indexes     []int32
	buckets     [buckets]Stake
}

const (
	buckets     = 32
	compareUpTo = 4 // arrivals; more than this are bucketed again
)

// A span is the times from low up to, but not including, high.
type span struct{ low, high sim.Time }

func (s span) holds(at sim.Time) bool { return uint64(at-s.low) < uint64(s.high-s.low) }

// A guess follows the recent answers for receivers of one region. A poor guess
// costs time and changes no result.
type guess struct{ centre, spread sim.Time }

func (g *guess) window(deadline sim.Time) span {
	return span{max(g.centre-3*g.spread, 0), min(g.centre+3*g.spread+1, deadline)}
}

func (g *guess) learn(at sim.Time) {
	miss := at - g.centre
	g.centre += miss / 4
	g.spread += (max(miss, -miss) - g.spread) / 16
}

func (g *gatherer) arrivalsFor(n int) []sim.Time {
	if cap(g.arrivals) < n {
		g.arrivals, g.indexes = make([]sim.Time, n, 2*n), make([]int32, 2*n)
	}
	g.arrivals = g.arrivals[:n]
	return g.arrivals
}

// ifBefore returns the stake if it arrives before a deadline, or else none.
func (s Stake) ifBefore(at, deadline sim.Time) Stake {
	mask := uint64((at - deadline) >> 63)
	return Stake{s.hi & mask, s.lo & mask}
}

func heldBefore(arrivals []sim.Time, weights []Stake, deadline sim.Time) (held Stake) {
	weights = weights[:len(arrivals)]
	for i, at := range arrivals {
		held = held.Plus(weights[i].ifBefore(at, deadline))
	}
	return held
}

// quorumTime returns the moment at which the stake that has arrived reaches the
// quorum, or the deadline if it does not before then. It looks first in a
// window, which must end by the deadline.
func (g *gatherer) quorumTime(weights []Stake, quorum Stake, window span, deadline sim.Time) sim.Time {
	for {
		before, inside := g.split(weights, window)
		if !before.Less(quorum) {
			window = span{0, window.low}
			continue
		}
		if at, found := g.among(g.indexes[:inside], weights, quorum.Minus(before), window); found {
			return at
		}
		if window.high == deadline {
			return deadline
		}
		window = span{window.high, deadline}
	}
}

// split sums the stake that arrives before a window, and lists the arrivals
// inside it at the start of g.indexes.
func (g *gatherer) split(weights []Stake, window span) (before Stake, inside int) {
	if g.equalStakes && len(weights) > 0 {
		early, inside := splitHeads(g.arrivals, g.indexes, window)
		return weights[0].Times(early), inside
	}
	indexes := g.indexes
	weights = weights[:len(g.arrivals)]
	for i, at := range g.arrivals {
		before = before.Plus(weights[i].ifBefore(at, window.low))
		indexes[inside] = int32(i)
		inside += bit(window.holds(at))
	}
	return before, inside
}

// splitHeads is split where counting heads is enough.
func splitHeads(arrivals []sim.Time, indexes []int32, window span) (early, inside int) {
	low, width := window.low, uint64(window.high-window.low)
	for i, at := range arrivals {
		indexes[inside] = int32(i)
		inside += bit(uint64(at-low) < width)
		early += int(uint64(at-low) >> 63)
	}
	return early, inside
}

// among returns when the arrivals of a window, taken in order, add up to the
// missing stake. It sums them into buckets of time and keeps only the bucket in
// which the sum passes the mark, until few are left.
func (g *gatherer) among(indexes []int32, weights []Stake, missing Stake, window span) (at sim.Time, found bool) {
	for {
		shift := uint(bits.Len64(uint64(window.high-window.low-1) / buckets))
		g.fill(indexes, weights, window.low, shift)
		bucket := 0
		for ; g.buckets[bucket].Less(missing); bucket++ {
			if bucket == buckets-1 {
				return 0, false
			}
			missing = missing.Minus(g.buckets[bucket])
		}
		window.low += sim.Time(bucket) << shift
		window.high = window.low + 1<<shift
		if shift == 0 {
			return window.low, true
		}
		if indexes = g.keep(indexes, window); len(indexes) <= compareUpTo {
			return g.amongFew(indexes, weights, missing), true
		}
	}
}

func (g *gatherer) fill(indexes []int32, weights []Stake, from sim.Time, shift uint) {
	g.buckets = [buckets]Stake{}
	arrivals := g.arrivals
	weights = weights[:len(arrivals)]
	for _, i := range indexes {
		b := &g.buckets[uint64(arrivals[i]-from)>>(shift&63)%buckets]
		*b = b.Plus(weights[i])
	}
}

func (g *gatherer) keep(indexes []int32, window span) []int32 {
	arrivals, kept := g.arrivals, 0
	for _, i := range indexes {
		indexes[kept] = i
		kept += bit(window.holds(arrivals[i]))
	}
	return indexes[:kept]
}

// amongFew returns the earliest arrival by which the missing stake is in.
func (g *gatherer) amongFew(indexes []int32, weights []Stake, missing Stake) sim.Time {
	at := sim.Never
	for _, i := range indexes {
		var held Stake
		for _, j := range indexes {
			held = held.Plus(weights[j].ifBefore(g.arrivals[j], g.arrivals[i]+1))
		}
		at = min(at, g.arrivals[i]+sim.Never*sim.Time(bit(held.Less(missing))))
	}
	return at
}
