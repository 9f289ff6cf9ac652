package protocol

import (
	"sort"

	"github.com/barsim/barsim/sim"
)

// A seat is one validator, or a cohort of neighbours that always act alike.
type seat struct {
	node   sim.Node // of the first member
	size   int
	weight Stake // of all members
	group  *Group
	// habit is a steady agent's strategy when an ally does not propose, and does.
	habit    [2]Strategy
	steady   bool
	decides  bool // its decision accepts a block
	observer Observer
	ledger   entries

	// The round in play.
	down     bool
	strategy Strategy
	arrival  sim.Time // of the proposal
	checked  bool
	signed   sim.Time // Never if it does not endorse
}

func (s *seat) half() int {
	if s.group.SecondHalf && !s.group.Byzantine {
		return 1
	}
	return 0
}

// seatValidators lays out the seats. Cohorts need an instant network that
// treats all their members alike, and agents that never differ.
func (c *Chain) seatValidators() {
	cfg := &c.cfg
	c.cohorts = cfg.Network.Instant() && cfg.Downtime == 0 && cfg.Trace == nil
	allByzantine := true
	for _, g := range cfg.Groups {
		_, steady := g.Agent.(Steady)
		_, observes := g.Agent.(Observer)
		c.cohorts = c.cohorts && steady && !observes
		c.observed = c.observed || observes
		c.partitioned = c.partitioned || g.CutOff != cfg.Groups[0].CutOff
		allByzantine = allByzantine && g.Byzantine
	}
	if !c.cohorts {
		c.seats = make([]seat, 0, c.validators)
	}
	first := 0
	for i := range cfg.Groups {
		g := &cfg.Groups[i]
		s := seat{node: sim.Node{ID: uint32(first), Region: uint32(g.Region)}, group: g}
		s.decides = allByzantine || !g.Byzantine
		s.observer, _ = g.Agent.(Observer)
		if _, s.steady = g.Agent.(Steady); s.steady {
			s.habit = [2]Strategy{g.Agent.Act(Turn{}), g.Agent.Act(Turn{AllyProposes: g.Byzantine})}
		}
		c.firsts = append(c.firsts, first)
		c.addSeats(s)
		first += g.Size
	}
}

func (c *Chain) addSeats(s seat) {
	g := s.group
	if !c.cohorts {
		s.size, s.weight = 1, g.Stake
		for range g.Size {
			c.seats = append(c.seats, s)
			s.node.ID++
		}
		return
	}
	if n := len(c.seats); n == 0 || !c.seats[n-1].like(&s) {
		c.seats = append(c.seats, s)
	}
	last := &c.seats[len(c.seats)-1]
	last.size += g.Size
	last.weight = last.weight.Plus(g.Stake.Times(g.Size))
}

func (s *seat) like(t *seat) bool {
	a, b := s.group, t.group
	return s.habit == t.habit && a.Byzantine == b.Byzantine && a.Crashed == b.Crashed &&
		a.CutOff == b.CutOff && a.SecondHalf == b.SecondHalf
}

func (c *Chain) seatOf(validator int) *seat {
	if !c.cohorts {
		return &c.seats[validator]
	}
	after := sort.Search(len(c.seats), func(i int) bool { return int(c.seats[i].node.ID) > validator })
	return &c.seats[after-1]
}

func (c *Chain) groupOf(validator int) *Group {
	if !c.cohorts {
		return c.seats[validator].group
	}
	return &c.cfg.Groups[sort.SearchInts(c.firsts, validator+1)-1]
}
