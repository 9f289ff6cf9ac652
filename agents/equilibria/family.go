package equilibria

import (
	"cmp"
	"iter"
	"slices"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// Family is a run of like pure equilibria: every way to split the rational
// validators in which each count lies between its Least and its Most.
type Family struct {
	Rational    int
	Least, Most bestreply.Counts
	// InvalidAccepted is the share of rounds that accept an invalid block, when
	// the Byzantine validators sabotage.
	InvalidAccepted float64
}

// Symmetric returns the strategy that all play, if the family is that one equilibrium.
func (f Family) Symmetric() (protocol.Strategy, bool) {
	s := slices.Index(f.Least[:], f.Rational)
	return protocol.Strategy(max(s, 0)), s >= 0
}

// Size returns how many equilibria the family holds.
func (f Family) Size() int64 {
	// Count the ways to share out what the least counts leave, and by inclusion
	// and exclusion take away those in which a count passes its most.
	var size int64
	for passed := range 1 << len(f.Least) {
		spare, sign := int64(f.Rational-sum(f.Least)), int64(1)
		for s := range f.Least {
			if passed>>s&1 == 1 {
				spare, sign = spare-int64(f.Most[s]-f.Least[s]+1), -sign
			}
		}
		if spare >= 0 {
			size += sign * (spare + 1) * (spare + 2) / 2
		}
	}
	return size
}

// All yields the family's equilibria, by rising blind and then abstain counts.
func (f Family) All() iter.Seq[bestreply.Counts] {
	return func(yield func(bestreply.Counts) bool) {
		for blind := f.Least[protocol.Blind]; blind <= f.Most[protocol.Blind]; blind++ {
			for abstain, last := f.abstaining(blind); abstain <= last; abstain++ {
				if !yield(f.member(blind, abstain)) {
					return
				}
			}
		}
	}
}

// First returns the first equilibrium of All.
func (f Family) First() bestreply.Counts {
	abstain, _ := f.abstaining(f.Least[protocol.Blind])
	return f.member(f.Least[protocol.Blind], abstain)
}

// ends yields the first and the last member for each blind count.
func (f Family) ends(yield func(bestreply.Counts) bool) {
	for blind := f.Least[protocol.Blind]; blind <= f.Most[protocol.Blind]; blind++ {
		if first, last := f.abstaining(blind); !yield(f.member(blind, first)) || !yield(f.member(blind, last)) {
			return
		}
	}
}

func (f Family) abstaining(blind int) (least, most int) {
	rest := f.Rational - blind
	return max(f.Least[protocol.Abstain], rest-f.Most[protocol.Honest]), min(f.Most[protocol.Abstain], rest-f.Least[protocol.Honest])
}

func (f Family) member(blind, abstain int) bestreply.Counts {
	return bestreply.Counts{f.Rational - blind - abstain, blind, abstain}
}

func sum(c bestreply.Counts) int { return c[0] + c[1] + c[2] }

// tighten narrows each bound to one that a member reaches, or reports that there is no member.
func (f Family) tighten() (Family, bool) {
	spare, excess := f.Rational-sum(f.Least), sum(f.Most)-f.Rational
	ok := spare >= 0 && excess >= 0
	for s := range f.Least {
		ok = ok && f.Least[s] <= f.Most[s]
		f.Least[s], f.Most[s] = max(f.Least[s], f.Most[s]-excess), min(f.Most[s], f.Least[s]+spare)
	}
	return f, ok
}

// hull returns the smallest family that holds both.
func (f Family) hull(other Family) Family {
	for s := range f.Least {
		f.Least[s], f.Most[s] = min(f.Least[s], other.Least[s]), max(f.Most[s], other.Most[s])
	}
	return f
}

// absorbs reports whether a family of splits lies within f, and is like it.
func (f Family) absorbs(other Family) bool {
	_, symmetric := other.Symmetric()
	return !symmetric && f.InvalidAccepted == other.InvalidAccepted && f.hull(other) == f
}

// fold joins disjoint families of splits for as long as some fill their hull.
// It puts the symmetric equilibria first.
func fold(families []Family) []Family {
	for hull, ok := largestJoin(families); ok; hull, ok = largestJoin(families) {
		families = append(slices.DeleteFunc(families, hull.absorbs), hull)
	}
	rank := func(f Family) protocol.Strategy {
		if s, symmetric := f.Symmetric(); symmetric {
			return s
		}
		return protocol.Candidates
	}
	slices.SortFunc(families, func(a, b Family) int {
		x, y := a.First(), b.First()
		return cmp.Or(cmp.Compare(rank(a), rank(b)), slices.Compare(x[protocol.Blind:], y[protocol.Blind:]))
	})
	return families
}

func largestJoin(families []Family) (largest Family, found bool) {
	var most int64
	for i, a := range families {
		for _, b := range families[:i] {
			hull := a.hull(b)
			if size := hull.Size(); size > most && hull.absorbs(a) && hull.absorbs(b) && hull.filled(families) == size {
				largest, most = hull, size
			}
		}
	}
	return largest, most > 0
}

func (f Family) filled(families []Family) (size int64) {
	for _, other := range families {
		if f.absorbs(other) {
			size += other.Size()
		}
	}
	return size
}
