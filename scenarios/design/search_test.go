package design

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/barsim/barsim/scenarios"
)

func (b Bracket) holds(x float64) bool { return b.Low <= x && x <= b.High }

func TestBisectStepsAroundUndecidedValues(t *testing.T) {
	for _, c := range []struct{ guess, end, blur, widest float64 }{
		{0.001, 0.001, 1, 1.04}, {0.001, 0.001, 1.4, 3.5}, {0.001, 0.4, 1.02, 1.2}, {0.5, 1e-5, 1.02, 1.2}, {1, 0.9, 1.01, 1.1},
	} {
		tried := 0
		b, err := bisect(c.guess, 1, func(x float64) (scenarios.Verdict, error) {
			switch tried++; {
			case x < c.end/c.blur:
				return scenarios.Deviates, nil
			case x >= c.end*c.blur:
				return scenarios.Stationary, nil
			}
			return scenarios.Undecided, nil
		})
		if err != nil || !b.holds(c.end) || b.High/b.Low > c.widest || tried > mostValues {
			t.Errorf("%+v: got %v, %v, after %d values", c, b, err, tried)
		}
	}
}

func TestBisectClaimsOnlyWhatItSaw(t *testing.T) {
	always := func(v scenarios.Verdict) Bracket {
		b, _ := bisect(0.01, 1, func(float64) (scenarios.Verdict, error) { return v, nil })
		return b
	}
	if b := always(scenarios.Undecided); b != (Bracket{0, math.Inf(1)}) {
		t.Errorf("undecided everywhere gave %v", b)
	}
	if b := always(scenarios.Deviates); b != (Bracket{1, math.Inf(1)}) {
		t.Errorf("deviating everywhere gave %v", b)
	}
	if b := always(scenarios.Stationary); b.Low != 0 || b.High > 1e-6 {
		t.Errorf("stationary everywhere gave %v", b)
	}
}

// downtime returns 4 validators with a quorum of 3, each down in a fifth of the rounds.
func downtime(fine, traps string) *scenarios.Scenario {
	s := paper(4, 0, 4, fine, traps)
	s.Downtime, s.Incentives.Loss = 0.2, rat("10")
	return s
}

func TestSearchBracketsTheEndsUnderDowntime(t *testing.T) {
	// Take a round in which the validator and the proposer are up. No trap is
	// accepted, so blind pays below cost/fine, as ever. A valid block needs 2 of the
	// other 3, or 1 of 2 more if one of them proposes. Such rounds are 1/4 with its
	// own proposal, and 3/4 · 0.8 with another's.
	const own, other = 0.25, 0.6
	accepted := (own*(3*0.8*0.8*0.2+0.8*0.8*0.8) + other*(1-0.2*0.2)) / (own + other)
	effort := Effort{Rounds: 30_000}

	found, err := Search(t.Context(), downtime("1000", "0"), TrapProbability, effort)
	if err != nil || found.Outcome != Confirmed || !found.From.holds(0.001) || !found.To.holds(1-1/(10*accepted)) ||
		found.From.High/found.From.Low > 1.6 || found.To.High-found.To.Low > 0.05 {
		t.Errorf("traps: got %+v, %v", found, err)
	}
	found, err = Search(t.Context(), downtime("0", "0.02"), Fine, effort)
	if err != nil || found.Outcome != Confirmed || !found.From.holds(50) || found.From.High/found.From.Low > 1.6 || !math.IsInf(found.To.Low, 1) {
		t.Errorf("fine: got %+v, %v", found, err)
	}
}

func TestSearchOutcomes(t *testing.T) {
	// The analysis has a range here, but the crash leaves 2 of 4 beside the Byzantine validator.
	crash := paper(4, 1, 2, "1000", "0.02")
	crash.Crashed = 1
	for name, c := range map[string]struct {
		s      *scenarios.Scenario
		target Target
		rounds int64
		want   Outcome
	}{
		"a crash, for traps": {crash, TrapProbability, 5000, Refuted},
		"a crash, for fine":  {crash, Fine, 5000, Refuted},
		"no fine":            {downtime("0", "0"), TrapProbability, 5000, Refuted},
		"no traps":           {downtime("0", "0"), Fine, 5000, Refuted},
		"too few rounds":     {downtime("1000", "0"), TrapProbability, 3, Inconclusive},
	} {
		if found, err := Search(t.Context(), c.s, c.target, Effort{Rounds: c.rounds}); err != nil || found.Outcome != c.want {
			t.Errorf("%s: got %+v, %v; want %s", name, found, err, c.want)
		}
	}
}

func TestSearchAsksOnlyThoseWhoMustStay(t *testing.T) {
	s := withStakes(paper(5, 0, 5, "1000", "0"), 31, 31, 31, 31, 1)
	s.Downtime = 0.01
	for want, only := range map[Outcome][]bool{Refuted: nil, Confirmed: {true, true, true, true, false}} {
		if found, err := Search(t.Context(), s, TrapProbability, Effort{20_000, only}); err != nil || found.Outcome != want {
			t.Errorf("for %v: got %+v, %v; want %s", only, found, err, want)
		}
	}
	if found, err := Search(t.Context(), s, TrapProbability, Effort{Only: make([]bool, 5)}); found != nil || err != nil {
		t.Errorf("for nobody: got %+v, %v", found, err)
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Search(ctx, downtime("1000", "0"), TrapProbability, Effort{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
