package number

import "math"

// Pow returns base^exponent for a finite base above 0, to about 13 digits.
// Unlike math.Pow it gives the same bits on every platform: it uses only the
// four operations, and its conversions forbid fusing a product with a sum.
func Pow(base, exponent float64) float64 {
	return exp(float64(exponent * log(base)))
}

// log sums the series 2·(z + z³/3 + z⁵/5 + …) for z = (x − 1)/(x + 1).
func log(x float64) float64 {
	fraction, twos := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, twos = fraction+fraction, twos-1
	}
	z := (fraction - 1) / (fraction + 1)
	square, sum := float64(z*z), 0.0
	for k := 25.0; k > 0; k -= 2 {
		sum = float64(sum*square) + 1/k
	}
	return float64(2*z*sum) + float64(float64(twos)*math.Ln2)
}

// exp sums the Taylor series of what is left of x after whole doublings.
func exp(x float64) float64 {
	twos := math.Round(x / math.Ln2)
	rest, sum := x-float64(twos*math.Ln2), 1.0
	for k := 16.0; k > 0; k-- {
		sum = 1 + float64(sum*rest)/k
	}
	return math.Ldexp(sum, int(twos))
}
