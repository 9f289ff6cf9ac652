package protocol

import (
	"math/bits"

	"github.com/barsim/barsim/sim"
)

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
	// guide holds, for the top bits of a draw, the first ticket that it can pick.
	// With several entries for each ticket, that is nearly always the one.
	guide []int32
	shift uint
}

// A ticket is a party's share of an urn.
type ticket struct {
	from, to Stake
	holder   *party
}

func (u *urn) add(p *party) {
	from := u.total
	u.total = from.Plus(p.Stake.Times(p.Size))
	u.tickets = append(u.tickets, ticket{from, u.total, p})
}

// seal makes the guide, after the last add.
func (u *urn) seal() {
	if len(u.tickets) == 0 {
		return
	}
	guideBits := min(bits.Len(uint(len(u.tickets)))+4, 18)
	u.guide, u.shift = make([]int32, 1<<guideBits), uint(64-guideBits)
	for i := 1; i < len(u.guide); i++ {
		u.guide[i] = u.search(u.guide[i-1], u.total.portion(uint64(i)<<u.shift))
	}
}

func (u *urn) search(at int32, point Stake) int32 {
	for !point.Less(u.tickets[at].to) {
		at++
	}
	return at
}

func (u *urn) draw(draw uint64) (validator int, holder *party) {
	point := u.total.portion(draw)
	t := &u.tickets[u.search(u.guide[draw>>(u.shift&63)], point)]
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
	l.all.tickets, l.others.tickets = make([]ticket, 0, len(parties)), make([]ticket, 0, len(parties))
	for i := range parties {
		p := &parties[i]
		l.all.add(p)
		if p.Byzantine {
			l.byzantine.add(p)
		} else {
			l.others.add(p)
		}
	}
	l.all.seal()
	l.byzantine.seal()
	l.others.seal()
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
