package game_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/barsim/barsim/agents/game"
)

const (
	serverA = iota
	serverB
)

// congestion is the paper's example. Server A pays 1. Server B pays 2 if at
// most room players connect to it, and otherwise nothing.
type congestion struct{ players, room int }

func (c congestion) Players() int    { return c.players }
func (c congestion) Strategies() int { return 2 }

func (c congestion) Payoff(own int, others []int) *big.Rat {
	switch {
	case own == serverA:
		return big.NewRat(1, 1)
	case others[serverB] < c.room:
		return big.NewRat(2, 1)
	}
	return new(big.Rat)
}

// Rational players leave room on the fast server for every Byzantine one. No
// profile is a BAR-strong equilibrium.
func Example() {
	vpn := congestion{players: 10, room: 5}
	barne, err := game.EquilibriaByCounts(vpn, game.Population{Byzantine: 2, Rational: 8})
	if err != nil {
		log.Fatal(err)
	}
	for _, counts := range barne {
		fmt.Printf("BARNE: %d on A, %d on B\n", counts[serverA], counts[serverB])
	}
	strong, err := game.StrongEquilibriaByCounts(vpn, 2, 8)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("BAR-strong equilibria:", len(strong))
	// Output:
	// BARNE: 5 on A, 3 on B
	// BAR-strong equilibria: 0
}

func ExampleCheckStrong() {
	vpn := game.Expand(congestion{players: 3, room: 1})
	strong, err := game.CheckStrong(vpn, []int{serverB, serverA, serverA}, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	harm := strong.Harm
	fmt.Printf("player %d can lower player %d's payoff from %s to %s\n",
		harm.Byzantine[0].Player, harm.Victim, harm.Before.RatString(), harm.After.RatString())
	// Output: player 1 can lower player 0's payoff from 2 to 0
}
