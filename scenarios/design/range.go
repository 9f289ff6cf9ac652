package design

import "math/big"

// Range is the values from From to To, both included. If To is nil, it has no
// upper end. If From is nil, it is empty, as the zero value is.
type Range struct{ From, To *big.Rat }

// Empty reports whether the range holds no value.
func (r Range) Empty() bool { return r.From == nil }

// Contains reports whether the range holds x.
func (r Range) Contains(x *big.Rat) bool {
	return !r.Empty() && r.From.Cmp(x) <= 0 && (r.To == nil || x.Cmp(r.To) <= 0)
}

func (r Range) intersect(other Range) Range {
	if r.Empty() || other.Empty() {
		return Range{}
	}
	if other.From.Cmp(r.From) > 0 {
		r.From = other.From
	}
	if other.To != nil && (r.To == nil || other.To.Cmp(r.To) < 0) {
		r.To = other.To
	}
	if r.To != nil && r.To.Cmp(r.From) < 0 {
		return Range{}
	}
	return r
}

// where returns the part of the range on which a line is at most 0. The line is
// given by its heights at 0 and at end.
func (r Range) where(atZero, atEnd, end *big.Rat) Range {
	fall := new(big.Rat).Sub(atZero, atEnd)
	if fall.Sign() == 0 {
		if atZero.Sign() > 0 {
			return Range{}
		}
		return r
	}
	root := new(big.Rat).Mul(atZero, end)
	if root.Quo(root, fall); fall.Sign() > 0 {
		return r.intersect(Range{From: root})
	}
	return r.intersect(Range{r.From, root})
}
