package deviation

import "github.com/barsim/barsim/protocol"

// A scene is the rounds of one stage that began and ended alike.
type scene struct {
	stage             stage
	kind              protocol.Kind
	invalid, accepted bool
	count             int64
}

const (
	blockTypes = int(protocol.TwinBlocks) + 1
	sceneCount = int(stages) * int(protocol.Kinds) * blockTypes * 2
)

// A tally is how one move's replays came out.
type tally []result

// A result is the rounds of one scene in which a move changed the ledger alike.
type result struct {
	scene    uint8
	from, to protocol.Entry
	count    int64 // unused where rounds repeat: the scene's count serves
}

// note counts the round just played, and replays it for every move. Where rounds
// of one scene are the same round, the first replay serves them all.
func (t *test) note(s stage, o protocol.Outcome) {
	index := ((int(s)*int(protocol.Kinds)+int(o.Kind))*blockTypes + int(o.Block)) * 2
	if o.Accepted {
		index++
	}
	sc := &t.scenes[index]
	if sc.count++; sc.count == 1 {
		*sc = scene{s, o.Kind, o.Block == protocol.InvalidBlock, o.Accepted, 1}
	} else if t.repeats {
		return
	}
	t.replay(uint8(index))
}

func (t *test) replay(scene uint8) {
	var (
		strategy  protocol.Strategy
		paid      protocol.Entry
		validator = -1
	)
	for i := range t.Moves {
		m := &t.Moves[i]
		if m.Validator != validator {
			validator = m.Validator
			strategy, paid = t.chain.Played(validator)
		}
		if m.From[strategy] {
			t.tallies[i].add(scene, paid, t.chain.Replay(validator, m.To))
		}
	}
}

func (t *tally) add(scene uint8, from, to protocol.Entry) {
	for i := range *t {
		if r := &(*t)[i]; r.scene == scene && r.from == from && r.to == to {
			r.count++
			return
		}
	}
	*t = append(*t, result{scene, from, to, 1})
}

// each visits the gains of one move, with their scenes and how often they came up.
func (t *test) each(move int, visit func(sc *scene, gain float64, count int64)) {
	for _, r := range t.tallies[move] {
		sc := &t.scenes[r.scene]
		if t.repeats {
			r.count = sc.count
		}
		visit(sc, t.chain.Gain(t.Moves[move].Validator, r.from, r.to), r.count)
	}
}
