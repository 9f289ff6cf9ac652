package main

import (
	"container/heap"
	"testing"
	"time"

	"github.com/barsim/barsim/sim"
)

type heapEvent struct {
	at       sim.Time
	to       int32
	proposal bool
}

// eventHeap holds pointers into a pool, so that the baseline allocates nothing.
type eventHeap []*heapEvent

func (h eventHeap) Len() int           { return len(h) }
func (h eventHeap) Less(i, j int) bool { return h[i].at < h[j].at }
func (h eventHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *eventHeap) Push(e any)        { *h = append(*h, e.(*heapEvent)) }
func (h *eventHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// heapBaseline plays all-to-all rounds at 10 to 100 ms in the usual way, with one
// container/heap event for each message, and returns the nanoseconds of one.
func heapBaseline(b *testing.B, n int) float64 {
	const ms, messages = sim.Millisecond, 3_000_000
	pool, tallies := make([]heapEvent, 0, n*n+n), make([]int, n)
	queue := make(eventHeap, 0, n*n+n)
	broadcast := func(key sim.Key, now sim.Time, proposal bool) {
		for to := range n {
			pool = append(pool, heapEvent{now + 10*ms + sim.Time(key.Below(uint64(to), int(90*ms))), int32(to), proposal})
			heap.Push(&queue, &pool[len(pool)-1])
		}
	}
	rounds, decisions, start := messages/(n*n), 0, time.Now()
	for round := range rounds {
		key := sim.NewKey(uint64(round))
		pool = pool[:0]
		clear(tallies)
		for broadcast(key, 0, true); len(queue) > 0; {
			if e := heap.Pop(&queue).(*heapEvent); e.proposal {
				broadcast(key.With(uint64(e.to)), e.at, false)
			} else if tallies[e.to]++; tallies[e.to] == 2*n/3+1 {
				decisions++
			}
		}
	}
	if decisions != rounds*n {
		b.Fatalf("%d decisions in %d rounds", decisions, rounds)
	}
	return float64(time.Since(start)) / messages
}
