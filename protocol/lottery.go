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
	from   Stake // where the party's share of the urn begins
	holder *party
}

func (u *urn) add(p *party) {
	u.tickets = append(u.tickets, ticket{u.total, p})
	u.total = u.total.Plus(p.Stake.Times(p.Size))
}

func (u *urn) draw(bits uint64) (validator int, holder *party) {
	point := u.total.portion(bits)
	// The step is a mask and not a branch, which would be mispredicted half the time.
	at := 0
	for span := len(u.tickets); span > 1; {
		step := span / 2
		at += step & (bit(point.Less(u.tickets[at+step].from)) - 1)
		span -= step
	}
	t := &u.tickets[at]
	if t.holder.Size == 1 {
		return t.holder.first, t.holder
	}
	return t.holder.first + point.Minus(t.from).over(t.holder.Stake), t.holder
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

func newLottery(parties []party, trap float64) lottery {
	l := lottery{trap: trap}
	for i := range parties {
		p := &parties[i]
		l.all.add(p)
		if p.Byzantine {
			l.byzantine.add(p)
		} else {
			l.others.add(p)
		}
	}
	return l
}

func (l *lottery) draw(round sim.Key) (kind Kind, proposer int, holder *party) {
	proposer, holder = l.all.draw(round.Draw(drawProposer))
	switch {
	case holder.Byzantine:
		kind = ByzantineRound
	case l.trap > 0 && round.Float(drawTrap) < l.trap:
		kind = TrapRound
	}
	return kind, proposer, holder
}

// drawSkewed picks the kind first, at the given odds, and then a proposer that
// fits it. A kind that cannot happen is never picked.
func (l *lottery) drawSkewed(round sim.Key, odds *[Kinds]float64) (kind Kind, proposer int, holder *party) {
	from := &l.others
	switch u := round.Float(drawKind); {
	case len(l.others.tickets) == 0 || u < odds[ByzantineRound] && len(l.byzantine.tickets) > 0:
		kind, from = ByzantineRound, &l.byzantine
	case l.trap == 1 || u < odds[ByzantineRound]+odds[TrapRound] && l.trap > 0:
		kind = TrapRound
	}
	proposer, holder = from.draw(round.Draw(drawProposer))
	return kind, proposer, holder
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
