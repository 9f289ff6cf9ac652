package experiment

import (
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/number"
	"github.com/barsim/barsim/sim"
)

// roster is the validators of a cell, in their order.
type roster struct {
	size     int
	members  []scenarios.Member // nil if they are all alike
	before   []protocol.Stake   // the stake before each place, and then the total
	occupied []bool             // by region
}

// rosterID is everything about a cell that its roster depends on.
type rosterID struct {
	of       *Experiment
	size     int
	exponent float64
	order    string
	seed     uint64
}

const (
	memberBytes = 64
	// shuffleLabel keeps the order's draws apart from those of any round.
	shuffleLabel = 1<<63 | 0x6f72646572
	// zipfTop is the largest generated stake. It is well within number.Pow's precision.
	zipfTop = 1e12
)

func (e *Experiment) hasStakes() bool { return e.members != nil || e.base[keyGenerator] != nil }

func (e *Experiment) roster(s *settings) (roster, error) {
	id := rosterID{of: e, size: int(s.count(keyTotal)), exponent: s.float(keyExponent)}
	if !e.hasStakes() && e.regions.Regions == nil {
		return roster{size: id.size}, nil
	}
	bytes := (id.size+4)*memberBytes + len(e.regions.Regions)
	listedID := id
	if id.order = s.word(keyOrder); id.order == "shuffled" {
		id.seed = s[keySeed].whole
	}
	return e.made.rosters.get(id, bytes, func() (roster, error) {
		listed, err := e.made.lists.get(listedID, bytes, func() ([]scenarios.Member, error) { return e.list(listedID) })
		if err != nil {
			return roster{}, err
		}
		return newRoster(reorder(listed, id), len(e.regions.Regions)), nil
	})
}

// list returns the validators in their listed order, each in its region.
func (e *Experiment) list(id rosterID) ([]scenarios.Member, error) {
	members := e.members
	if members == nil {
		members = make([]scenarios.Member, id.size)
		for i := range members {
			members[i].Stake = protocol.Units(1)
			if e.hasStakes() {
				members[i].Stake = protocol.Units(uint64(max(1, math.Round(zipfTop/number.Pow(float64(i+1), id.exponent)))))
			}
		}
	}
	if e.regions.Regions == nil || e.placed {
		return members, nil
	}
	members = slices.Clone(members)
	return members, e.place(members)
}

func (e *Experiment) place(members []scenarios.Member) error {
	v := e.base[keyPlacement]
	if v == nil {
		for i := range members {
			members[i].Region = i % len(e.regions.Regions)
		}
		return nil
	}
	regions, err := e.findRegions(v)
	if err != nil {
		return err
	}
	if v.portions != nil {
		return placeInBlocks(members, regions, v.portions)
	}
	for i := range members {
		members[i].Region = regions[i%len(regions)]
	}
	return nil
}

// placeInBlocks gives each region a run of validators. The ends of the runs are
// rounded, not their lengths, so that no validator is left over.
func placeInBlocks(members []scenarios.Member, regions []int, portions []scalar) error {
	total := big.NewRat(int64(len(members)), 1)
	sizes, rest, open := make([]*big.Rat, len(portions)), new(big.Rat).Set(total), false
	for i, p := range portions {
		switch sizes[i] = p.number; {
		case p.text == wordRest:
			sizes[i], open = rest, true
			continue
		case p.share:
			sizes[i] = new(big.Rat).Mul(p.number, total)
		}
		rest.Sub(rest, sizes[i])
	}
	if rest.Sign() < 0 || rest.Sign() > 0 && !open {
		return keyError(keyPlacement, "places %s validators, but there are %d; make them add up, or give one region the rest",
			number.Format(rest.Sub(total, rest)), len(members))
	}
	next, end := 0, new(big.Rat)
	for i, size := range sizes {
		for last := int(number.Floor(end.Add(end, size)).Int64()); next < last; next++ {
			members[next].Region = regions[i]
		}
	}
	return nil
}

// reorder puts validators in the order of their roles. Equal stakes stay as listed.
func reorder(listed []scenarios.Member, id rosterID) []scenarios.Member {
	if id.order == "listed" {
		return listed
	}
	places := make([]int32, len(listed))
	if id.order == "shuffled" {
		sim.NewKey(id.seed).With(shuffleLabel).Shuffle(places)
	} else {
		sortByStake(places, listed, id.order == "largest-first")
	}
	members := make([]scenarios.Member, len(listed))
	for i, from := range places {
		members[i] = listed[from]
	}
	return members
}

func sortByStake(places []int32, listed []scenarios.Member, falling bool) {
	for i := range places {
		places[i] = int32(i)
	}
	slices.SortFunc(places, func(i, j int32) int {
		switch a, b := listed[i].Stake, listed[j].Stake; {
		case a == b:
			return int(i - j)
		case a.Less(b) == falling:
			return 1
		}
		return -1
	})
}

func newRoster(members []scenarios.Member, regions int) roster {
	r := roster{size: len(members)}
	if regions == 0 && !slices.ContainsFunc(members, func(m scenarios.Member) bool { return m.Stake != protocol.Units(1) }) {
		return r
	}
	r.members, r.before, r.occupied = members, make([]protocol.Stake, len(members)+1), make([]bool, max(regions, 1))
	for i, m := range members {
		r.before[i+1], r.occupied[m.Region] = r.before[i].Plus(m.Stake), true
	}
	return r
}

// stake sums the stake of the validators in [from, to).
func (r *roster) stake(from, to int) protocol.Stake {
	if r.members == nil {
		return protocol.Units(uint64(to - from))
	}
	return r.before[to].Minus(r.before[from])
}

// portion returns a share of all stake, rounded down.
func (r *roster) portion(share *big.Rat) protocol.Stake {
	units := r.stake(0, r.size).Int()
	stake, _ := protocol.NewStake(units.Quo(units.Mul(units, share.Num()), share.Denom())) // no more than the total
	return stake
}

// next returns how many validators a count or a share takes, from a place on.
// If there are too few for it, that is more than there are.
func (r *roster) next(v *setting, from int) int {
	from = min(from, r.size)
	left := r.size - from
	switch {
	case v.number == nil:
		return left
	case !v.share:
		return int(v.whole)
	}
	budget := r.portion(v.number)
	if r.stake(from, r.size).Less(budget) {
		return max(left+1, int(v.float*float64(r.size)))
	}
	return sort.Search(left, func(n int) bool { return budget.Less(r.stake(from, from+n+1)) })
}

// last returns how many validators a count or a share takes from the end.
func (r *roster) last(v *setting) int {
	if !v.share {
		return int(v.whole)
	}
	budget := r.portion(v.number)
	return sort.Search(r.size, func(n int) bool { return budget.Less(r.stake(r.size-n-1, r.size)) })
}
