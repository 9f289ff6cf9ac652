package sim

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// checkEven fails if counts are too uneven, or too even, to be uniform draws.
func checkEven(t *testing.T, counts []float64) {
	t.Helper()
	var mean, statistic float64
	for _, count := range counts {
		mean += count / float64(len(counts))
	}
	for _, count := range counts {
		statistic += (count - mean) * (count - mean) / mean
	}
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).CDF(statistic); p < 1e-5 || p > 1-1e-5 {
		t.Errorf("chi-squared %.1f over %d cells has p = %g", statistic, len(counts), p)
	}
}

func TestRelatedKeysGiveIndependentDraws(t *testing.T) {
	k := NewKey(1)
	for name, pair := range map[string]func(i uint64) (a, b uint64){
		"next seed":       func(i uint64) (a, b uint64) { return NewKey(2 * i).Draw(0), NewKey(2*i + 1).Draw(0) },
		"next index":      func(i uint64) (a, b uint64) { return k.Draw(2 * i), k.Draw(2*i + 1) },
		"next label":      func(i uint64) (a, b uint64) { return k.With(2 * i).Draw(0), k.With(2*i + 1).Draw(0) },
		"swapped labels":  func(i uint64) (a, b uint64) { return k.With(0).With(i + 1).Draw(0), k.With(i + 1).With(0).Draw(0) },
		"label for index": func(i uint64) (a, b uint64) { return k.With(0).Draw(i + 1), k.With(i + 1).Draw(0) },
		"key and draw":    func(i uint64) (a, b uint64) { return uint64(k.With(i)), k.Draw(i) },
		"high and low":    func(i uint64) (a, b uint64) { return k.Draw(i), k.Draw(i) << 32 },
	} {
		t.Run(name, func(t *testing.T) {
			counts := make([]float64, 256)
			for i := range uint64(100_000) {
				a, b := pair(i)
				counts[a>>60<<4|b>>60]++
			}
			checkEven(t, counts)
		})
	}
}

func TestFloatAndBelowAreUniform(t *testing.T) {
	floats, wholes := make([]float64, 37), make([]float64, 37)
	for i := range uint64(100_000) {
		floats[int(NewKey(2).Float(i)*37)]++
		wholes[NewKey(3).Below(i, 37)]++
	}
	checkEven(t, floats)
	checkEven(t, wholes)
}

func TestShuffleGivesEveryOrderEqually(t *testing.T) {
	cells := map[[4]int32]int{}
	counts := make([]float64, 24)
	for i := range uint64(24_000) {
		var order [4]int32
		NewKey(4).With(i).Shuffle(order[:])
		if 1<<order[0]|1<<order[1]|1<<order[2]|1<<order[3] != 15 {
			t.Fatalf("%v is no permutation", order)
		}
		if _, seen := cells[order]; !seen {
			cells[order] = len(cells)
		}
		counts[cells[order]]++
	}
	checkEven(t, counts)
}

// Published results rest on their seeds, so the draws are pinned to the first
// outputs of SplitMix64 from state 0.
func TestDrawsAreSplitMix64(t *testing.T) {
	for i, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := Key(0).Draw(uint64(i)); got != want {
			t.Errorf("draw %d is %#x, want %#x", i, got, want)
		}
	}
}
