package equilibria

import (
	"math"
	"math/big"
	"slices"
)

// odds is a probability p as p/(1 − p), which keeps its digits near 0 and near 1.
type odds float64

// The odds that stand for the probabilities 0 and 1.
const (
	never  odds = 0x1p-1022
	always odds = 0x1p1022
)

// shares returns p and 1 − p.
func (t odds) shares() (p, rest float64) {
	switch t {
	case never:
		return 0, 1
	case always:
		return 1, 0
	}
	return float64(t / (1 + t)), float64(1 / (1 + t))
}

// polynomial is Σ c(k)·C(degree, k)·tᵏ in the odds t. But for a positive factor,
// that is the mean of c(k) when k of degree validators make a choice at odds t.
// The coefficient c(k) is the value of k's run, times k − pivot for each pivot.
type polynomial struct {
	degree int
	runs   []run     // in order; a coefficient outside them is 0
	pivots []float64 // between runs, so that each run has one sign
}

// run is a stretch of equal coefficients, other than 0.
type run struct {
	span
	value *big.Rat
	log   float64 // of its magnitude
}

func newPolynomial(degree int, cuts []int, coefficient func(k int) *big.Rat) polynomial {
	p := polynomial{degree: degree}
	for _, s := range spans(cuts, degree) {
		if value := coefficient(s.first); value.Sign() != 0 {
			mantissa := new(big.Float).SetRat(value)
			exponent := mantissa.MantExp(mantissa)
			fraction, _ := mantissa.Float64()
			p.runs = append(p.runs, run{s, value, math.Log(math.Abs(fraction)) + float64(exponent)*math.Ln2})
		}
	}
	return p
}

func (p polynomial) isZero() bool { return len(p.runs) == 0 }

// signOf returns the sign of coefficient k. The first is the polynomial's at
// probability 0, and the last at 1.
func (p polynomial) signOf(k int) int {
	for _, r := range p.runs {
		if r.first <= k && k <= r.last {
			if p.weight(k) < 0 {
				return -r.value.Sign()
			}
			return r.value.Sign()
		}
	}
	return 0
}

func (p polynomial) weight(k int) float64 {
	weight := 1.0
	for _, pivot := range p.pivots {
		weight *= float64(k) - pivot
	}
	return weight
}

// roots returns every root strictly between probability 0 and 1, once, in order.
//
// It follows the proof of Descartes' rule. Take a pivot where the coefficients
// change sign. The derivative of t^−pivot·p(t) has one change fewer, and between
// its roots p crosses 0 at most once.
func (p polynomial) roots() []odds {
	for i := 1; i < len(p.runs); i++ {
		if before := p.runs[i-1].last; p.signOf(before) != p.signOf(p.runs[i].first) {
			derivative := p
			derivative.pivots = append(slices.Clone(p.pivots), float64(before)+0.5)
			return p.rootsAround(derivative.roots())
		}
	}
	return nil
}

func (p polynomial) rootsAround(turns []odds) (roots []odds) {
	from, fromSign := never, p.signOf(p.runs[0].first)
	for i, to := range append(turns, always) {
		toSign := p.signOf(p.runs[len(p.runs)-1].last)
		if i < len(turns) {
			toSign = zeroUnlessSure(p.sign(to))
		}
		switch toSign {
		case 0: // it touches 0 as it turns
			roots = append(roots, to)
		case -fromSign:
			roots = append(roots, p.bisect(from, to, fromSign))
		}
		from, fromSign = to, toSign
	}
	return roots
}

// bisect halves the float64 values between two odds, and so ends within 64 steps
// however small or large the root.
func (p polynomial) bisect(from, to odds, fromSign int) odds {
	low, high := math.Float64bits(float64(from)), math.Float64bits(float64(to))
	for high-low > 1 {
		middle := low + (high-low)/2
		switch sign, _ := p.sign(odds(math.Float64frombits(middle))); sign {
		case 0:
			low, high = middle, middle
		case fromSign:
			low = middle
		default:
			high = middle
		}
	}
	return odds(math.Float64frombits(low))
}
