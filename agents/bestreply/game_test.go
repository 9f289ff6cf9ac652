package bestreply_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// smallGame is a game in plain numbers, for a brute force that uses no code of the engine's.
type smallGame struct {
	byzantine                    []int64
	own, honest, blind, abstain  int64
	validators, quorum           int64
	reward, cost, loss, fine, in int64 // one round in `in` is a trap; 0 is none
}

func (g smallGame) total() (byzantine, all int64) {
	for _, stake := range g.byzantine {
		byzantine += stake
	}
	return byzantine, byzantine + g.own + g.honest + g.blind + g.abstain
}

func (g smallGame) paid(s protocol.Strategy, valid bool, endorsers int) *big.Rat {
	_, total := g.total()
	endorses := s == protocol.Blind || s == protocol.Honest && valid
	votes := g.blind
	for i, stake := range g.byzantine {
		votes += stake * int64(endorsers>>i&1)
	}
	if valid {
		votes += g.honest
	}
	var scaled, cost int64
	if endorses {
		votes += g.own
	}
	if votes >= g.quorum && endorses {
		scaled += g.reward
	}
	if votes >= g.quorum && !valid {
		scaled -= g.loss
	}
	if endorses && !valid {
		scaled -= g.fine
	}
	if s == protocol.Honest {
		cost = g.cost
	}
	return big.NewRat(scaled*g.own*g.validators-cost*total, total)
}

// worst tries every set of Byzantine endorsers for each kind of block, with either proposal.
func (g smallGame) worst(s protocol.Strategy) (least *big.Rat) {
	byzantine, total := g.total()
	for onValid := range 1 << len(g.byzantine) {
		for onInvalid := range 1 << len(g.byzantine) {
			for _, proposesValid := range []bool{true, false} {
				invalid := new(big.Rat)
				if g.in > 0 {
					invalid.SetFrac64(total-byzantine, total*g.in)
				}
				if !proposesValid {
					invalid.Add(invalid, big.NewRat(byzantine, total))
				}
				valid := new(big.Rat).Sub(whole(1), invalid)
				paid := valid.Add(valid.Mul(valid, g.paid(s, true, onValid)), invalid.Mul(invalid, g.paid(s, false, onInvalid)))
				if least == nil || paid.Cmp(least) < 0 {
					least = paid
				}
			}
		}
	}
	return least
}

func TestPayoffsAreTheWorstOverAllByzantineBehaviour(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, least, most int64) int64 { return rapid.Int64Range(least, most).Draw(t, name) }
		g := smallGame{
			byzantine: rapid.SliceOfN(rapid.Int64Range(1, 4), 0, 3).Draw(t, "byzantine"),
			own:       draw("own", 1, 4), honest: draw("honest", 0, 6), blind: draw("blind", 0, 6), abstain: draw("abstain", 0, 6),
			validators: draw("validators", 1, 9), reward: draw("reward", 0, 20), cost: draw("cost", 0, 5),
			loss: draw("loss", 0, 30), fine: draw("fine", 0, 20), in: draw("trap", 0, 5),
		}
		byzantine, total := g.total()
		g.quorum = draw("quorum", 1, total)
		units := func(n int64) protocol.Stake { return protocol.Units(uint64(n)) }
		engine := bestreply.Game{
			Validators: int(g.validators), Byzantine: units(byzantine), Rational: units(total - byzantine), Quorum: units(g.quorum),
			Incentives: bestreply.Incentives{Reward: whole(g.reward), CheckCost: whole(g.cost), Loss: whole(g.loss), Fine: whole(g.fine)},
		}
		if g.in > 0 {
			engine.Incentives.TrapProbability = big.NewRat(1, g.in)
		}
		situation := engine.Situation(units(g.own), bestreply.Tally{units(g.honest), units(g.blind), units(g.abstain)})
		for s, got := range engine.Payoffs(units(g.own), situation) {
			if want := g.worst(protocol.Strategy(s)); got.Cmp(want) != 0 {
				t.Fatalf("%s pays %s, want %s", protocol.Strategy(s), got, want)
			}
		}
	})
}

func TestBeliefsAboutAMixAverageThePurePayoffs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 8).Draw(t, "n")
		e := bestreply.Equal{Validators: n, Rational: rapid.IntRange(1, min(n, 6)).Draw(t, "g"), Quorum: rapid.IntRange(1, n).Draw(t, "Q")}
		e.Byzantine = rapid.IntRange(0, n-e.Rational).Draw(t, "f")
		e.Incentives = bestreply.Incentives{Reward: whole(r), CheckCost: whole(c), Loss: whole(loss), Fine: whole(fine), TrapProbability: big.NewRat(1, 7)}
		honest := rapid.IntRange(0, 10).Draw(t, "honest")
		blind := rapid.IntRange(0, 10-honest).Draw(t, "blind")
		mix := bestreply.Mix{float64(honest) / 10, float64(blind) / 10, float64(10-honest-blind) / 10}
		var want [3]float64
		for plays := range int(math.Pow(3, float64(e.Rational-1))) {
			others, odds := bestreply.Counts{}, 1.0
			for range e.Rational - 1 {
				others[plays%3]++
				odds, plays = odds*mix[plays%3], plays/3
			}
			for s, paid := range e.Payoffs(others) {
				x, _ := paid.Float64()
				want[s] += odds * x
			}
		}
		beliefs, err := e.Beliefs(mix)
		if err != nil {
			t.Fatal(err)
		}
		for s, paid := range e.Incentives.Payoffs(beliefs) {
			if got, _ := paid.Float64(); math.Abs(got-want[s]) > 1e-9 {
				t.Fatalf("%s pays %v, want %v", protocol.Strategy(s), got, want[s])
			}
		}
	})
}

func TestAMixIsNotAnalysedWithLossBelowReward(t *testing.T) {
	e := bestreply.Equal{Validators: 4, Rational: 4, Quorum: 3, Incentives: bestreply.Incentives{Reward: whole(10), Loss: whole(9)}}
	if _, err := e.Regret(bestreply.Mix{0.5, 0.5, 0}); !errors.Is(err, bestreply.ErrLossBelowReward) {
		t.Errorf("got error %v", err)
	}
}

func TestOnlyRoundingIsForgivenInAMix(t *testing.T) {
	game := func(f int, loss, fine int64, traps *big.Rat) bestreply.Equal {
		return bestreply.Equal{Validators: 5, Byzantine: f, Rational: 3, Quorum: 4, Incentives: bestreply.Incentives{
			Reward: whole(10), CheckCost: whole(1), Loss: whole(loss), Fine: whole(fine), TrapProbability: traps,
		}}
	}
	// With one Byzantine validator and a loss of 100, the blind share at equilibrium is √(1/18).
	for name, c := range map[string]struct {
		game bestreply.Equal
		mix  bestreply.Mix
		want bool
	}{
		"nine decimals":                {game(1, 100, 0, nil), bestreply.Mix{0.76429774, 0.23570226, 0}, true},
		"three decimals":               {game(1, 100, 0, nil), bestreply.Mix{0.764, 0.236, 0}, false},
		"a huge loss that never comes": {game(0, 1e15, 0, nil), bestreply.Mix{1, 0, 0}, false},
		"a huge fine that is rare":     {game(0, 100, 1e9, big.NewRat(11, 1e10)), bestreply.Mix{0.5, 0.5, 0}, false},
		"an exact tie":                 {game(0, 100, 1e9, big.NewRat(1, 1e9)), bestreply.Mix{0.5, 0.5, 0}, true},
	} {
		if r, err := c.game.Regret(c.mix); err != nil || r.Rounding != c.want {
			t.Errorf("%s: %+v, error %v", name, r, err)
		}
	}
}
