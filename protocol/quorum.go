package protocol

import (
	"math/bits"

	"github.com/barsim/barsim/sim"
)

// A gatherer finds the moment at which one receiver holds a quorum, without
// sorting its messages. One pass sums the stake that arrives before a window
// around the likely answer, and only the few arrivals inside it get a closer look.
type gatherer struct {
	arrivals    []sim.Time
	indexes     []int32
	buckets     [buckets]Stake
	equalStakes bool
}

const (
	buckets  = 32
	sortUpTo = 4 // arrivals; more than this are bucketed
)

// A guess follows the recent answers for receivers of one region. A poor guess
// costs time and changes no result.
type guess struct{ centre, spread sim.Time }

func (g guess) window(deadline sim.Time) (low, high sim.Time) {
	return max(g.centre-3*g.spread, 0), min(g.centre+3*g.spread+1, deadline)
}

func (g *guess) learn(at sim.Time) {
	miss := at - g.centre
	g.centre += miss / 2
	g.spread += (max(miss, -miss) - g.spread + 15) >> 4
}

func (g *gatherer) arrivalsFor(n int) []sim.Time {
	if cap(g.arrivals) < n {
		g.arrivals, g.indexes = make([]sim.Time, n, 2*n), make([]int32, 2*n+1)
	}
	g.arrivals = g.arrivals[:n]
	return g.arrivals
}

func heldBefore(arrivals []sim.Time, weights []Stake, deadline sim.Time) (held Stake) {
	weights = weights[:len(arrivals)]
	for i, at := range arrivals {
		held = held.Plus(weights[i].masked(at - deadline))
	}
	return held
}

// quorumTime returns the moment at which the stake that has arrived reaches the
// quorum, or the deadline if it does not before then.
func (g *gatherer) quorumTime(weights []Stake, quorum Stake, low, high, deadline sim.Time) sim.Time {
	for {
		before, inside := g.split(weights, low, high)
		if !before.Less(quorum) {
			low, high = 0, low
			continue
		}
		if at, found := g.among(inside, weights, quorum.Minus(before), low, high); found {
			return at
		}
		if high == deadline {
			return deadline
		}
		low, high = high, deadline
	}
}

// split sums the stake that arrives before low, and lists the arrivals in [low, high).
func (g *gatherer) split(weights []Stake, low, high sim.Time) (before Stake, inside []int32) {
	if g.equalStakes {
		early, n := countSplit(g.arrivals, g.indexes, low, high)
		return weights[0].Times(early), g.indexes[:n]
	}
	indexes, n := g.indexes, 0
	weights = weights[:len(g.arrivals)]
	for i, at := range g.arrivals {
		// Masks and not branches: where a message lands cannot be predicted.
		before = before.Plus(weights[i].masked(at - low))
		indexes[n] = int32(i)
		n += bit(uint64(at-low) < uint64(high-low))
	}
	return before, indexes[:n]
}

//go:noinline
func countSplit(arrivals []sim.Time, indexes []int32, low, high sim.Time) (early, n int) {
	width := uint64(high - low)
	for i, at := range arrivals {
		early += int(uint64(at-low) >> 63)
		indexes[n] = int32(i)
		n += bit(uint64(at-low) < width)
	}
	return early, n
}

func (s Stake) masked(t sim.Time) Stake { return Stake{s.hi & uint64(t>>63), s.lo & uint64(t>>63)} }

// among returns when some arrivals in [low, high), taken in order, add up to the
// missing stake. It sums them into buckets of time, and keeps only the bucket in
// which the sum passes the mark, until that holds a single moment.
func (g *gatherer) among(indexes []int32, weights []Stake, missing Stake, low, high sim.Time) (at sim.Time, found bool) {
	arrivals := g.arrivals
	for {
		shift := uint(bits.Len64(uint64(high-low-1)/buckets)) & 63
		g.buckets = [buckets]Stake{}
		for _, i := range indexes {
			b := &g.buckets[uint64(arrivals[i]-low)>>shift%buckets]
			*b = b.Plus(weights[i])
		}
		bucket := 0
		for ; g.buckets[bucket].Less(missing); bucket++ {
			if bucket == buckets-1 {
				return 0, false
			}
			missing = missing.Minus(g.buckets[bucket])
		}
		low += sim.Time(bucket) << shift
		high = low + 1<<shift
		kept := 0
		for _, i := range indexes {
			indexes[kept] = i
			kept += bit(uint64(arrivals[i]-low) < uint64(high-low))
		}
		indexes = indexes[:kept]
		if shift == 0 {
			return low, true
		}
		if kept <= sortUpTo {
			break
		}
	}
	at = sim.Never
	for _, i := range indexes {
		var held Stake
		for _, j := range indexes {
			held = held.Plus(weights[j].masked(arrivals[j] - arrivals[i] - 1))
		}
		at = min(at, arrivals[i]+sim.Never*sim.Time(bit(held.Less(missing))))
	}
	return at, true
}
