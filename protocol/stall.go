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
// up, it is "no valid block proposed", unless the Byzantine validators have a veto.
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
	case failed == 0 && !c.hasVeto:
		return "no valid block proposed"
	}
	return [stallReasons]string{
		"Byzantine veto", "partition", "too few taking part", "messages lost", "timeout too short",
	}[commonest]
}

func (c *Chain) whyRejected() int {
	r := &c.round
	// One receiver stands for all in telling lost messages from late ones.
	var receiver *seat
	var reachable, willing Stake
	for i := range c.seats {
		s := &c.seats[i]
		if !s.byzantine && s.cutOff == r.proposer.CutOff {
			reachable = reachable.Plus(s.weight)
		}
		if c.willing(s) {
			willing = willing.Plus(s.weight)
		}
		if receiver == nil && c.canDecide(s) {
			receiver = s
		}
	}
	switch short := receiver == nil || willing.Less(c.cfg.Quorum); {
	case short && c.hasVeto:
		return byzantineVeto
	case short && reachable.Less(c.cfg.Quorum):
		return partition
	case short:
		return tooFew
	case r.Block == TwinBlocks:
		return byzantineVeto // by splitting the vote
	case c.cfg.Network.Drop > 0 && c.undropped(receiver).Less(c.cfg.Quorum):
		return messagesLost
	}
	return timeoutTooShort
}

// willing reports whether a seat would endorse a valid block, given the time.
func (c *Chain) willing(s *seat) bool { return c.reaches(s) && s.strategy.endorses(ValidBlock) }

// undropped returns the stake that a receiver would hold in a slot without end.
func (c *Chain) undropped(receiver *seat) (held Stake) {
	for i := range c.seats {
		if s := &c.seats[i]; c.willing(s) && !c.dropped(s, receiver) {
			held = held.Plus(s.weight)
		}
	}
	return held
}

// dropped reports whether the network lost the proposal on its way to a seat,
// or that seat's endorsement on its way to a receiver.
func (c *Chain) dropped(s, receiver *seat) bool {
	return c.proposalArrives(s) >= sim.Never ||
		s != receiver && c.cfg.Network.Lost(c.inbox(receiver), s.node)
}
