package design

import (
	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios/internal/runs"
)

// honest returns the limits on honest over all the bounds. Rational validators
// that play honest are like honest ones, so g′ only decides who is asked.
func (b *bounds) honest() limits {
	var found cases
	for _, validator := range b.standIns(b.f, b.f+b.g) {
		b.addHonest(&found, b.stake(validator), 0, b.f)
	}
	if !b.equal() && b.g > 0 {
		// A Byzantine validator is rational while it is among the g after the first f′.
		for validator := range b.f {
			b.addHonest(&found, b.stake(validator), max(0, validator-b.g+1), validator)
		}
	}
	return b.limitsOf(protocol.Honest, found)
}

// addHonest adds the places that bind a validator as f′ goes from one number to
// another. While its situation stays the same its gains are linear in the
// Byzantine stake, so the ends of each such stretch are enough.
func (b *bounds) addHonest(found *cases, own protocol.Stake, from, to int) {
	at := func(byzantine int) place { return b.place(protocol.Honest, byzantine, own, own) }
	for run := range runs.Of(from, to+1, func(f int) bestreply.Situation { return at(f).situation }) {
		found.add(at(run.First))
		found.add(at(run.End - 1))
	}
}

// honestFor returns where one of the scenario's rational validators stays honest at every f′.
func (b *bounds) honestFor(own protocol.Stake) Range {
	var found cases
	b.addHonest(&found, own, 0, b.f)
	return b.limitsOf(protocol.Honest, found).all()
}

// obstacle explains limits that leave no value.
func (b *bounds) obstacle(l limits) Obstacle {
	largest := b.stake(b.f)
	for _, validator := range b.standIns(b.f, b.f+b.g) {
		largest = larger(largest, b.stake(validator))
	}
	toothless := l[protocol.Blind].Empty() && b.target.partner(b.incentives).Sign() == 0
	switch {
	case l[protocol.Abstain].Empty() && b.stakeOf(b.f, b.n).Less(b.quorum):
		return Veto
	case toothless && b.target == Fine:
		return NoTraps
	case toothless:
		return NoFine
	case !b.equal() && !b.honestFor(largest).Empty():
		return SmallStake
	case l[protocol.Abstain].Empty():
		return SmallReward
	}
	return SmallFine
}
