package protocol

import "github.com/barsim/barsim/sim"

// Kind is how a round begins.
type Kind uint8

// The kinds of round, and their number.
const (
	RegularRound   Kind = iota // the proposer is not Byzantine
	TrapRound                  // nor here, but it has drawn a trap
	ByzantineRound             // the proposer is Byzantine
	Kinds
)

// What a round's draws are for.
const (
	drawKind uint64 = iota
	drawProposer
	drawTrap
	drawDowntime
	drawAgents
	drawProposals
	drawEndorsements
)

// An urn draws one of some validators, by stake.
type urn struct {
	total   Stake
	tickets []ticket
}

type ticket struct {
	from  Stake // where the group's share of the urn begins
	first int
	group *Group
}

func (u *urn) add(g *Group, first int) {
	u.tickets = append(u.tickets, ticket{u.total, first, g})
	u.total = u.total.Plus(g.Stake.Times(g.Size))
}

func (u *urn) draw(bits uint64) (validator int, group *Group) {
	point := u.total.portion(bits)
	// The step is a mask and not a branch, which would be mispredicted half the time.
	at := 0
	for span := len(u.tickets); span > 1; {
		step := span / 2
		at += step & (bit(point.Less(u.tickets[at+step].from)) - 1)
		span -= step
	}
	t := &u.tickets[at]
	if t.group.Size == 1 {
		return t.first, t.group
	}
	return t.first + point.Minus(t.from).over(t.group.Stake), t.group
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A lottery picks each round's proposer, and whether it lays a trap.
type lottery struct {
	all, byzantine, others urn
	trap                   float64
}

func newLottery(cfg *Config) lottery {
	l := lottery{trap: cfg.Incentives.TrapProbability}
	first := 0
	for i := range cfg.Groups {
		g := &cfg.Groups[i]
		l.all.add(g, first)
		if g.Byzantine {
			l.byzantine.add(g, first)
		} else {
			l.others.add(g, first)
		}
		first += g.Size
	}
	return l
}

func (l *lottery) draw(round sim.Key) (kind Kind, proposer int, group *Group) {
	proposer, group = l.all.draw(round.Draw(drawProposer))
	switch {
	case group.Byzantine:
		kind = ByzantineRound
	case l.trap > 0 && round.Float(drawTrap) < l.trap:
		kind = TrapRound
	}
	return kind, proposer, group
}

// drawSkewed picks the kind first, at the given odds, and then a proposer that
// fits it. A kind that cannot happen is never picked.
func (l *lottery) drawSkewed(round sim.Key, odds *[Kinds]float64) (kind Kind, proposer int, group *Group) {
	from := &l.others
	switch u := round.Float(drawKind); {
	case len(l.others.tickets) == 0 || u < odds[ByzantineRound] && len(l.byzantine.tickets) > 0:
		kind, from = ByzantineRound, &l.byzantine
	case l.trap == 1 || u < odds[ByzantineRound]+odds[TrapRound] && l.trap > 0:
		kind = TrapRound
	}
	proposer, group = from.draw(round.Draw(drawProposer))
	return kind, proposer, group
}

// Odds returns how often Play draws each kind of round.
func (c *Chain) Odds() [Kinds]float64 {
	l := &c.lottery
	others := l.others.total.Float() / c.total.Float()
	return [Kinds]float64{
		RegularRound:   others * (1 - l.trap),
		TrapRound:      others * l.trap,
		ByzantineRound: l.byzantine.total.Float() / c.total.Float(),
	}
}
