package game_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/game"
)

// This file holds random games, and the paper's definitions written out as
// filters over all profiles. Payoffs are a few halves, so that ties are common
// and float64 is exact.

type table struct {
	strategies []int
	payoffs    map[string]*big.Rat
}

func key(first int, rest []int) string {
	text := []byte{byte(first)}
	for _, x := range rest {
		text = append(text, byte(x))
	}
	return string(text)
}

func (g table) Players() int                         { return len(g.strategies) }
func (g table) Strategies(player int) int            { return g.strategies[player] }
func (g table) Payoff(player int, at []int) *big.Rat { return g.payoffs[key(player, at)] }

type countTable struct {
	players, strategies int
	payoffs             map[string]*big.Rat
}

func (g countTable) Players() int                          { return g.players }
func (g countTable) Strategies() int                       { return g.strategies }
func (g countTable) Payoff(own int, others []int) *big.Rat { return g.payoffs[key(own, others)] }

func drawPayoff(t *rapid.T) *big.Rat { return big.NewRat(rapid.Int64Range(-2, 2).Draw(t, "halves"), 2) }

func drawGame(t *rapid.T) table {
	g := table{rapid.SliceOfN(rapid.IntRange(1, 3), 1, 4).Draw(t, "strategies"), map[string]*big.Rat{}}
	for _, profile := range product(g.strategies) {
		for player := range profile {
			g.payoffs[key(player, profile)] = drawPayoff(t)
		}
	}
	return g
}

// drawSymmetric returns one game in both forms, built without the adapters.
func drawSymmetric(t *rapid.T) (countTable, table) {
	m := rapid.IntRange(1, 3).Draw(t, "m")
	n := rapid.IntRange(1, 7-m).Draw(t, "n")
	counted := countTable{n, m, map[string]*big.Rat{}}
	full := table{slices.Repeat([]int{m}, n), map[string]*big.Rat{}}
	for _, profile := range product(full.strategies) {
		for player, own := range profile {
			k := key(own, tally(slices.Concat(profile[:player], profile[player+1:]), m))
			if counted.payoffs[k] == nil {
				counted.payoffs[k] = drawPayoff(t)
			}
			full.payoffs[key(player, profile)] = counted.payoffs[k]
		}
	}
	return counted, full
}

func drawProfile(t *rapid.T, g table) []int {
	return rapid.SampledFrom(product(g.strategies)).Draw(t, "profile")
}

func drawPopulation(t *rapid.T, g countTable) game.Population {
	f := rapid.IntRange(0, g.players).Draw(t, "f")
	return game.Population{
		Byzantine:  f,
		Rational:   rapid.IntRange(0, g.players-f).Draw(t, "g"),
		Prescribed: rapid.IntRange(0, g.strategies-1).Draw(t, "prescribed"),
	}
}

func product(sizes []int) [][]int {
	if len(sizes) == 0 {
		return [][]int{{}}
	}
	var all [][]int
	for _, head := range product(sizes[:len(sizes)-1]) {
		for x := range sizes[len(sizes)-1] {
			all = append(all, append(slices.Clone(head), x))
		}
	}
	return all
}

func tally(profile []int, strategies int) []int {
	counts := make([]int, strategies)
	for _, s := range profile {
		counts[s]++
	}
	return counts
}

// allRoles gives each player each of the three types.
func allRoles(n int) []game.Roles {
	var all []game.Roles
	for _, types := range product(slices.Repeat([]int{3}, n)) {
		var byType [3][]int
		for player, kind := range types {
			byType[kind] = append(byType[kind], player)
		}
		all = append(all, game.Roles{Byzantine: byType[1], Rational: byType[2]})
	}
	return all
}

// reachable lists the profiles that differ from start only in the free players.
func (g table) reachable(start, free []int) [][]int {
	all := [][]int{start}
	for _, player := range free {
		var next [][]int
		for _, profile := range all {
			for s := range g.strategies[player] {
				next = append(next, with(profile, player, s))
			}
		}
		all = next
	}
	return all
}

func with(profile []int, player, strategy int) []int {
	profile = slices.Clone(profile)
	profile[player] = strategy
	return profile
}

func value(r *big.Rat) float64 { return float64(r.Num().Int64()) / float64(r.Denom().Int64()) }

func (g table) u(player int, profile []int) float64 { return value(g.Payoff(player, profile)) }

func (g table) worst(player int, profile, byzantine []int) float64 {
	worst := math.Inf(1)
	for _, attacked := range g.reachable(profile, byzantine) {
		worst = min(worst, g.u(player, attacked))
	}
	return worst
}

func (g table) isBARNE(roles game.Roles, profile []int) bool {
	for _, player := range roles.Rational {
		for _, other := range g.reachable(profile, []int{player}) {
			if g.worst(player, other, roles.Byzantine) > g.worst(player, profile, roles.Byzantine) {
				return false
			}
		}
	}
	return true
}

// isBARNEAt asks for a BARNE at every F and G of the given sizes.
func (g table) isBARNEAt(at game.Population, rational []int) bool {
	for _, roles := range allRoles(g.Players()) {
		if len(roles.Byzantine) != at.Byzantine || len(roles.Rational) != at.Rational {
			continue
		}
		profile := slices.Repeat([]int{at.Prescribed}, g.Players())
		for i, player := range roles.Rational {
			profile[player] = rational[i]
		}
		if !g.isBARNE(roles, profile) {
			return false
		}
	}
	return true
}

// strongConditions reports whether each condition of BAR-strong equilibrium holds.
func (g table) strongConditions(profile []int, maxF, maxG int) (immune, resilient bool) {
	immune, resilient = true, true
	for _, roles := range allRoles(g.Players()) {
		if len(roles.Byzantine) > maxF || len(roles.Rational) > maxG {
			continue
		}
		for _, attacked := range g.reachable(profile, roles.Byzantine) {
			for i := range profile {
				immune = immune && (slices.Contains(roles.Byzantine, i) || g.u(i, attacked) >= g.u(i, profile))
			}
			if len(roles.Rational) == 0 || !resilient {
				continue
			}
			for _, moved := range g.reachable(attacked, roles.Rational) {
				noGain := func(i int) bool { return g.u(i, moved) <= g.u(i, attacked) }
				resilient = resilient && slices.ContainsFunc(roles.Rational, noGain)
			}
		}
	}
	return immune, resilient
}

func must[T any](result T, err error) T {
	if err != nil {
		panic(fmt.Sprint("unexpected error: ", err))
	}
	return result
}

func sameRows(a, b [][]int) bool { return slices.EqualFunc(a, b, slices.Equal) }
