package protocol

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/barsim/barsim/sim"
)

func quorumTimeBySorting(arrivals []sim.Time, weights []Stake, quorum Stake, deadline sim.Time) sim.Time {
	order := make([]int, len(arrivals))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(arrivals[i], arrivals[j]) })
	var held Stake
	for _, i := range order {
		if held = held.Plus(weights[i]); !held.Less(quorum) {
			return min(arrivals[i], deadline)
		}
	}
	return deadline
}

func TestQuorumTimeAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, hint := gatherer{equalStakes: rapid.Bool().Draw(t, "equal")}, guess{}
		key := sim.NewKey(rapid.Uint64().Draw(t, "seed"))
		deadline := oneOf(t, "deadline", 1, 40, 1000*ms, sim.Never-1)
		// One guess serves many receivers, however little they have in common.
		for receiver := range uint64(50) {
			k := key.With(receiver)
			arrivals := g.arrivalsFor(k.Below(0, 200))
			weights, total := make([]Stake, len(arrivals)), Units(1)
			from, width := k.Below(1, int(deadline)), 1<<k.Below(2, 61)
			for i := range arrivals {
				k := k.With(uint64(i))
				arrivals[i] = sim.Time(from+k.Below(0, width)) + sim.Never*sim.Time(bit(k.Below(1, 10) == 0))
				if weights[i] = (Stake{1, 1 << 63}); !g.equalStakes {
					weights[i] = Stake{k.Draw(2) % 3, k.Draw(3) | 1}
				}
				total = total.Plus(weights[i])
			}
			quorum := total.portion(k.Draw(3)).Plus(Units(1))
			want := quorumTimeBySorting(arrivals, weights, quorum, deadline)
			if got := g.quorumTime(weights, quorum, hint.window(deadline), deadline); got != want {
				t.Fatalf("receiver %d has a quorum at %d, want %d", receiver, got, want)
			}
			hint.learn(want)
		}
	})
}
