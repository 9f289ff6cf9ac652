package protocol

import "github.com/barsim/barsim/sim"

// Played returns a validator's strategy in the last round, and what it was paid.
func (c *Chain) Played(validator int) (Strategy, Entry) {
	_, s := c.find(validator)
	return s.strategy, c.entry(s)
}

// Replay returns what a validator that is not Byzantine would have been paid in
// the last round, had it alone played another strategy. Every draw stays as it
// was, so only the messages of that validator are carried again.
func (c *Chain) Replay(validator int, strategy Strategy) Entry {
	p, s := c.find(validator)
	checked, signed := c.respond(strategy, c.round.Block, s.arrival)
	return c.round.settle(checked, signed, c.acceptedIf(s, p.Stake, signed))
}

// Repeats reports whether two rounds with the same Kind, Block and acceptance
// are the same round for every validator, so that a replay of one serves both.
// Stage is not covered, since it overrides the proposer's move.
func (c *Chain) Repeats() bool {
	if !c.cohorts || c.partitioned || c.cfg.EmptyAfter > 0 {
		return false
	}
	for _, u := range []*urn{&c.lottery.byzantine, &c.lottery.others} {
		for _, t := range u.tickets {
			if t.holder.proposal != u.tickets[0].holder.proposal {
				return false
			}
		}
	}
	return true
}

func (c *Chain) standing(s *seat) Standing {
	_, blindly := c.respond(Blind, c.round.Block, s.arrival)
	switch {
	case c.acceptedIf(s, s.weight, sim.Never):
		return Accepted
	case c.acceptedIf(s, s.weight, blindly):
		return Pivotal
	}
	return Rejected
}

// acceptedIf reports whether a seat's block is accepted if one member, who holds
// the given stake, signs at another time, or Never.
func (c *Chain) acceptedIf(s *seat, stake Stake, signed sim.Time) bool {
	b := c.ballotOf(s)
	// An earlier endorsement can only help a block, and a later one only hurt it.
	if signed == s.signed || b.accepted == (signed < s.signed) {
		return b.accepted
	}
	had, gets := s.signed < sim.Never, signed < sim.Never
	switch {
	case !c.quorateIf(b.signed, stake, had, gets):
		return false
	case !c.instant:
		return c.anyDecidesIf(s, signed)
	}
	public := !c.private(s)
	return b.audience[b.half] > 0 || b.audience[1-b.half] > 0 && c.quorateIf(b.public, stake, had && public, gets && public)
}

// quorateIf reports whether a receiver has a quorum once one endorsement is moved.
func (c *Chain) quorateIf(held, stake Stake, hadIt, getsIt bool) bool {
	if hadIt {
		held = held.Minus(stake)
	}
	if getsIt {
		held = held.Plus(stake)
	}
	return !held.Less(c.cfg.Quorum)
}

// anyDecidesIf is acceptedIf on a real network. It counts what more receivers
// hold only while the answer is open, and later replays share those counts.
func (c *Chain) anyDecidesIf(s *seat, signed sim.Time) bool {
	b := c.ballotOf(s)
	if b.counted == len(c.seats) && !c.quorateIf(b.most, s.weight, false, true) {
		return false
	}
	for i := range c.seats {
		if i == b.counted {
			c.countNext(b)
		}
		if !b.most.Less(c.cfg.Quorum.Plus(s.weight)) {
			return true
		}
		to := &c.seats[i]
		if !c.canDecide(to) || !c.quorateIf(b.held[i], s.weight, false, true) {
			continue
		}
		delay := sim.Never
		if !c.private(s) || to.half == b.half {
			delay = c.cfg.Network.Delay(c.inbox(to), s.node, to.node)
		}
		if c.quorateIf(b.held[i], s.weight, s.signed+delay < c.cfg.Timeout, signed+delay < c.cfg.Timeout) {
			return true
		}
	}
	return false
}

// Range returns the least and the most that a validator can gain, in one round
// with the given block, by playing one strategy in place of another. It follows
// from the payoff rule alone, whatever the network and the others do.
func (c *Chain) Range(validator int, block Block, from, to Strategy) (least, most float64) {
	if block == NoBlock {
		return 0, 0
	}
	// A block that never arrives makes no difference, so the range includes 0.
	// Otherwise it comes in time for a check, or just before the slot ends.
	for _, arrival := range []sim.Time{0, c.cfg.Timeout - 1} {
		checkedFrom, signedFrom := c.respond(from, block, arrival)
		checkedTo, signedTo := c.respond(to, block, arrival)
		for outcomes := range 8 {
			acceptedFrom, acceptedTo := outcomes&1 != 0, outcomes&2 != 0
			if acceptedTo && !acceptedFrom && signedTo >= signedFrom || acceptedFrom && !acceptedTo && signedFrom >= signedTo {
				continue // only an earlier endorsement turns a rejection into an acceptance
			}
			free := outcomes&4 != 0 && c.cfg.EmptyAfter > 0 // the check of an empty block
			gain := c.Gain(validator,
				settle(checkedFrom && !free, signedFrom < sim.Never, acceptedFrom, block == InvalidBlock),
				settle(checkedTo && !free, signedTo < sim.Never, acceptedTo, block == InvalidBlock))
			least, most = min(least, gain), max(most, gain)
		}
	}
	return least, most
}

// Extremes returns the least and the most that a validator can be paid, for a
// strategy, in one round with the given block.
func (c *Chain) Extremes(validator int, block Block, strategy Strategy) (least, most float64) {
	for outcomes := range 8 {
		checked, endorsed := outcomes&1 != 0 && strategy.checks(), outcomes&2 != 0 && strategy.endorses(block)
		paid := c.Gain(validator, 0, settle(checked, endorsed, outcomes&4 != 0, block == InvalidBlock))
		least, most = min(least, paid), max(most, paid)
	}
	return least, most
}
