package equilibria

import (
	"fmt"
	"math/big"
	"slices"
	"sort"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// MaxListed is the most pure equilibria that Pure rechecks one by one. Of more,
// it rechecks the first and the last of each family for every blind count.
const MaxListed = 5_000_000

// Pure returns every pure equilibrium among the rational validators, in disjoint
// families: each symmetric one alone, and then the splits. Arithmetic is exact,
// so every regret is 0. An error means that the recheck of one failed.
//
// A validator's situation changes at a few thresholds, in the number who endorse
// valid blocks and in the number who are blind. Those cut all splits into at
// most a hundred or so regions, and one look at each settles it.
func Pure(e bestreply.Equal) ([]Family, error) {
	if e.Rational == 0 {
		return nil, nil
	}
	r := replies{e, e.Game(), map[bestreply.Situation][protocol.Candidates]bool{}}
	var families []Family
	blindSpans := regions(e, protocol.Blind)
	for _, endorsing := range regions(e, protocol.Honest) {
		for _, blind := range blindSpans {
			if f, ok := r.family(endorsing, blind); ok {
				f.InvalidAccepted = InvalidAccepted(&r.game, protocol.Units(uint64(blind.first)))
				families = append(families, f)
			}
		}
	}
	families = fold(families)
	return families, r.recheck(families)
}

// Count returns how many equilibria the families hold.
func Count(families []Family) (count int64) {
	for _, f := range families {
		count += f.Size()
	}
	return count
}

// span is the whole numbers from first to last.
type span struct{ first, last int }

// spans cuts 0..last before each of the given numbers.
func spans(cuts []int, last int) (all []span) {
	cuts = append(slices.Clone(cuts), last+1)
	slices.Sort(cuts)
	first := 0
	for _, cut := range cuts {
		if first < cut && cut <= last+1 {
			all, first = append(all, span{first, cut - 1}), cut
		}
	}
	return all
}

// against returns the others, when so many play s and the rest abstain.
func against(e bestreply.Equal, s protocol.Strategy, count int) (others bestreply.Counts) {
	others[s], others[protocol.Abstain] = count, e.Rational-1-count
	return others
}

// thresholds returns the numbers of others on s at which a validator's situation
// changes. Endorsements only ever raise a standing, so it never changes back.
func thresholds(e bestreply.Equal, s protocol.Strategy) (cuts []int) {
	for from := 0; ; {
		before := e.Situation(against(e, s, from))
		from += sort.Search(e.Rational-from, func(i int) bool { return e.Situation(against(e, s, from+i)) != before })
		if from == e.Rational {
			return cuts
		}
		cuts = append(cuts, from)
	}
}

// regions cuts the numbers of validators on s where the situation changes for one
// outside them or for one among them, and sets none and all apart.
func regions(e bestreply.Equal, s protocol.Strategy) []span {
	cuts := []int{1, e.Rational}
	for _, cut := range thresholds(e, s) {
		cuts = append(cuts, cut, cut+1)
	}
	return spans(cuts, e.Rational)
}

// replies remembers the best replies in each situation.
type replies struct {
	equal bestreply.Equal
	game  bestreply.Game
	known map[bestreply.Situation][protocol.Candidates]bool
}

func (r *replies) isBest(s protocol.Strategy, at bestreply.Situation) bool {
	best, ok := r.known[at]
	if !ok {
		best = r.game.Payoffs(protocol.Units(1), at).Best()
		r.known[at] = best
	}
	return best[s]
}

// family returns the equilibria of one region: its splits in which nobody plays
// a strategy that is no best reply there.
func (r *replies) family(endorsing, blind span) (Family, bool) {
	g := r.equal.Rational
	f := Family{
		Rational: g,
		Least:    bestreply.Counts{0, blind.first, g - endorsing.last},
		Most:     bestreply.Counts{g, blind.last, g - endorsing.first},
	}
	seen := func(s protocol.Strategy, others int) bestreply.Situation {
		return r.equal.Situation(against(r.equal, s, min(max(others, 0), g-1)))
	}
	// What a validator on each strategy adds to the two numbers itself.
	for s, own := range [...]struct{ endorsing, blind int }{{1, 0}, {1, 1}, {0, 0}} {
		at := bestreply.Situation{
			Valid:   seen(protocol.Honest, endorsing.first-own.endorsing).Valid,
			Invalid: seen(protocol.Blind, blind.first-own.blind).Invalid,
		}
		if !r.isBest(protocol.Strategy(s), at) {
			f.Most[s] = 0
		}
	}
	return f.tighten()
}

// recheck puts the results to the definition, with no use of regions.
func (r *replies) recheck(families []Family) error {
	listed := Count(families) <= MaxListed
	for _, f := range families {
		members := f.ends
		if listed {
			members = f.All()
		}
		for counts := range members {
			for s := range protocol.Candidates {
				others := counts
				if others[s]--; others[s] >= 0 && !r.isBest(s, r.equal.Situation(others)) {
					return fmt.Errorf("the split %v failed its recheck: %s is no best reply", counts, s)
				}
			}
		}
	}
	return nil
}

// InvalidAccepted returns the share of rounds that accept an invalid block, when
// so much rational stake plays blind and the Byzantine validators sabotage.
func InvalidAccepted(g *bestreply.Game, blind protocol.Stake) (share float64) {
	if g.Situation(protocol.Stake{}, bestreply.Tally{protocol.Blind: blind}).Invalid[1] == protocol.Accepted {
		share, _ = InvalidShare(g).Float64()
	}
	return share
}

// InvalidShare returns the share of rounds whose block is invalid, when the
// Byzantine validators sabotage.
func InvalidShare(g *bestreply.Game) *big.Rat {
	// It is what a blind validator of mean stake pays when the fine is 1 and
	// nothing else is paid. The whole stake is the mean of a single validator.
	probe := *g
	probe.Validators = 1
	probe.Incentives = bestreply.Incentives{Fine: big.NewRat(1, 1), TrapProbability: g.Incentives.TrapProbability}
	paid := probe.Payoffs(g.Byzantine.Plus(g.Rational).Plus(g.Honest), bestreply.Situation{})[protocol.Blind]
	return paid.Neg(paid)
}
