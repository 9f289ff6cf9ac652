package game

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// ErrAsymmetric is wrapped by the error of [AsSymmetric] for a game that cannot
// be solved by counts.
var ErrAsymmetric = errors.New("the game is not symmetric")

// Expand returns a symmetric game as a [Game].
func Expand(game Symmetric) Game { return expanded{game} }

type expanded struct{ counted Symmetric }

func (e expanded) Players() int { return e.counted.Players() }

func (e expanded) Strategies(int) int { return e.counted.Strategies() }

func (e expanded) Payoff(player int, profile []int) *big.Rat {
	others := make([]int, e.counted.Strategies())
	for _, s := range profile {
		others[s]++
	}
	others[profile[player]]--
	return e.counted.Payoff(profile[player], others)
}

// AsSymmetric returns game as a [Symmetric] one, after checking every payoff.
// Strategies are matched between players by their number. If the game is not
// symmetric, the error wraps [ErrAsymmetric] and shows where.
func AsSymmetric(game Game) (Symmetric, error) {
	if err := validateGame(game); err != nil {
		return nil, err
	}
	players := allPlayers(game)
	for _, player := range players {
		if game.Strategies(player) != game.Strategies(0) {
			return nil, fmt.Errorf("%w: player 1 has %d strategies and player %d has %d",
				ErrAsymmetric, game.Strategies(0), player+1, game.Strategies(player))
		}
	}
	if err := withinLimit(float64(len(players)) * profileCount(game, players)); err != nil {
		return nil, err
	}
	profile := make([]int, len(players))
	for range vary(game, profile, players) {
		if err := checkSwaps(game, profile); err != nil {
			return nil, err
		}
	}
	return counted{game}, nil
}

// checkSwaps compares each payoff with the first player's for the same strategy
// against the same others in sorted order, which is the one that counted reads.
func checkSwaps(game Game, profile []int) error {
	sorted := make([]int, len(profile))
	for player, own := range profile {
		sorted = append(append(append(sorted[:0], own), profile[:player]...), profile[player+1:]...)
		slices.Sort(sorted[1:])
		got, want := game.Payoff(player, profile), game.Payoff(0, sorted)
		if less(got, want) || less(want, got) {
			return fmt.Errorf("%w: player %d gets %s at strategies %s, but player 1 gets %s at %s",
				ErrAsymmetric, player+1, got.RatString(), numbered(profile), want.RatString(), numbered(sorted))
		}
	}
	return nil
}

func numbered(profile []int) string {
	numbers := make([]string, len(profile))
	for i, s := range profile {
		numbers[i] = strconv.Itoa(s + 1)
	}
	return "(" + strings.Join(numbers, ", ") + ")"
}

type counted struct{ game Game }

func (c counted) Players() int { return c.game.Players() }

func (c counted) Strategies() int { return c.game.Strategies(0) }

func (c counted) Payoff(own int, others []int) *big.Rat {
	profile := append(make([]int, 0, c.game.Players()), own)
	return c.game.Payoff(0, AppendProfile(profile, others))
}

// AppendProfile appends counts[s] players on each strategy s to profile.
func AppendProfile(profile, counts []int) []int {
	for s, count := range counts {
		for range count {
			profile = append(profile, s)
		}
	}
	return profile
}
