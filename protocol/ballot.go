package protocol

import "github.com/barsim/barsim/sim"

// A ballot is the endorsements of one block in the round in play.
type ballot struct {
	half     int
	accepted bool
	// signed is the stake that endorsed, and public the part of it that was sent
	// to everyone: all, but for the Byzantine endorsements of a twin block.
	signed, public Stake

	// On an instant network every receiver of one half holds the same.
	prompt, promptPublic Stake  // of the above, what needed no time for a check
	audience             [2]int // how many validators of each half can decide

	// On a real network: the public endorsements, then the others.
	messages    []sim.Message
	weights     []Stake
	publicCount int
	position    []int32 // of each seat's own endorsement, or -1
	// held is what each seat holds when the slot ends, worked out on demand for
	// the first `counted` seats. most is the largest so far.
	held    []Stake
	counted int
	most    Stake
}

// Whether a seat signs for a ballot, and whether only that ballot's half hears of it.
func (c *Chain) signs(s *seat, half int) (signs, private bool) {
	twin := c.round.Block == TwinBlocks
	private = twin && s.group.Byzantine
	return s.signed < sim.Never && (!twin || private || s.half() == half), private
}

func (c *Chain) canDecide(s *seat) bool { return s.decides && c.reaches(s) }

// collect sums the signatures, and on a real network lines up their messages.
func (c *Chain) collect(b *ballot, half int) {
	var signed, public, prompt, promptPublic Stake
	b.half, b.audience = half, [2]int{}
	for i := range c.seats {
		s := &c.seats[i]
		if c.canDecide(s) {
			b.audience[s.half()] += s.size
		}
		signs, private := c.signs(s, half)
		if !signs {
			continue
		}
		early := s.weight
		if s.signed != c.round.departs {
			early = Stake{}
		}
		signed, prompt = signed.Plus(s.weight), prompt.Plus(early)
		if !private {
			public, promptPublic = public.Plus(s.weight), promptPublic.Plus(early)
		}
	}
	b.signed, b.public, b.prompt, b.promptPublic = signed, public, prompt, promptPublic
	if !c.instant {
		c.lineUp(b)
	}
}

func (c *Chain) lineUp(b *ballot) {
	if n := len(c.seats); b.position == nil {
		b.position, b.held = make([]int32, n), make([]Stake, n)
		b.messages, b.weights = make([]sim.Message, 0, n), make([]Stake, 0, n)
	}
	b.messages, b.weights, b.counted, b.most = b.messages[:0], b.weights[:0], 0, Stake{}
	add := func(wantPrivate bool) {
		for i := range c.seats {
			s := &c.seats[i]
			if signs, private := c.signs(s, b.half); signs && private == wantPrivate {
				b.position[i] = int32(len(b.messages))
				b.messages = append(b.messages, sim.Message{From: s.node, Sent: s.signed})
				b.weights = append(b.weights, s.weight)
			} else if !wantPrivate {
				b.position[i] = -1
			}
		}
	}
	add(false)
	b.publicCount = len(b.messages)
	if b.signed != b.public {
		add(true)
	}
}

// count finds whether the block is accepted and, in a timed round, when each
// validator decides.
func (c *Chain) count(b *ballot) {
	switch {
	case b.signed.Less(c.cfg.Quorum):
	case c.instant:
		c.countInstant(b)
	default:
		for b.counted < len(c.seats) && (c.round.timed || !b.accepted) {
			c.countNext(b, c.round.timed)
			b.accepted = !b.most.Less(c.cfg.Quorum)
		}
	}
}

// heardBy returns the stake whose endorsements are sent to one half, and how
// much of it signed the moment the block left.
func (b *ballot) heardBy(half int) (all, prompt Stake) {
	if half == b.half {
		return b.signed, b.prompt
	}
	return b.public, b.promptPublic
}

func (c *Chain) countInstant(b *ballot) {
	for half, audience := range b.audience {
		all, prompt := b.heardBy(half)
		if audience == 0 || all.Less(c.cfg.Quorum) {
			continue
		}
		b.accepted = true
		if !c.round.timed {
			return
		}
		at := c.round.departs
		if prompt.Less(c.cfg.Quorum) {
			at += c.cfg.CheckTime
		}
		c.record.Commits.add(at, int64(audience))
	}
}

func (c *Chain) inbox(s *seat) sim.Key {
	return c.round.key.With(drawEndorsements).With(uint64(s.node.ID))
}

// countNext delivers a ballot's endorsements to the next seat in line.
func (c *Chain) countNext(b *ballot, timed bool) {
	i := b.counted
	s := &c.seats[i]
	b.counted++
	b.held[i] = Stake{}
	if !c.canDecide(s) {
		return
	}
	messages, own := b.messages, int(b.position[i])
	if s.half() != b.half {
		messages = messages[:b.publicCount]
	}
	if own >= len(messages) {
		own = -1
	}
	arrivals := c.gather.arrivalsFor(len(messages))
	c.cfg.Network.Deliver(c.inbox(s), messages, s.node, own, arrivals)
	if timed {
		var at sim.Time
		sent, _ := b.heardBy(s.half())
		if b.held[i], at = c.gather.quorumTime(b.weights, sent, c.cfg.Quorum, c.cfg.Timeout); at < sim.Never {
			c.record.Commits.add(at, 1)
		}
		c.record.Messages += int64(len(messages))
	} else {
		b.held[i] = heldBefore(arrivals, b.weights, c.cfg.Timeout)
	}
	if b.most.Less(b.held[i]) {
		b.most = b.held[i]
	}
}
