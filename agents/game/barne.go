package game

import (
	"fmt"
	"math/big"
	"slices"
)

// Roles names the Byzantine players F and the rational players G. All others
// are honest.
type Roles struct {
	Byzantine, Rational []int
}

func (r Roles) validate(game Game, profile []int) error {
	if err := validateProfile(game, profile); err != nil {
		return err
	}
	taken := make([]bool, game.Players())
	for _, player := range slices.Concat(r.Byzantine, r.Rational) {
		if player < 0 || player >= len(taken) {
			return fmt.Errorf("the game has players 1 to %d, not %d", len(taken), player+1)
		}
		if taken[player] {
			return fmt.Errorf("player %d is listed twice among the Byzantine and rational players", player+1)
		}
		taken[player] = true
	}
	return nil
}

// Check tests whether profile is a BARNE at (F, G). It returns nil if so, and
// otherwise the best deviation of the first rational player who has one, with
// worst-case payoffs. The honest players' entries of profile are their
// prescribed strategies; the Byzantine players' entries have no effect.
func Check(game Game, roles Roles, profile []int) (*Deviation, error) {
	if err := roles.validate(game, profile); err != nil {
		return nil, err
	}
	var size float64
	attacks := profileCount(game, roles.Byzantine)
	for _, player := range roles.Rational {
		size += attacks * float64(game.Strategies(player))
	}
	if err := withinLimit(size); err != nil {
		return nil, err
	}
	for _, player := range roles.Rational {
		payoffs := worstPayoffs(game, roles.Byzantine, player, slices.Clone(profile))
		if better := bestSwitch(payoffs, profile[player]); better != nil {
			return &Deviation{Player: player, Switch: *better}, nil
		}
	}
	return nil, nil
}

// Equilibria returns every pure BARNE at (F, G), the last rational player's
// strategy changing fastest. Each is a whole profile, in which the honest and
// the Byzantine players keep their entries of prescribed.
func Equilibria(game Game, roles Roles, prescribed []int) ([][]int, error) {
	if err := roles.validateSearch(game, prescribed); err != nil {
		return nil, err
	}
	refuted := refutedProfiles(game, roles, slices.Clone(prescribed))
	var found [][]int
	profile := slices.Clone(prescribed)
	for position := range vary(game, profile, roles.Rational) {
		if !refuted[position] {
			found = append(found, slices.Clone(profile))
		}
	}
	return found, nil
}

// validateSearch also checks the size of the whole max-min game.
func (r Roles) validateSearch(game Game, prescribed []int) error {
	if err := r.validate(game, prescribed); err != nil || len(r.Rational) == 0 {
		return err
	}
	return withinLimit(float64(len(r.Rational)) * profileCount(game, r.Rational) * profileCount(game, r.Byzantine))
}

// refutedProfiles marks, in the order of vary, the rational players' joint
// strategies in which one of them plays no best reply. It reads each payoff once.
func refutedProfiles(game Game, roles Roles, scratch []int) []bool {
	refuted := make([]bool, int(profileCount(game, roles.Rational)))
	stride := len(refuted)
	for i, player := range roles.Rational {
		block := stride
		stride /= game.Strategies(player)
		others := slices.Concat(roles.Rational[:i], roles.Rational[i+1:])
		for position := range vary(game, scratch, others) {
			payoffs := worstPayoffs(game, roles.Byzantine, player, scratch)
			best := payoffs[firstBest(payoffs)]
			for s, payoff := range payoffs {
				if less(payoff, best) {
					refuted[position/stride*block+s*stride+position%stride] = true
				}
			}
		}
	}
	return refuted
}

// MaxMin returns the game among the rational players alone, in the order of
// roles.Rational, whose payoffs are the worst cases over the Byzantine players'
// strategies. Its Nash equilibria are the BARNE at (F, G).
func MaxMin(game Game, roles Roles, prescribed []int) (Game, error) {
	if err := roles.validateSearch(game, prescribed); err != nil {
		return nil, err
	}
	roles = Roles{Byzantine: slices.Clone(roles.Byzantine), Rational: slices.Clone(roles.Rational)}
	return maxMin{game: game, roles: roles, prescribed: slices.Clone(prescribed)}, nil
}

type maxMin struct {
	game       Game
	roles      Roles
	prescribed []int
}

func (m maxMin) Players() int { return len(m.roles.Rational) }

func (m maxMin) Strategies(player int) int { return m.game.Strategies(m.roles.Rational[player]) }

func (m maxMin) Payoff(player int, profile []int) *big.Rat {
	whole := slices.Clone(m.prescribed)
	for i, s := range profile {
		whole[m.roles.Rational[i]] = s
	}
	return worstPayoff(m.game, m.roles.Byzantine, m.roles.Rational[player], whole)
}

// worstPayoff overwrites the Byzantine players' entries of scratch.
func worstPayoff(game Game, byzantine []int, player int, scratch []int) *big.Rat {
	var worst *big.Rat
	for range vary(game, scratch, byzantine) {
		if payoff := game.Payoff(player, scratch); worst == nil || less(payoff, worst) {
			worst = payoff
		}
	}
	return worst
}

// worstPayoffs gives the worst case of each of a player's strategies. It
// overwrites that player's and the Byzantine players' entries of scratch.
func worstPayoffs(game Game, byzantine []int, player int, scratch []int) []*big.Rat {
	payoffs := make([]*big.Rat, game.Strategies(player))
	for s := range payoffs {
		scratch[player] = s
		payoffs[s] = worstPayoff(game, byzantine, player, scratch)
	}
	return payoffs
}

func firstBest(payoffs []*big.Rat) int {
	best := 0
	for s, payoff := range payoffs {
		if less(payoffs[best], payoff) {
			best = s
		}
	}
	return best
}

// bestSwitch returns nil if from is a best reply.
func bestSwitch(payoffs []*big.Rat, from int) *Switch {
	to := firstBest(payoffs)
	if !less(payoffs[from], payoffs[to]) {
		return nil
	}
	return &Switch{From: from, To: to, Before: payoffs[from], After: payoffs[to]}
}
