package deviation

import "github.com/barsim/barsim/protocol"

// A span is the least and the most that a move can gain in one round.
type span struct{ least, most float64 }

// prepare sets the odds at which rounds are sampled beside the chain. Half are
// the chain's own, so no weight exceeds 2. The other half goes by how much each
// kind of round can move the mean, so a rare trap with a huge fine is seen often.
func (t *test) prepare() {
	t.tallies = make([]tally, len(t.Moves))
	t.blocks[protocol.TrapRound] = protocol.InvalidBlock
	for _, g := range t.Config.Groups {
		if g.Byzantine {
			t.blocks[protocol.ByzantineRound] = g.Agent.Propose(protocol.Turn{AllyProposes: true}).Block
			break
		}
	}
	natural := t.chain.Odds()
	t.odds = [stages][protocol.Kinds]float64{natural, natural}
	var sway [protocol.Kinds]float64
	t.spans = make([][protocol.Kinds]span, len(t.Moves))
	for i := range t.Moves {
		for kind, odds := range natural {
			if odds > 0 {
				t.spans[i][kind] = t.span(&t.Moves[i], t.blocks[kind])
				sway[kind] = max(sway[kind], odds*(t.spans[i][kind].most-t.spans[i][kind].least))
			}
		}
	}
	if total := sway[0] + sway[1] + sway[2]; total > 0 {
		for kind := range sway {
			t.odds[beside][kind] = (natural[kind] + sway[kind]/total) / 2
		}
	}
}

func (t *test) span(m *Move, block protocol.Block) (s span) {
	for from := range protocol.Candidates {
		if m.From[from] && block != protocol.NoBlock {
			least, most := t.chain.Range(m.Validator, block, from, m.To)
			s = span{min(s.least, least), max(s.most, most)}
		}
	}
	return s
}

// weight makes a gain in one stage an unbiased estimate of the gain on the chain.
func (t *test) weight(s stage, kind protocol.Kind) float64 {
	if t.odds[s][kind] == 0 {
		return 0
	}
	return t.odds[onChain][kind] / t.odds[s][kind]
}

// bounds returns the span of a move's weighted gains in one stage.
func (t *test) bounds(move int, s stage) (least, most float64) {
	for kind := range protocol.Kinds {
		w, span := t.weight(s, kind), t.spans[move][kind]
		least, most = min(least, w*span.least), max(most, w*span.most)
	}
	return least, most
}

// pooled is the weight of a round among those of both stages. Averages are
// divided by the sum of these, so what never varies is estimated exactly.
func (t *test) pooled(kind protocol.Kind) float64 {
	if t.rounds[beside] == 0 {
		return 1
	}
	drawn := float64(t.rounds[onChain])*t.odds[onChain][kind] + float64(t.rounds[beside])*t.odds[beside][kind]
	return t.odds[onChain][kind] / drawn
}

// estimate returns a move's mean gain, or 0 if no round counted.
func (t *test) estimate(move int) float64 {
	// Summing offsets from one of the gains keeps rounding out of a constant.
	var first, offset, weights float64
	t.each(move, func(sc *scene, gain float64, count int64) {
		if weights == 0 {
			first = gain
		}
		w := t.pooled(sc.kind) * float64(count)
		offset, weights = offset+w*(gain-first), weights+w
	})
	if weights == 0 {
		return 0
	}
	return first + offset/weights
}

func (t *test) acceptance() (valid, invalid float64) {
	var weights float64
	for _, sc := range t.scenes {
		if sc.count == 0 {
			continue
		}
		w := t.pooled(sc.kind) * float64(sc.count)
		weights += w
		if sc.accepted && sc.invalid {
			invalid += w
		} else if sc.accepted {
			valid += w
		}
	}
	if weights == 0 {
		return 0, 0
	}
	return valid / weights, invalid / weights
}
