package agents

import (
	"math/big"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// Memory is what one validator recalls of its last rounds, a byte for each.
type Memory struct {
	states []uint8 // a ring, once it is full
	oldest int
	counts [2 * standings]int64
}

const standings = 3

// NewMemory returns an empty memory for at least one round.
func NewMemory(rounds int) *Memory { return &Memory{states: make([]uint8, 0, max(rounds, 1))} }

// Observe adds a round, and forgets the oldest if the memory is full.
func (m *Memory) Observe(o protocol.Observation) {
	state := uint8(o.Standing)
	if !o.Valid {
		state += standings
	}
	m.counts[state]++
	if len(m.states) < cap(m.states) {
		m.states = append(m.states, state)
		return
	}
	m.counts[m.states[m.oldest]]--
	m.states[m.oldest] = state
	if m.oldest++; m.oldest == len(m.states) {
		m.oldest = 0
	}
}

// Beliefs returns the frequencies of the six states of a block, or false if the
// validator has seen none.
func (m *Memory) Beliefs() (b bestreply.Beliefs, ok bool) {
	seen := int64(len(m.states))
	for standing := range standings {
		if n := m.counts[standing]; n > 0 {
			b.Valid[standing] = big.NewRat(n, seen)
		}
		if n := m.counts[standings+standing]; n > 0 {
			b.Invalid[standing] = big.NewRat(n, seen)
		}
	}
	return b, seen > 0
}
