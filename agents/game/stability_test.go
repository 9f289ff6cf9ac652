package game_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/game"
)

var norms = []game.Norm{game.Max, game.Euclidean, game.Simplex}

func distance(norm game.Norm, df, dg int) float64 {
	x, y := float64(df), float64(dg)
	switch norm {
	case game.Euclidean:
		return math.Sqrt(x*x + y*y)
	case game.Simplex:
		return math.Sqrt((x*x + y*y + (x+y)*(x+y)) / 2)
	}
	return max(math.Abs(x), math.Abs(y))
}

// checkStability compares got with a scan of the whole simplex.
func checkStability(t *rapid.T, got game.Stability, n, f, g int, norm game.Norm, fails func(f, g int) bool) {
	want := game.Stability{Global: true}
	for row := range n {
		for col := 1; row+col <= n; col++ {
			if !fails(row, col) {
				continue
			}
			want.Global = want.Global && (row > f || col > g)
			d := distance(norm, row-f, col-g)
			if !want.Breaks || d < want.BreaksAt || d == want.BreaksAt && (row-f)*(row-f) < (want.F-f)*(want.F-f) {
				want.Breaks, want.BreaksAt, want.F = true, d, row
			}
		}
	}
	if want.Breaks && got.G >= 1 && got.F+got.G <= n && fails(got.F, got.G) && distance(norm, got.F-f, got.G-g) == want.BreaksAt {
		want.G = got.G // any of the row's nearest points will do
	}
	if got != want {
		t.Fatalf("%v norm: got %+v, want %+v", norm, got, want)
	}
}

func TestStableAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 14).Draw(t, "n")
		rows := make([][]game.Span, n)
		for range rapid.IntRange(0, 6).Draw(t, "spans") {
			row := rapid.IntRange(0, n-1).Draw(t, "row")
			from := 1
			if len(rows[row]) > 0 {
				from = rows[row][len(rows[row])-1].To + 1
			}
			if from <= n-row {
				from = rapid.IntRange(from, n-row).Draw(t, "from")
				rows[row] = append(rows[row], game.Span{From: from, To: rapid.IntRange(from, n-row).Draw(t, "to")})
			}
		}
		fails := func(f, g int) bool {
			return slices.ContainsFunc(rows[f], func(s game.Span) bool { return s.From <= g && g <= s.To })
		}
		for _, point := range product([]int{n + 1, n + 1, len(norms)}) {
			f, g, norm := point[0], point[1], norms[point[2]]
			if f+g > n {
				continue
			}
			asked := make([]bool, n)
			got := game.Stable(n, f, g, norm, func(row int) []game.Span {
				if asked[row] {
					t.Fatalf("row %d was asked for twice", row)
				}
				asked[row] = true
				return rows[row]
			})
			checkStability(t, got, n, f, g, norm, fails)
		}
	})
}

func TestStableStrategyAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counted, full := drawSymmetric(t)
		at := drawPopulation(t, counted)
		strategy := rapid.IntRange(0, counted.strategies-1).Draw(t, "strategy")
		norm := rapid.SampledFrom(norms).Draw(t, "norm")
		got := must(game.StableStrategy(counted, at, strategy, norm))
		checkStability(t, got, counted.players, at.Byzantine, at.Rational, norm, func(f, g int) bool {
			there := game.Population{Byzantine: f, Rational: g, Prescribed: at.Prescribed}
			return !full.isBARNEAt(there, slices.Repeat([]int{strategy}, g))
		})
	})
}

// The paper: with f > k, all on A is (f − k)-stable, and not globally stable.
func TestCongestionStability(t *testing.T) {
	const f, k = 9, 4
	at := game.Population{Byzantine: f, Rational: 5, Prescribed: serverA}
	for _, norm := range []game.Norm{game.Max, game.Euclidean} {
		got := must(game.StableStrategy(congestion{players: 20, room: k}, at, serverA, norm))
		if want := (game.Stability{Breaks: true, BreaksAt: f - k + 1, F: k - 1, G: 5}); got != want {
			t.Errorf("%v norm: got %+v, want %+v", norm, got, want)
		}
	}
}

func TestParseNorm(t *testing.T) {
	for _, norm := range norms {
		if got := must(game.ParseNorm(" " + strings.ToUpper(norm.String()))); got != norm {
			t.Errorf("%v was read as %v", norm, got)
		}
	}
	if _, err := game.ParseNorm("manhattan"); err == nil {
		t.Error("an unknown norm was accepted")
	}
}
