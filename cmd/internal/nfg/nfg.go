// Package nfg reads and writes games in Gambit's strategic-form format, .nfg,
// with exact payoffs.
package nfg

import (
	"fmt"
	"math/big"
)

const (
	// MaxBytes is the size of the largest file that Parse reads.
	MaxBytes = 128 << 20

	// These keep a parsed game within about a gigabyte, and leave room for 12
	// players with 3 strategies each.
	maxPayoffs    = 10_000_000
	maxPlayers    = 100
	maxStrategies = 10_000
)

// Names labels a game. A name may be empty, and need not be unique.
type Names struct {
	Title   string
	Players []Player
}

// Player is the name of a player and of each of its strategies.
type Player struct {
	Name       string
	Strategies []string
}

// Game is a parsed file. It implements game.Game.
type Game struct {
	Names Names
	// payoffs is in the file's order: every player's payoff for each profile,
	// the first player's strategy changing fastest.
	payoffs []*big.Rat
}

// Players returns the number of players.
func (g *Game) Players() int { return len(g.Names.Players) }

// Strategies returns the number of a player's strategies.
func (g *Game) Strategies(player int) int { return len(g.Names.Players[player].Strategies) }

// Payoff returns a player's payoff, which the caller must not change.
func (g *Game) Payoff(player int, profile []int) *big.Rat {
	position := 0
	for i := len(profile) - 1; i >= 0; i-- {
		position = position*g.Strategies(i) + profile[i]
	}
	return g.payoffs[position*len(profile)+player]
}

// profiles returns the number of strategy profiles, if the game fits a file.
func (n Names) profiles() (int, error) {
	count := big.NewInt(1)
	for _, player := range n.Players {
		count.Mul(count, big.NewInt(int64(len(player.Strategies))))
	}
	payoffs := new(big.Int).Mul(count, big.NewInt(int64(len(n.Players))))
	if payoffs.Cmp(big.NewInt(maxPayoffs)) > 0 {
		return 0, fmt.Errorf("the game is too large to enumerate: it has %.12g payoffs, and the limit is %d",
			new(big.Float).SetInt(payoffs), maxPayoffs)
	}
	return int(count.Int64()), nil
}
