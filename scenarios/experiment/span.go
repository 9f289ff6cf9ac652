package experiment

import (
	"math/big"
	"strconv"

	"github.com/barsim/barsim/scenarios/internal/number"
)

// span is a range of values, each worked out when it is asked for.
type span struct {
	origin   setting  // the key, place and rank of every point
	from, to *big.Rat // the first and the last point
	given    *big.Rat // the end that was asked for, if the last point is short of it and rounded; else to
	step     *big.Rat // nil on a log scale
	points   int
	share    bool
}

// keptPoints is the longest range whose points are worked out in advance.
const keptPoints = 4096

// axis returns the span as an axis. Its last point is s.to.
func (s *span) axis() *Axis {
	a := &Axis{Key: s.origin.key.String(), Log: s.step == nil, id: s.origin.key, span: s}
	for i := 0; i < s.points && s.points <= keptPoints; i++ {
		a.listed = append(a.listed, s.setting(i))
	}
	return a
}

func (s *span) kind() *kind { return &table[s.origin.key].kind }

// counts reports whether the points have to be whole numbers.
func (s *span) counts() bool {
	class := s.kind().class
	return class == classWhole || class == classHeads && !s.share
}

func (s *span) setting(i int) *setting {
	v := s.origin
	if s.counts() && s.step != nil && s.to.Num().IsUint64() {
		// Seeds and validators make the longest axes, and need no exact arithmetic.
		v.whole = s.from.Num().Uint64() + uint64(i)*s.step.Num().Uint64()
		v.number, v.float, v.text = new(big.Rat).SetUint64(v.whole), float64(v.whole), strconv.FormatUint(v.whole, 10)
	} else {
		v.scalar = s.kind().of(s.point(i), s.share)
	}
	return &v
}

// point returns the ends as they were given, and the points between them exactly
// if a short decimal can say them, or else rounded.
func (s *span) point(i int) *big.Rat {
	var x *big.Rat
	switch {
	case i == 0:
		return s.from
	case i == s.points-1:
		return s.to
	case s.step == nil:
		from := number.Float(s.from)
		x = number.Round(from * number.Pow(number.Float(s.to)/from, float64(i)/float64(s.points-1)))
	default:
		x = s.exact(i)
	}
	switch x = s.tidy(x); {
	case x.Cmp(s.from) < 0:
		return s.from
	case x.Cmp(s.to) > 0:
		return s.to
	}
	return x
}

func (s *span) exact(i int) *big.Rat {
	x := new(big.Rat).SetInt64(int64(i))
	return x.Add(s.from, x.Mul(x, s.step))
}

func (s *span) tidy(x *big.Rat) *big.Rat {
	if !number.IsShort(x) {
		x = number.Round(number.Float(x))
	}
	if s.counts() || s.kind().class == classDuration {
		return new(big.Rat).SetInt(number.Nearest(x))
	}
	return x
}

// distinct reports whether rounding leaves the points apart. They lie closest at
// the start of a log range, and have the fewest digits to spare at the end.
func (s *span) distinct(a *Axis) bool {
	same := func(i int) bool { return a.setting(i-1).text == a.setting(i).text }
	first := 16
	if a.listed != nil || s.counts() && a.Log {
		first = keptPoints
	}
	for i := 1; i < min(s.points, first); i++ {
		if same(i) {
			return false
		}
	}
	return s.points < 2 || !same(s.points-1)
}
