package sim

import "math"

// Time is a moment or a duration, in nanoseconds.
type Time int64

const (
	// Millisecond is the unit in which results are reported.
	Millisecond Time = 1e6
	// Never is later than anything that happens. Up to seven of them can be
	// added without overflow, so callers need not test for it before adding.
	Never Time = math.MaxInt64 / 8
)

// Queue is an event queue with its clock. Events come out in order of time,
// and those of one time in the order they were scheduled. The zero value is an
// empty queue at time 0.
type Queue[E any] struct {
	heap []scheduled[E]
	now  Time
	sent uint64
}

type scheduled[E any] struct {
	at    Time
	order uint64
	event E
}

func (s *scheduled[E]) before(other *scheduled[E]) bool {
	return s.at < other.at || s.at == other.at && s.order < other.order
}

// Now is the time of the event that Next returned last.
func (q *Queue[E]) Now() Time { return q.now }

// Reset drops every event and turns the clock back to 0, keeping the memory.
func (q *Queue[E]) Reset() { *q = Queue[E]{heap: q.heap[:0]} }

// Schedule adds an event. A time in the past means now.
func (q *Queue[E]) Schedule(at Time, event E) {
	q.heap = append(q.heap, scheduled[E]{max(at, q.now), q.sent, event})
	q.sent++
	for i := len(q.heap) - 1; i > 0; {
		parent := (i - 1) / 2
		if !q.heap[i].before(&q.heap[parent]) {
			break
		}
		q.heap[i], q.heap[parent] = q.heap[parent], q.heap[i]
		i = parent
	}
}

// Next advances the clock to the earliest event and returns it. It reports
// false when no event is left before the deadline.
func (q *Queue[E]) Next(deadline Time) (event E, ok bool) {
	if len(q.heap) == 0 || q.heap[0].at >= deadline {
		return event, false
	}
	q.now, event = q.heap[0].at, q.heap[0].event
	last := len(q.heap) - 1
	q.heap[0] = q.heap[last]
	q.heap = q.heap[:last]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < last && q.heap[child+1].before(&q.heap[child]) {
			child++
		}
		if child >= last || !q.heap[child].before(&q.heap[i]) {
			return event, true
		}
		q.heap[i], q.heap[child] = q.heap[child], q.heap[i]
		i = child
	}
}
