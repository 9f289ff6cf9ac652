// Package deviation measures what one validator gains by leaving a profile. It
// plays rounds, replays each with that validator's strategy changed, and
// compares the ledger's entries.
//
// It is the analytic engine's independent witness, and must never import it.
package deviation

import (
	"context"
	"fmt"

	"github.com/barsim/barsim/protocol"
)

// Move is one deviation by one validator.
type Move struct {
	Validator int
	// From is the strategies that it leaves. Rounds in which it plays another do
	// not count, so that the gain is the one it sees once it knows its role.
	From [protocol.Candidates]bool
	To   protocol.Strategy
}

// Plan is a test of whether any of some moves pays.
type Plan struct {
	Config protocol.Config
	Moves  []Move
	// Opening is how many rounds are played on the chain before any verdict. If
	// none follows, rounds are sampled beside the chain up to MaxRounds in all,
	// with the rare kinds that matter drawn more often and weighted down.
	Opening, MaxRounds int64
	// Alpha is the chance that the interval may miss the largest gain.
	Alpha     float64
	Tolerance float64
}

// Report is what a test found.
type Report struct {
	// Gain estimates the largest gain, which is that of Best and lies in [Low, High].
	Gain, Low, High float64
	Best            Move
	// Deviates and Stationary are the verdict: undecided if neither is true.
	Deviates, Stationary bool
	Rounds               int64
	// ValidAccepted and InvalidAccepted are shares of all rounds.
	ValidAccepted, InvalidAccepted float64
	// Chain is as the opening left it.
	Chain *protocol.Chain
}

type test struct {
	Plan
	chain   *protocol.Chain
	tallies []tally
	// blocks is what the proposer of each kind of round sends, if it is not down.
	blocks  [protocol.Kinds]protocol.Block
	odds    [stages][protocol.Kinds]float64
	rounds  [stages]int64
	scenes  [sceneCount]scene
	repeats bool
	judge
}

// A test has two stages: rounds on the chain, and rounds sampled beside it.
type stage uint8

const (
	onChain stage = iota
	beside
	stages
)

// Run plays the rounds of a plan. With no moves, it plays the opening alone.
func Run(ctx context.Context, plan Plan) (Report, error) {
	chain, err := protocol.NewChain(plan.Config)
	if err != nil {
		return Report{}, err
	}
	t := &test{Plan: plan, chain: chain, repeats: chain.Repeats()}
	t.prepare()
	if err := t.play(ctx, onChain, plan.Opening); err != nil {
		return Report{}, err
	}
	var r Report
	for len(t.Moves) > 0 {
		played := t.rounds[onChain] + t.rounds[beside]
		if last := played >= t.MaxRounds; last || t.decisive() {
			if r = t.interval(); last || r.Deviates || r.Stationary {
				break
			}
		}
		// Looking costs no coverage, but it does cost time, so looks grow apart.
		if err := t.play(ctx, beside, min(played/4+1, t.MaxRounds-played)); err != nil {
			return Report{}, err
		}
	}
	if t.escaped != nil {
		return Report{}, fmt.Errorf("the deviation test cannot be trusted: %w", t.escaped)
	}
	r.Rounds, r.Chain = t.rounds[onChain]+t.rounds[beside], chain
	r.ValidAccepted, r.InvalidAccepted = t.acceptance()
	return r, nil
}

func (t *test) play(ctx context.Context, s stage, rounds int64) error {
	// Cohorts make rounds too short to ask the context after each.
	batch := int64(1)
	if t.repeats {
		batch = 1 << 14
	}
	for rounds > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		for range min(batch, rounds) {
			if s == onChain {
				t.note(s, t.chain.Play())
			} else {
				t.note(s, t.chain.Sample(t.rounds[s], &t.odds[s]))
			}
			t.rounds[s]++
		}
		rounds -= batch
	}
	return nil
}
