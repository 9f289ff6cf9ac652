package protocol

import (
	"math/bits"

	"github.com/barsim/barsim/sim"
)

// A gatherer finds the moment at which one receiver holds a quorum, without
// sorting its messages: it sums their stake into buckets of time, and looks
// closer only at the bucket in which the sum passes the quorum.
type gatherer struct {
	arrivals []sim.Time
	indexes  []int32
	buckets  [buckets + 1]Stake // the last one is for what comes too late
	// The buckets are centred on the last answer, and twice as wide as answers
	// have lately moved. A poor guess costs time and changes no result.
	centre, reach sim.Time
}

const (
	buckets  = 64
	sortUpTo = 12 // arrivals; more than this are bucketed again
)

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
		inTime := uint64((at - deadline) >> 63)
		held = held.Plus(Stake{weights[i].hi & inTime, weights[i].lo & inTime})
	}
	return held
}

// quorumTime returns how much of the stake that was sent arrives before the
// deadline, and the moment it reaches the quorum, or Never.
func (g *gatherer) quorumTime(weights []Stake, sent, quorum Stake, deadline sim.Time) (held Stake, at sim.Time) {
	from, shift := g.centre-g.reach, bucketShift(2*g.reach)
	g.fill(weights, from, shift, deadline)
	if held = sent.Minus(g.buckets[buckets]); held.Less(quorum) {
		return held, sim.Never
	}
	bucket, missing := g.crossing(quorum)
	low, high := from+sim.Time(bucket)<<shift, from+sim.Time(bucket+1)<<shift
	if bucket == 0 {
		low = 0
	}
	if bucket == buckets-1 || high > deadline {
		high = deadline
	}
	at = g.among(g.within(low, high), weights, missing)

	moved := max(at-g.centre, g.centre-at)
	g.centre, g.reach = at, min(max(2*moved, g.reach-g.reach/64), deadline)
	return held, at
}

func bucketShift(width sim.Time) uint { return uint(bits.Len64(uint64(width) / buckets)) }

func (g *gatherer) fill(weights []Stake, from sim.Time, shift uint, deadline sim.Time) {
	clear(g.buckets[:])
	weights = weights[:len(g.arrivals)]
	for i, at := range g.arrivals {
		// Masks and not branches: where a message lands cannot be predicted.
		b := (at - from) >> (shift & 63)
		b &^= b >> 63
		over := b - (buckets - 1)
		b -= over &^ (over >> 63)
		b += (buckets - b) &^ ((at - deadline) >> 63)
		g.buckets[b] = g.buckets[b].Plus(weights[i])
	}
}

// crossing returns the bucket in which the running sum reaches a target, and
// how much of the target is still missing where that bucket begins.
func (g *gatherer) crossing(target Stake) (bucket int, missing Stake) {
	for g.buckets[bucket].Less(target) {
		target = target.Minus(g.buckets[bucket])
		bucket++
	}
	return bucket, target
}

// within lists the arrivals in [low, high).
func (g *gatherer) within(low, high sim.Time) []int32 {
	indexes, n := g.indexes, 0
	for i, at := range g.arrivals {
		indexes[n] = int32(i)
		n += bit(uint64(at-low) < uint64(high-low))
	}
	return indexes[:n]
}

// among returns when some arrivals, taken in order, add up to the missing stake.
func (g *gatherer) among(indexes []int32, weights []Stake, missing Stake) sim.Time {
	for len(indexes) > sortUpTo {
		first, last := sim.Never, sim.Time(0)
		for _, i := range indexes {
			first, last = min(first, g.arrivals[i]), max(last, g.arrivals[i])
		}
		if first == last {
			return first
		}
		shift := bucketShift(last - first)
		clear(g.buckets[:])
		for _, i := range indexes {
			b := &g.buckets[(g.arrivals[i]-first)>>shift]
			*b = b.Plus(weights[i])
		}
		bucket, rest := g.crossing(missing)
		kept := 0
		for _, i := range indexes {
			indexes[kept] = i
			kept += bit(int((g.arrivals[i]-first)>>shift) == bucket)
		}
		indexes, missing = indexes[:kept], rest
	}
	for {
		earliest := 0
		for k, i := range indexes {
			if g.arrivals[i] < g.arrivals[indexes[earliest]] {
				earliest = k
			}
		}
		i := indexes[earliest]
		if !weights[i].Less(missing) {
			return g.arrivals[i]
		}
		missing = missing.Minus(weights[i])
		indexes[earliest] = indexes[0]
		indexes = indexes[1:]
	}
}
