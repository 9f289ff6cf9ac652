package game

import (
	"math/big"
	"slices"
)

// moveSearch walks the joint moves away from one profile. A Byzantine player or
// coalition member who keeps its strategy can be left out of any witness, so it
// tries only sets in which every player moves.
type moveSearch struct {
	game    Game
	f, g    int
	start   []int
	current []int // start, after moves
	moves   []Move
	classes []class
}

// class is a set of interchangeable players: those on one strategy in a
// symmetric game, and a single player otherwise. They move in order.
type class struct {
	players []int
	moved   int
}

func newMoveSearch(game Game, profile []int, f, g int) *moveSearch {
	n := len(profile)
	s := &moveSearch{game: game, f: min(f, n), g: min(g, n), start: profile, current: slices.Clone(profile)}
	_, symmetric := game.(expanded)
	for player, strategy := range profile {
		i := -1
		if symmetric {
			i = slices.IndexFunc(s.classes, func(c class) bool { return profile[c.players[0]] == strategy })
		}
		if i < 0 {
			i, s.classes = len(s.classes), append(s.classes, class{})
		}
		s.classes[i].players = append(s.classes[i].players, player)
	}
	return s
}

// size estimates the payoffs read, as one for each class and joint move. The
// joint moves are bounded both by f and g and by the players there are to move.
func (s *moveSearch) size() float64 {
	kinds, byPlayers := 0, 1.0
	for _, c := range s.classes {
		alternatives := s.game.Strategies(c.players[0]) - 1
		kinds += alternatives
		byPlayers *= splitCount(len(c.players), 1+alternatives*(min(s.f, 1)+min(s.g, 1)))
	}
	byBounds := splitCount(s.f, kinds+1) * splitCount(s.g, kinds+1)
	return min(byPlayers, byBounds) * float64(len(s.classes))
}

// extend makes count more moves in every way, until found reports true. Moves
// come in order of class and strategy, from the given ones on, so each set is
// tried once. They are undone before it returns.
func (s *moveSearch) extend(count, firstClass, firstStrategy int, found func() bool) bool {
	if count == 0 {
		return found()
	}
	for i := firstClass; i < len(s.classes); i, firstStrategy = i+1, 0 {
		c := &s.classes[i]
		if c.moved == len(c.players) {
			continue
		}
		player := c.players[c.moved]
		from := s.start[player]
		for to := firstStrategy; to < s.game.Strategies(player); to++ {
			if to == from {
				continue
			}
			c.moved++
			s.current[player], s.moves = to, append(s.moves, Move{Player: player, From: from, To: to})
			done := s.extend(count-1, i, to, found)
			s.current[player], s.moves = from, s.moves[:len(s.moves)-1]
			c.moved--
			if done {
				return true
			}
		}
	}
	return false
}

func (s *moveSearch) harm() *Harm {
	before := make([]*big.Rat, len(s.classes))
	for i, c := range s.classes {
		before[i] = s.game.Payoff(c.players[0], s.start)
	}
	var witness *Harm
	harms := func() bool {
		for i, c := range s.classes {
			if c.moved == len(c.players) {
				continue
			}
			victim := c.players[c.moved]
			if after := s.game.Payoff(victim, s.current); less(after, before[i]) {
				witness = &Harm{Byzantine: slices.Clone(s.moves), Victim: victim, Before: before[i], After: after}
				return true
			}
		}
		return false
	}
	for f := 1; f <= s.f && witness == nil; f++ {
		s.extend(f, 0, 0, harms)
	}
	return witness
}

func (s *moveSearch) coalition() *Coalition {
	for movers := 1; movers <= min(s.f+s.g, len(s.start)); movers++ {
		for f := max(0, movers-s.g); f <= min(s.f, movers-1); f++ {
			if witness := s.coalitionOf(f, movers-f); witness != nil {
				return witness
			}
		}
	}
	return nil
}

// coalitionOf looks for exactly g members who gain after exactly f Byzantine moves.
func (s *moveSearch) coalitionOf(f, g int) *Coalition {
	var witness *Coalition
	attacked := make([]int, len(s.current))
	members := make([]Deviation, 0, g)
	allGain := func() bool {
		members = members[:0]
		for _, move := range s.moves[f:] {
			before, after := s.game.Payoff(move.Player, attacked), s.game.Payoff(move.Player, s.current)
			if !less(before, after) {
				return false
			}
			members = append(members, Deviation{move.Player, Switch{move.From, move.To, before, after}})
		}
		witness = &Coalition{Byzantine: slices.Clone(s.moves[:f]), Members: members}
		return true
	}
	s.extend(f, 0, 0, func() bool {
		copy(attacked, s.current)
		return s.extend(g, 0, 0, allGain)
	})
	return witness
}
