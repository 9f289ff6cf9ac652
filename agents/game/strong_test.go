package game_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/game"
)

func drawBounds(t *rapid.T) (f, g int) {
	return rapid.IntRange(0, 5).Draw(t, "f"), rapid.IntRange(0, 5).Draw(t, "g")
}

func TestStrongAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		full := drawGame(t)
		f, g := drawBounds(t)
		var want [][]int
		for _, profile := range product(full.strategies) {
			if checkStrong(t, full, full, profile, f, g) {
				want = append(want, profile)
			}
		}
		if got := must(game.StrongEquilibria(full, f, g)); !sameRows(got, want) {
			t.Fatalf("StrongEquilibria = %v, want %v", got, want)
		}
	})
}

func TestStrongByCountsAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counted, full := drawSymmetric(t)
		f, g := drawBounds(t)
		checkStrong(t, game.Expand(counted), full, drawProfile(t, full), f, g)
		var want [][]int
		for _, profile := range product(full.strategies) {
			if slices.IsSorted(profile) && checkStrong(t, game.Expand(counted), full, profile, f, g) {
				want = append(want, tally(profile, counted.strategies))
			}
		}
		if got := must(game.StrongEquilibriaByCounts(counted, f, g)); !sameRows(got, want) {
			t.Fatalf("StrongEquilibriaByCounts = %v, want %v", got, want)
		}
	})
}

// checkStrong compares the verdicts with brute force, and replays the witnesses.
func checkStrong(t *rapid.T, solved game.Game, full table, profile []int, f, g int) bool {
	got := must(game.CheckStrong(solved, profile, f, g))
	immune, resilient := full.strongConditions(profile, f, g)
	if (got.Harm == nil) != immune || (got.Coalition == nil) != resilient || got.Holds() != (immune && resilient) {
		t.Fatalf("CheckStrong(%v) = %+v, want immune %v and resilient %v", profile, got, immune, resilient)
	}
	if h := got.Harm; h != nil {
		attacked := replay(t, profile, profile, h.Byzantine)
		if len(h.Byzantine) > f || attacked[h.Victim] != profile[h.Victim] ||
			value(h.Before) != full.u(h.Victim, profile) || value(h.After) != full.u(h.Victim, attacked) ||
			h.After.Cmp(h.Before) >= 0 {
			t.Fatalf("false witness %+v at %v", h, profile)
		}
	}
	if c := got.Coalition; c != nil {
		attacked := replay(t, profile, profile, c.Byzantine)
		moved := attacked
		for _, m := range c.Members {
			moved = replay(t, profile, moved, []game.Move{{Player: m.Player, From: m.From, To: m.To}})
		}
		noGain := func(m game.Deviation) bool {
			return value(m.Before) != full.u(m.Player, attacked) || value(m.After) != full.u(m.Player, moved) ||
				m.After.Cmp(m.Before) <= 0
		}
		if len(c.Byzantine) > f || len(c.Members) > g || len(c.Members) == 0 || slices.ContainsFunc(c.Members, noGain) {
			t.Fatalf("false witness %+v at %v", c, profile)
		}
	}
	return got.Holds()
}

// replay also checks that each move is a change, by a player yet to move.
func replay(t *rapid.T, start, current []int, moves []game.Move) []int {
	for _, m := range moves {
		if m.From != start[m.Player] || m.From != current[m.Player] || m.From == m.To {
			t.Fatalf("move %+v at %v", m, current)
		}
		current = with(current, m.Player, m.To)
	}
	return current
}
