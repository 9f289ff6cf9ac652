package agents

import (
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/sim"
)

// Attack is how Byzantine validators behave.
type Attack uint8

// The attacks. In the last two, Byzantine validators endorse an ally's blocks
// unchecked, and sabotage everyone else's.
const (
	// Sabotage is the paper's: propose invalid blocks, and endorse those alone.
	Sabotage Attack = iota
	// Silent neither proposes nor endorses.
	Silent
	// Equivocate sends two valid blocks to two halves of the validators.
	Equivocate
	// Delay holds a valid block back, so that there is no time to check it.
	Delay
)

// Byzantine is a validator that carries out an attack, whatever it costs.
type Byzantine struct {
	Attack Attack
	// HoldFor is how long the Delay attack keeps its block.
	HoldFor sim.Time
}

// Propose returns the attack's block.
func (b Byzantine) Propose(protocol.Turn) protocol.Proposal {
	switch b.Attack {
	case Silent:
		return protocol.Proposal{Block: protocol.NoBlock}
	case Equivocate:
		return protocol.Proposal{Block: protocol.TwinBlocks}
	case Delay:
		return protocol.Proposal{Delay: b.HoldFor}
	}
	return protocol.Proposal{Block: protocol.InvalidBlock}
}

// Act returns the attack's strategy.
func (b Byzantine) Act(t protocol.Turn) protocol.Strategy {
	switch {
	case b.Attack == Silent:
		return protocol.Abstain
	case b.Attack != Sabotage && t.AllyProposes:
		return protocol.Blind
	}
	return protocol.Sabotage
}

// Steady marks the agent as protocol.Steady.
func (Byzantine) Steady() {}
