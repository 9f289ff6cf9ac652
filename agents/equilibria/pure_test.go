package equilibria

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

func TestReferenceCases(t *testing.T) {
	data, err := os.ReadFile("testdata/equilibria.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var c struct {
			Total, Byzantine, Rational, Quorum int
			Reward, Loss, Fine                 string
			Cost                               string `json:"check_cost"`
			Traps                              string `json:"trap_probability"`
			Counts                             []bestreply.Counts
			Mixed                              []bestreply.Mix
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		e := equal(c.Total, c.Byzantine, c.Rational, c.Quorum, incentives(c.Reward, c.Cost, c.Loss, c.Fine, c.Traps))
		if got := listed(t, e); !slices.Equal(got, c.Counts) {
			t.Errorf("%s: got %v", line, got)
		}
		wantMixes(t, e, 1e-9, c.Mixed...)
	}
}

func TestPureMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := drawGame(t, 14)
		want := slices.DeleteFunc(everySplit(e.Rational), func(counts bestreply.Counts) bool {
			for s := range counts {
				others := counts
				if others[s]--; others[s] >= 0 && !e.Payoffs(others).Best()[s] {
					return true
				}
			}
			return false
		})
		if got := listed(t, e); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestFamiliesAreAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := drawGame(t, 30)
		families, _ := Pure(e)
		traps, _ := e.Incentives.TrapProbability.Float64()
		byzantine := float64(e.Byzantine) / float64(e.Validators)
		for _, f := range families {
			_, symmetric := f.Symmetric()
			for counts := range f.All() {
				want := 0.0
				if counts[protocol.Blind]+e.Byzantine >= e.Quorum {
					want = byzantine + (1-byzantine)*traps
				}
				if !near(f.InvalidAccepted, want, 1e-15) || symmetric != slices.Contains(counts[:], e.Rational) {
					t.Fatalf("%v is unlike its family %+v", counts, f)
				}
			}
		}
	})
}

func TestLemma1HonestyDoesNotDependOnTheNumberOfRationals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := drawGame(t, 30)
		other := e
		other.Rational = rapid.IntRange(1, e.Validators-e.Byzantine).Draw(t, "other g")
		holds := func(e bestreply.Equal) bool { return slices.Contains(listed(t, e), bestreply.Counts{e.Rational}) }
		if holds(e) != holds(other) {
			t.Fatalf("honest holds at one of g = %d and g = %d alone", e.Rational, other.Rational)
		}
	})
}

func TestWhenNothingIsPaidEverySplitFoldsIntoOneFamily(t *testing.T) {
	const g = 100_000
	families, err := Pure(equal(g, 0, g, g/2, bestreply.Incentives{}))
	if err != nil || len(families) != 4 || Count(families) != (g+1)*(g+2)/2 {
		t.Errorf("got %v, %v", families, err)
	}
}

func BenchmarkThousandRationals(b *testing.B) {
	for _, cost := range []string{"1", "0"} {
		e := equal(1200, 100, 1000, 801, incentives("10", cost, "10000", "0", "0"))
		b.Run("check_cost="+cost, func(b *testing.B) {
			for b.Loop() {
				families, err := Pure(e)
				if err != nil {
					b.Fatal(err)
				}
				mixtures, err := Mixed(e)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(Count(families)+int64(len(mixtures))), "equilibria")
			}
		})
	}
}
