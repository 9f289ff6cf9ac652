package sim

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func drain(q *Queue[int], deadline Time) (events []int) {
	for e, ok := q.Next(deadline); ok; e, ok = q.Next(deadline) {
		events = append(events, e)
	}
	return events
}

func TestQueueOrdersByTimeThenByScheduling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		times := rapid.SliceOf(rapid.Int64Range(0, 5)).Draw(t, "times")
		var q Queue[int]
		var want []int
		for i, at := range times {
			q.Schedule(Time(at), i)
			want = append(want, i)
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
		if got := drain(&q, Never); !slices.Equal(got, want) {
			t.Fatalf("order %v, want %v", got, want)
		}
	})
}

func TestQueueClock(t *testing.T) {
	var q Queue[int]
	q.Schedule(5, 0)
	q.Schedule(5, 1)
	q.Schedule(9, 3)
	q.Next(Never)
	q.Schedule(2, 2) // in the past, so now, and behind what is already due
	if got := drain(&q, 9); !slices.Equal(got, []int{1, 2}) || q.Now() != 5 {
		t.Errorf("before the deadline: events %v and time %d, want [1 2] and 5", got, q.Now())
	}
	q.Reset()
	if got := drain(&q, Never); got != nil || q.Now() != 0 {
		t.Errorf("after Reset: events %v and time %d", got, q.Now())
	}
}
