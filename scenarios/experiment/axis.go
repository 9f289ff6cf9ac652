package experiment

import (
	"slices"

	"github.com/barsim/barsim/sim"
)

// Axis is the values that one key takes in a sweep.
type Axis struct {
	Key string
	// Log is true for a range whose points are evenly spaced in their logarithm.
	Log bool

	id     keyID
	listed []*setting // the values of a list, or of a short range
	span   *span      // a range; an axis with neither is a side of the simplex, not yet measured
	stride int        // the cells from one value to the next
}

// Len returns the number of values.
func (a Axis) Len() int {
	if a.span != nil {
		return a.span.points
	}
	return len(a.listed)
}

// Value returns a value exactly, as --set takes it.
func (a Axis) Value(i int) string { return a.setting(i).text }

// Float returns a value as a number, with durations in milliseconds and shares
// from 0 to 1. It returns false for a word.
func (a Axis) Float(i int) (float64, bool) {
	v := a.setting(i)
	if table[a.id].kind.class == classDuration {
		return v.float / float64(sim.Millisecond), true
	}
	return v.float, v.number != nil
}

func (a *Axis) setting(i int) *setting {
	if a.listed != nil {
		return a.listed[i]
	}
	return a.span.setting(i)
}

func (a *Axis) index(cell int) int { return cell / a.stride % a.Len() }

// extremes returns the places of every word, and of the least and the greatest
// count and share.
func (a *Axis) extremes() (places []int) {
	if a.span != nil {
		return slices.Compact([]int{0, a.span.points - 1})
	}
	var counts, shares []int
	for i, v := range a.listed {
		switch {
		case v.number == nil:
			places = append(places, i)
		case v.share:
			shares = append(shares, i)
		default:
			counts = append(counts, i)
		}
	}
	bySize := func(i, j int) int { return a.listed[i].number.Cmp(a.listed[j].number) }
	for _, group := range [][]int{counts, shares} {
		if group != nil {
			places = append(places, slices.MinFunc(group, bySize), slices.MaxFunc(group, bySize))
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}
