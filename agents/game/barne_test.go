package game_test

import (
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/game"
)

func TestBARNEAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGame(t)
		prescribed := drawProfile(t, g)
		roles := rapid.SampledFrom(allRoles(g.Players())).Draw(t, "roles")
		roles.Rational = rapid.Permutation(roles.Rational).Draw(t, "order")
		var want [][]int
		for _, profile := range g.reachable(prescribed, roles.Rational) {
			d := must(game.Check(g, roles, profile))
			if (d == nil) != g.isBARNE(roles, profile) {
				t.Fatalf("Check(%v) = %+v", profile, d)
			}
			if d == nil {
				want = append(want, profile)
				continue
			}
			before := g.worst(d.Player, profile, roles.Byzantine)
			after := g.worst(d.Player, with(profile, d.Player, d.To), roles.Byzantine)
			if !slices.Contains(roles.Rational, d.Player) || d.From != profile[d.Player] ||
				value(d.Before) != before || value(d.After) != after || after <= before {
				t.Fatalf("Check(%v) gave the false witness %+v", profile, d)
			}
		}
		if got := must(game.Equilibria(g, roles, prescribed)); !sameRows(got, want) {
			t.Fatalf("Equilibria = %v, want %v", got, want)
		}
	})
}

func TestMaxMinPaysTheWorstCase(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGame(t)
		prescribed := drawProfile(t, g)
		roles := rapid.SampledFrom(allRoles(g.Players())).Draw(t, "roles")
		reduced := must(game.MaxMin(g, roles, prescribed))
		for _, profile := range g.reachable(prescribed, roles.Rational) {
			own := make([]int, reduced.Players())
			for i, player := range roles.Rational {
				own[i] = profile[player]
			}
			for i, player := range roles.Rational {
				got, want := value(reduced.Payoff(i, own)), g.worst(player, profile, roles.Byzantine)
				if got != want || reduced.Strategies(i) != g.Strategies(player) {
					t.Fatalf("player %d at %v gets %v, want %v", player, profile, got, want)
				}
			}
		}
	})
}

func TestCountsAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counted, full := drawSymmetric(t)
		at := drawPopulation(t, counted)
		var want [][]int
		for _, rational := range product(full.strategies[:at.Rational]) {
			if !slices.IsSorted(rational) {
				continue
			}
			counts := tally(rational, counted.strategies)
			better := must(game.CheckCounts(counted, at, counts))
			if (better == nil) != full.isBARNEAt(at, rational) {
				t.Fatalf("CheckCounts(%v) = %+v", counts, better)
			}
			if better == nil {
				want = append(want, counts)
			}
		}
		for _, g := range []game.Symmetric{counted, must(game.AsSymmetric(full)), must(game.AsSymmetric(game.Expand(counted)))} {
			if got := must(game.EquilibriaByCounts(g, at)); !sameRows(got, want) {
				t.Fatalf("%T: EquilibriaByCounts = %v, want %v", g, got, want)
			}
		}
	})
}

// Lemma 1: whether the prescribed strategy is a BARNE does not depend on g ≥ 1.
func TestLemma1(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counted, _ := drawSymmetric(t)
		at := drawPopulation(t, counted)
		var holds []bool
		for at.Rational = 1; at.Rational <= counted.players-at.Byzantine; at.Rational++ {
			counts := make([]int, counted.strategies)
			counts[at.Prescribed] = at.Rational
			holds = append(holds, must(game.CheckCounts(counted, at, counts)) == nil)
		}
		if slices.Contains(holds, true) && slices.Contains(holds, false) {
			t.Fatalf("BARNE for g = 1, 2, ...: %v", holds)
		}
	})
}

func TestOneChangedPayoffBreaksSymmetry(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		_, full := drawSymmetric(t)
		full.payoffs[rapid.SampledFrom(slices.Sorted(maps.Keys(full.payoffs))).Draw(t, "entry")] = big.NewRat(9, 1)
		if _, err := game.AsSymmetric(full); errors.Is(err, game.ErrAsymmetric) != (full.Players() > 1) {
			t.Fatalf("error %v with %d players", err, full.Players())
		}
	})
}

func TestCongestionGame(t *testing.T) {
	const n = 8
	for k := 1; k < n; k++ {
		vpn := congestion{players: n, room: k}
		for f := 1; f < n; f++ {
			onB := max(k-f, 0)
			want := [][]int{{n - f - onB, onB}}
			if got := must(game.EquilibriaByCounts(vpn, game.Population{Byzantine: f, Rational: n - f})); !sameRows(got, want) {
				t.Errorf("k = %d, f = %d: BARNE %v, want %v", k, f, got, want)
			}
			if got := must(game.StrongEquilibriaByCounts(vpn, f, n-f)); len(got) > 0 {
				t.Errorf("k = %d, f = %d: BAR-strong equilibria %v", k, f, got)
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestTooLargeIsRefusedBeforeAnyPayoffIsRead(t *testing.T) {
	huge := countTable{players: 3000, strategies: 3} // every payoff is nil
	full, profile := game.Expand(huge), make([]int, 3000)
	var first30 []int
	for player := range 30 {
		first30 = append(first30, player)
	}
	for i, err := range []error{
		errorOf(game.Check(full, game.Roles{Byzantine: first30, Rational: []int{30}}, profile)),
		errorOf(game.Equilibria(full, game.Roles{Rational: first30}, profile)),
		errorOf(game.MaxMin(full, game.Roles{Rational: first30}, profile)),
		errorOf(game.AsSymmetric(full)),
		errorOf(game.CheckCounts(huge, game.Population{Byzantine: 2997, Rational: 3}, []int{1, 1, 1})),
		errorOf(game.EquilibriaByCounts(huge, game.Population{Byzantine: 1000, Rational: 1000})),
		errorOf(game.StableStrategy(huge, game.Population{}, 0, game.Max)),
		errorOf(game.CheckStrong(full, profile, 1000, 1000)),
		errorOf(game.StrongEquilibria(full, 1, 1)),
		errorOf(game.StrongEquilibriaByCounts(huge, 1, 1)),
	} {
		if _, ok := errors.AsType[*game.TooLargeError](err); !ok || !strings.Contains(err.Error(), "limit is 20000000") {
			t.Errorf("call %d: error %v", i, err)
		}
	}
	err := errorOf(game.Equilibria(full, game.Roles{Rational: first30[:15]}, profile))
	if !strings.Contains(err.Error(), "215233605 payoffs") { // 15 · 3¹⁵
		t.Errorf("error %v does not give the size", err)
	}
}

func TestBadArguments(t *testing.T) {
	vpn := congestion{players: 2, room: 1}
	full, profile := game.Expand(vpn), []int{0, 0}
	for want, err := range map[string]error{
		"no player":                 errorOf(game.AsSymmetric(table{})),
		"player 2 has no strategy":  errorOf(game.StrongEquilibria(table{strategies: []int{1, 0}}, 0, 0)),
		"and player 2 has 3":        errorOf(game.AsSymmetric(table{strategies: []int{2, 3}})),
		"1 strategies for 2":        errorOf(game.Check(full, game.Roles{}, []int{0})),
		"strategies 1 to 2, not 3":  errorOf(game.CheckStrong(full, []int{0, 2}, 0, 0)),
		"players 1 to 2, not 3":     errorOf(game.Equilibria(full, game.Roles{Rational: []int{2}}, profile)),
		"player 1 is listed twice":  errorOf(game.MaxMin(full, game.Roles{Byzantine: []int{0}, Rational: []int{0}}, profile)),
		"negative":                  errorOf(game.CheckStrong(full, profile, -1, 0)),
		"more than the game's 2":    errorOf(game.EquilibriaByCounts(vpn, game.Population{Byzantine: 1, Rational: 2})),
		"do not split 1 rational":   errorOf(game.CheckCounts(vpn, game.Population{Rational: 1}, []int{2, -1})),
		"strategies 1 to 2, not 10": errorOf(game.StableStrategy(vpn, game.Population{}, 9, game.Max)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func BenchmarkEquilibria12Players(b *testing.B) {
	vpn := game.Expand(congestion{players: 12, room: 5})
	roles := game.Roles{Byzantine: []int{0, 1}, Rational: []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11}}
	for b.Loop() {
		must(game.Equilibria(vpn, roles, make([]int, 12)))
	}
}
