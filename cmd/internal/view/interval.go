package view

import (
	"fmt"
	"math"
	"strconv"

	"github.com/barsim/barsim/cmd/internal/table"
)

// Interval returns an estimate with its bounds, in three significant digits. The
// bounds are rounded outward, so that what is printed still covers the truth.
func Interval(estimate, low, high float64) string {
	return fmt.Sprintf("%s [%s, %s]", threeDigits(estimate, math.Round), threeDigits(low, math.Floor), threeDigits(high, math.Ceil))
}

func threeDigits(x float64, round func(float64) float64) string {
	if x == 0 || math.Abs(x) < 1e-300 {
		return table.Short(x)
	}
	unit := math.Pow(10, math.Floor(math.Log10(math.Abs(x)))-2)
	if math.Abs(x) >= 1000 && math.Abs(x) < 1e8 {
		unit = 1 // Short prints every digit of these
	}
	// A bound within rounding of a round number is that number.
	steps, _ := strconv.ParseFloat(strconv.FormatFloat(x/unit, 'g', 10, 64), 64)
	return table.Short(round(steps) * unit)
}
