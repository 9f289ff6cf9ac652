// Package runs finds the stretches of a range on which a key is constant.
package runs

import (
	"iter"
	"sort"
)

// Run is the indexes in [First, End), and the key that they share.
type Run[K comparable] struct {
	First, End int
	Key        K
}

// Of yields, in order, the runs of [from, to). A key must never return to a value
// it has left, as holds for a block's standing while endorsements only grow or
// only shrink. Equal ends then vouch for all that lies between, and a million
// indexes take a few dozen calls.
func Of[K comparable](from, to int, key func(int) K) iter.Seq[Run[K]] {
	return func(yield func(Run[K]) bool) {
		if from >= to {
			return
		}
		last := key(to - 1)
		for first := from; first < to; {
			k, end := key(first), to
			if k != last {
				end = first + 1 + sort.Search(to-first-2, func(i int) bool { return key(first+1+i) != k })
			}
			if !yield(Run[K]{first, end, k}) {
				return
			}
			first = end
		}
	}
}
