package batch

import (
	"context"
	"errors"
	"iter"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"
)

func upTo(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

type failure int

func (failure) Error() string { return "failed" }

func TestOrderedEmitsWhatALoopWould(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 3*lookahead).Draw(t, "items")
		workFails := rapid.IntRange(0, 6*lookahead).Draw(t, "work fails from")
		emitFails := rapid.IntRange(0, 6*lookahead).Draw(t, "emit fails at")
		var got []int
		err := Ordered(context.Background(), rapid.IntRange(1, 9).Draw(t, "jobs"), upTo(n),
			func(_ context.Context, i int) (int, error) {
				for range i % 3 {
					runtime.Gosched()
				}
				if i >= workFails {
					return 0, failure(i)
				}
				return i, nil
			},
			func(i int) error {
				if i == emitFails {
					return failure(i)
				}
				got = append(got, i)
				return nil
			})
		end := min(n, workFails, emitFails)
		var want error
		if end < n {
			want = failure(end)
		}
		if !errors.Is(err, want) || !slices.Equal(got, slices.Collect(upTo(end))) {
			t.Fatalf("emitted %d items with error %#v, want the first %d with %#v", len(got), err, end, want)
		}
	})
}

func TestOrderedRunsAheadOfASlowItemByOneWindow(t *testing.T) {
	const jobs = 3
	var started atomic.Int64
	full := make(chan struct{})
	err := Ordered(t.Context(), jobs, upTo(5*lookahead),
		func(_ context.Context, i int) (int, error) {
			if started.Add(1) == lookahead+jobs {
				close(full)
			}
			if i == 0 {
				<-full
			}
			return i, nil
		},
		func(i int) error {
			if ahead := int(started.Load()) - i; ahead > lookahead+jobs {
				t.Errorf("at item %d, work is %d ahead", i, ahead)
			}
			return nil
		})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOrderedStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Ordered(ctx, 4, upTo(1<<30),
		func(_ context.Context, i int) (int, error) { return i, nil },
		func(i int) error {
			if i == 100 {
				cancel()
			}
			return nil
		})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}

func TestShardsSplitABatchEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells, shards := rapid.IntRange(0, 500).Draw(t, "cells"), rapid.IntRange(1, 40).Draw(t, "shards")
		sizes := make([]int, shards)
		for k := range cells {
			index, place := Deal(k, shards)
			if place != sizes[index-1] {
				t.Fatalf("cell %d has place %d after %d cells of shard %d", k, place, sizes[index-1], index)
			}
			sizes[index-1]++
		}
		for i, size := range sizes {
			if got := (Shard{i + 1, shards}).Size(cells); got != size {
				t.Fatalf("shard %d has %d cells, but Size says %d", i+1, size, got)
			}
		}
		if slices.Max(sizes)-slices.Min(sizes) > 1 {
			t.Fatalf("sizes %v", sizes)
		}
	})
}

func TestOneValueOfAnAxisIsSpreadOverAllShards(t *testing.T) {
	const each = 400 // a fair deal has a standard deviation below 20
	for shards := 2; shards <= 10; shards++ {
		for axis := 1; axis <= 100; axis++ {
			got := make([]int, shards)
			for row := range each * shards {
				index, _ := Deal(row*axis, shards)
				got[index-1]++
			}
			if slices.Min(got) < each-100 || slices.Max(got) > each+100 {
				t.Errorf("the first value of an axis of %d goes to %d shards as %v", axis, shards, got)
			}
		}
	}
}

func TestParseShard(t *testing.T) {
	if s, err := ParseShard("2/8"); err != nil || s != (Shard{2, 8}) {
		t.Errorf("got %v, %v", s, err)
	}
	for _, text := range []string{"", "3", "0/4", "5/4", "1/0", "-1/4", "1/2/3", "1.5/3", "a/b", "1/99999999999999999999"} {
		if s, err := ParseShard(text); err == nil {
			t.Errorf("%q was read as %v", text, s)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 7, 9, 10}); got != "1-3,7,9-10" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkOrdered(b *testing.B) {
	err := Ordered(b.Context(), runtime.GOMAXPROCS(0), upTo(b.N),
		func(_ context.Context, i int) (int, error) { return i, nil }, func(int) error { return nil })
	if err != nil {
		b.Fatal(err)
	}
}
