// Package batch shares out the cells of experiments: among the cores of one
// machine, with results kept in order, and among the shards of a cluster.
package batch

import (
	"context"
	"iter"
	"sync"
)

// lookahead is how far work may run ahead of the oldest unfinished item, on top
// of one item for each job. It bounds memory, and is wide enough that one slow
// item seldom leaves a core idle.
const lookahead = 1024

// Ordered calls work for each item, up to jobs at a time, and hands the results
// to emit in the order of the items. Calls to emit never overlap, but come from
// any goroutine.
//
// It stops at the first error in that order, so what is emitted does not depend
// on jobs, and returns when no call is still running.
func Ordered[T, I any](ctx context.Context, jobs int, items iter.Seq[I], work func(context.Context, I) (T, error), emit func(T) error) error {
	jobs = max(jobs, 1)
	next, stop := iter.Pull(items)
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	w := &window[T, I]{next: next, emit: emit, cancel: cancel, slots: make([]slot[T], lookahead+jobs)}
	w.room.L = &w.mu

	var workers sync.WaitGroup
	for range jobs {
		workers.Go(func() {
			for place, item, ok := w.take(ctx); ok; place, item, ok = w.take(ctx) {
				result, err := work(ctx, item)
				w.put(place, slot[T]{result, err, true})
			}
		})
	}
	workers.Wait()
	if w.err == nil && !w.exhausted {
		return ctx.Err()
	}
	return w.err
}

type slot[T any] struct {
	result T
	err    error
	filled bool
}

// window is a ring of results that wait for their turn. It has no goroutine of
// its own: the worker that fills the oldest slot emits. A hand-over for each item
// would cost as much as a small item does.
type window[T, I any] struct {
	next   func() (I, bool)
	emit   func(T) error
	cancel func()

	mu             sync.Mutex
	room           sync.Cond
	slots          []slot[T]
	taken, emitted int
	exhausted      bool  // there are no more items
	failing        bool  // an error waits for its turn
	err            error // the error that ended the run
}

// take returns the next item and its place, once the window has room for it.
func (w *window[T, I]) take(ctx context.Context) (place int, item I, ok bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.taken-w.emitted == len(w.slots) && w.err == nil {
		w.room.Wait()
	}
	if w.exhausted || w.failing || ctx.Err() != nil {
		return 0, item, false
	}
	if item, ok = w.next(); !ok {
		w.exhausted = true
		return 0, item, false
	}
	w.taken++
	return w.taken - 1, item, true
}

// put stores a result, and emits all whose turn has come. The oldest slot is
// empty while it is being emitted, which keeps a second worker from emitting.
func (w *window[T, I]) put(place int, s slot[T]) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.slots[place%len(w.slots)] = s
	w.failing = w.failing || s.err != nil
	for w.err == nil {
		oldest := &w.slots[w.emitted%len(w.slots)]
		if !oldest.filled {
			return
		}
		s, *oldest = *oldest, slot[T]{}
		if s.err == nil {
			w.mu.Unlock()
			s.err = w.emit(s.result)
			w.mu.Lock()
		}
		w.emitted++
		if w.err = s.err; w.err != nil {
			w.cancel()
		}
		w.room.Broadcast()
	}
}
