package bestreply_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

func whole(n int64) *big.Rat { return big.NewRat(n, 1) }

// Each amount has a digit of its own, so no two formulas share a value.
const r, c, loss, fine = 10, 1, 1000, 100

func TestPapersPayoffTables(t *testing.T) {
	const accepted, pivotal, rejected = protocol.Accepted, protocol.Pivotal, protocol.Rejected
	cells := []struct {
		fine                   int64
		valid                  bool
		standing               protocol.Standing
		honest, blind, abstain int64
	}{
		{0, true, accepted, r - c, r, 0},
		{0, true, rejected, -c, 0, 0},
		{0, true, pivotal, r - c, r, 0},
		{0, false, accepted, -loss - c, r - loss, -loss},
		{0, false, rejected, -c, 0, 0},
		{0, false, pivotal, -c, r - loss, 0},

		{fine, true, accepted, r - c, r, 0},
		{fine, true, rejected, -c, 0, 0},
		{fine, true, pivotal, r - c, r, 0},
		{fine, false, accepted, -loss - c, r - loss - fine, -loss},
		{fine, false, rejected, -c, -fine, 0},
		{fine, false, pivotal, -c, r - loss - fine, 0},
	}
	for _, cell := range cells {
		in := bestreply.Incentives{Reward: whole(r), CheckCost: whole(c), Loss: whole(loss), Fine: whole(cell.fine)}
		for s, want := range []int64{cell.honest, cell.blind, cell.abstain} {
			strategy := protocol.Strategy(s)
			t.Run(fmt.Sprintf("fine %d valid %t standing %d %s", cell.fine, cell.valid, cell.standing, strategy), func(t *testing.T) {
				if got := in.Payoff(strategy, cell.valid, cell.standing); got.Cmp(whole(want)) != 0 {
					t.Errorf("paid %s, want %d", got, want)
				}
			})
		}
	}
}

func TestLastThreeStrategiesAreDominated(t *testing.T) {
	in := bestreply.Incentives{Reward: whole(r), CheckCost: whole(c), Loss: whole(loss)}
	dominates := func(better, worse protocol.Strategy) bool {
		for _, valid := range []bool{true, false} {
			for standing := range protocol.Rejected + 1 {
				if in.Payoff(better, valid, standing).Cmp(in.Payoff(worse, valid, standing)) < 0 {
					return false
				}
			}
		}
		return true
	}
	if !dominates(protocol.Blind, protocol.CheckEndorse) || !dominates(protocol.Blind, protocol.Sabotage) ||
		!dominates(protocol.Abstain, protocol.CheckAbstain) {
		t.Error("with no fine, blind should dominate check-endorse and sabotage, and abstain check-abstain")
	}
	if dominates(protocol.Honest, protocol.CheckEndorse) {
		t.Error("honest should earn less than check-endorse on an invalid block that is accepted anyway")
	}
}

func TestBestRepliesKeepAnExactTie(t *testing.T) {
	// One block in a thousand is invalid: the expected fine is exactly the cost of a check.
	in := bestreply.Incentives{Reward: whole(10), CheckCost: whole(1), Loss: whole(10000), Fine: whole(1000)}
	var b bestreply.Beliefs
	b.Valid[protocol.Accepted], b.Invalid[protocol.Rejected] = big.NewRat(999, 1000), big.NewRat(1, 1000)
	p := in.Payoffs(b)
	if got := p.Best(); got != [3]bool{true, true, false} {
		t.Errorf("best replies %v of %v, want honest and blind", got, p)
	}
	if gain, to := p.Gain(protocol.Abstain); gain.Cmp(big.NewRat(899, 100)) != 0 || to != protocol.Honest {
		t.Errorf("abstain gains %s by %s, want 8.99 by honest, the first of the tie", gain, to)
	}
}
