package protocol

import "github.com/barsim/barsim/sim"

// Why a valid block was not accepted, from the most basic cause to the least.
const (
	byzantineVeto = iota
	partition
	tooFew
	messagesLost
	timeoutTooShort
	stallReasons
)

// Stall says why the chain is stalled, or is empty if it is not. It is stalled
// if most rounds that should have accepted a valid block did not, and the
// reason is the commonest among them: "Byzantine veto", "partition", "too few
// taking part", "messages lost" or "timeout too short". If no such round came
// up, only a veto or "no valid block proposed", where none ever can be, is a stall.
func (c *Chain) Stall() string {
	r := &c.record
	commonest, failed := 0, int64(0)
	for reason, count := range r.stalls {
		failed += count
		if count > r.stalls[commonest] {
			commonest = reason
		}
	}
	switch {
	case r.Rounds == 0 || r.ValidAccepted > 0 && failed <= r.ValidAccepted:
		return ""
	case failed == 0 && !c.hasVeto && c.Odds()[RegularRound] == 0:
		return "no valid block proposed"
	case failed == 0 && !c.hasVeto:
		return ""
	}
	return [stallReasons]string{
		"Byzantine veto", "partition", "too few taking part", "messages lost", "timeout too short",
	}[commonest]
}

func (c *Chain) whyRejected() int {
	r := &c.round
	var reachable, willing Stake
	var byHalf [2]Stake // who would endorse each of twin blocks
	audience := false
	for i := range c.seats {
		s := &c.seats[i]
		if !s.byzantine && s.cutOff == r.proposer.CutOff {
			reachable = reachable.Plus(s.weight)
		}
		if c.willing(s) {
			willing = willing.Plus(s.weight)
		}
		for half := range r.blocks() {
			if c.willing(s) && c.offered(s, half) {
				byHalf[half] = byHalf[half].Plus(s.weight)
			}
		}
		audience = audience || c.canDecide(s)
	}
	switch short := !audience || willing.Less(c.cfg.Quorum); {
	case short && c.hasVeto:
		return byzantineVeto
	case short && reachable.Less(c.cfg.Quorum):
		return partition
	case short:
		return tooFew
	case byHalf[0].Less(c.cfg.Quorum) && byHalf[1].Less(c.cfg.Quorum):
		return byzantineVeto // by splitting the vote
	case c.cfg.Network.Drop > 0 && !c.decidesGivenTime():
		return messagesLost
	}
	return timeoutTooShort
}

// willing reports whether a seat would endorse a valid block, given the time.
func (c *Chain) willing(s *seat) bool { return c.reaches(s) && s.strategy.endorses(ValidBlock) }

// decidesGivenTime reports whether some validator would hold a quorum in a slot without end.
func (c *Chain) decidesGivenTime() bool {
	for half := range c.round.blocks() {
		senders, sent := c.senders[:0], Stake{}
		for i := range c.seats {
			if s := &c.seats[i]; c.willing(s) && c.offered(s, half) && c.proposalArrives(s) < sim.Never {
				senders, sent = append(senders, s), sent.Plus(s.weight)
			}
		}
		c.senders = senders
		for i := 0; i < len(c.seats) && !sent.Less(c.cfg.Quorum); i++ {
			if to := &c.seats[i]; c.canDecide(to) && c.keepsQuorum(to, half, sent) {
				return true
			}
		}
	}
	return false
}

// keepsQuorum reports whether enough of the stake that c.senders hold gets through to a seat.
func (c *Chain) keepsQuorum(to *seat, half uint8, sent Stake) bool {
	inbox := c.inbox(to)
	for _, s := range c.senders {
		if c.private(s) && to.half != half || s != to && c.cfg.Network.Lost(inbox, s.node) {
			if sent = sent.Minus(s.weight); sent.Less(c.cfg.Quorum) {
				return false
			}
		}
	}
	return true
}
