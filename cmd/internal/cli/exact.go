package cli

import (
	"math"
	"math/big"

	"github.com/barsim/barsim/cmd/internal/table"
)

// exactFloat rounds an exact number. One that does not exist is NaN, which is missing in a row.
func exactFloat(x *big.Rat) float64 {
	if x == nil {
		return math.NaN()
	}
	f, _ := x.Float64()
	return f
}

func exactValue(x *big.Rat) table.Value { return table.Float(exactFloat(x)) }

func exactText(x *big.Rat) string { return table.Short(exactFloat(x)) }
