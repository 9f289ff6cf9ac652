package game

import (
	"math/big"
	"slices"
)

// Move is a Byzantine player's change of strategy.
type Move struct{ Player, From, To int }

// Harm shows a profile not to be immune: Byzantine moves lower the payoff of a
// player who keeps to it.
type Harm struct {
	Byzantine     []Move
	Victim        int
	Before, After *big.Rat
}

// Coalition shows a profile not to resist coalitions: after the Byzantine moves,
// if any, every member gains when all of them switch together.
type Coalition struct {
	Byzantine []Move
	Members   []Deviation
}

// Strong holds a witness against each condition of BAR-strong equilibrium that
// fails, with as few players moving as possible, and nil for one that holds.
type Strong struct {
	Harm      *Harm
	Coalition *Coalition
}

// Holds reports whether the profile is a BAR-strong equilibrium.
func (s Strong) Holds() bool { return s.Harm == nil && s.Coalition == nil }

// CheckStrong tests whether profile is an (f, g) BAR-strong equilibrium:
//
//  1. no f or fewer Byzantine players can lower another player's payoff, and
//  2. whatever they do, no g or fewer other players can all gain by a joint move.
//
// Here f and g bound sets that may hold any players, so the game need not be
// symmetric. A game from [Expand] is searched by counts.
func CheckStrong(game Game, profile []int, f, g int) (Strong, error) {
	if err := validateProfile(game, profile); err != nil {
		return Strong{}, err
	}
	if err := validateBounds(f, g); err != nil {
		return Strong{}, err
	}
	search := newMoveSearch(game, profile, f, g)
	if err := withinLimit(search.size()); err != nil {
		return Strong{}, err
	}
	return Strong{Harm: search.harm(), Coalition: search.coalition()}, nil
}

// StrongEquilibria returns every pure (f, g) BAR-strong equilibrium, the last
// player's strategy changing fastest.
func StrongEquilibria(game Game, f, g int) ([][]int, error) {
	if err := validateGame(game); err != nil {
		return nil, err
	}
	if err := validateBounds(f, g); err != nil {
		return nil, err
	}
	players := allPlayers(game)
	profile := make([]int, len(players))
	if err := withinLimit(float64(len(players)) * profileCount(game, players)); err != nil {
		return nil, err
	}
	if g > 0 { // only a Nash equilibrium can be one
		nash, err := Equilibria(game, Roles{Rational: players}, profile)
		if err != nil {
			return nil, err
		}
		return keepStrong(game, nash, f, g)
	}
	var all [][]int
	for range vary(game, profile, players) {
		all = append(all, slices.Clone(profile))
	}
	return keepStrong(game, all, f, g)
}

// StrongEquilibriaByCounts returns every pure (f, g) BAR-strong equilibrium of a
// symmetric game, as the number of all its players on each strategy.
func StrongEquilibriaByCounts(game Symmetric, f, g int) ([][]int, error) {
	everyone := Population{Rational: game.Players()}
	if err := everyone.validate(game); err != nil {
		return nil, err
	}
	if err := validateBounds(f, g); err != nil {
		return nil, err
	}
	n, m := game.Players(), game.Strategies()
	if err := withinLimit(splitCount(n, m) * max(everyone.checkSize(game), float64(n))); err != nil {
		return nil, err
	}
	var candidates [][]int
	for counts := range splits(n, m) {
		if g == 0 || gainfulSwitch(game, everyone, counts) == nil {
			candidates = append(candidates, AppendProfile(nil, counts))
		}
	}
	found, err := keepStrong(Expand(game), candidates, f, g)
	for i, profile := range found {
		found[i] = make([]int, m)
		for _, s := range profile {
			found[i][s]++
		}
	}
	return found, err
}

func keepStrong(game Game, candidates [][]int, f, g int) ([][]int, error) {
	var size float64
	for _, profile := range candidates {
		size += newMoveSearch(game, profile, f, g).size()
	}
	if err := withinLimit(size); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(candidates, func(profile []int) bool {
		search := newMoveSearch(game, profile, f, g)
		return search.harm() != nil || search.coalition() != nil
	}), nil
}
