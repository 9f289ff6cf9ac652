// Package game computes the solution concepts of the BAR model, over pure
// strategies and in exact arithmetic, for any finite game.
//
// Byzantine players may do anything, honest players keep to a prescribed
// strategy, and each rational player maximises the payoff that it is sure of
// whatever the Byzantine players do. A profile from which no rational player
// wants to move is a BAR Nash equilibrium, or BARNE. Ties count as equilibria.
//
// A [Game] is solved for named players, at (F, G): see [Check] and [Equilibria].
// A [Symmetric] game is solved for numbers of players, at (f, g), which reaches
// far larger games: see [CheckCounts], [EquilibriaByCounts] and [StableStrategy].
// [CheckStrong] tests the stricter BAR-strong equilibrium.
//
// Players and strategies are numbered from 0, but from 1 in error messages. A
// search that could read more than [Limit] payoffs returns a [TooLargeError].
package game

import (
	"errors"
	"fmt"
	"math/big"
)

// Game is a finite game in strategic form.
type Game interface {
	// Players returns the number of players.
	Players() int
	// Strategies returns the number of a player's pure strategies.
	Strategies(player int) int
	// Payoff returns a player's payoff when each player i plays profile[i]. It
	// must not keep or change profile. Neither side changes the result later.
	Payoff(player int, profile []int) *big.Rat
}

// Symmetric is a game in which all players have the same strategies, and a
// payoff depends only on the player's own strategy and on how many of the
// others play each one.
type Symmetric interface {
	// Players returns the number of players.
	Players() int
	// Strategies returns the number of pure strategies.
	Strategies() int
	// Payoff returns the payoff for playing own when others[s] of the other
	// players play s. It must not keep or change others. Neither side changes
	// the result later.
	Payoff(own int, others []int) *big.Rat
}

// Switch is a change of strategy, with the payoffs before and after it.
type Switch struct {
	From, To      int
	Before, After *big.Rat
}

// Deviation is a switch by which a player gains.
type Deviation struct {
	Player int
	Switch
}

func validateGame(game Game) error {
	if game.Players() < 1 {
		return errors.New("the game has no player")
	}
	for player := range game.Players() {
		if game.Strategies(player) < 1 {
			return fmt.Errorf("player %d has no strategy", player+1)
		}
	}
	return nil
}

func validateProfile(game Game, profile []int) error {
	if err := validateGame(game); err != nil {
		return err
	}
	if len(profile) != game.Players() {
		return fmt.Errorf("the profile has %d strategies for %d players", len(profile), game.Players())
	}
	for player, s := range profile {
		if m := game.Strategies(player); s < 0 || s >= m {
			return fmt.Errorf("player %d has strategies 1 to %d, not %d", player+1, m, s+1)
		}
	}
	return nil
}

// less reports a < b. It spares the two products that Rat.Cmp allocates where
// it can, since the searches do little else than compare.
func less(a, b *big.Rat) bool {
	if a.IsInt() && b.IsInt() {
		return a.Num().Cmp(b.Num()) < 0
	}
	return a != b && a.Cmp(b) < 0
}
