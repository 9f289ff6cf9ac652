package proposal

import (
	"context"
	"math"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/betting"
)

// replies are what a proposer can do with its own block: endorse it, or not.
var replies = [...]protocol.Strategy{protocol.Blind, protocol.Abstain}

// Measurement is the largest gain that a rational proposer was seen to have from
// an invalid block. It lies in [Low, High] with the scenario's confidence.
type Measurement struct {
	Verdict         scenarios.Verdict
	Gain, Low, High float64
	// Rounds is the most rounds staged for one proposer, each with both blocks.
	Rounds int64
}

// The rounds before the first look at the interval, and by how much they then grow.
const firstRounds, growth = 64, 4

// Measure stages rounds under a scenario's first conditions, with each kind of
// rational validator as proposer. It returns nil if all of them have crashed.
func Measure(ctx context.Context, s *scenarios.Scenario, others protocol.Strategy) (*Measurement, error) {
	if err := check(s, others); err != nil {
		return nil, err
	}
	cfg := s.Config(s.Teams(scenarios.Pure(others))...)
	chain, err := protocol.NewChain(cfg)
	if err != nil {
		return nil, err
	}
	t := trial{chain: chain, proposers: proposers(s, cfg.Groups, chain)}
	if len(t.proposers) == 0 {
		return nil, nil
	}
	t.alpha = (1 - s.Simulation.Confidence) / float64(len(t.proposers)*len(replies)*len(replies))
	if s.Simulation.Tolerance != nil {
		t.tolerance, _ = s.Simulation.Tolerance.Float64()
	}
	if s.Simulation.Rounds > 0 {
		return t.playTo(ctx, s.Simulation.Rounds)
	}
	for rounds, most := int64(firstRounds), s.Simulation.MaxRounds; ; rounds = min(rounds, math.MaxInt64/growth) * growth {
		m, err := t.playTo(ctx, min(rounds, most))
		if err != nil || m.Verdict != scenarios.Undecided || rounds >= most || rounds > math.MaxInt64/growth {
			return m, err
		}
	}
}

type trial struct {
	chain            *protocol.Chain
	proposers        []*proposer
	alpha, tolerance float64
}

type proposer struct {
	validator int
	reward    float64
	// samples hold what an invalid block pays over a valid one, by the reply to each.
	samples [len(replies)][len(replies)]*betting.Sample
	Measurement
}

// proposers returns one of each kind of rational validator that has not crashed.
func proposers(s *scenarios.Scenario, groups []protocol.Group, chain *protocol.Chain) (all []*proposer) {
	type kind struct {
		stake  protocol.Stake
		region int
		cutOff bool
	}
	seen, first := map[kind]bool{}, 0
	for _, g := range groups {
		if k := (kind{g.Stake, g.Region, g.CutOff}); !g.Byzantine && first < s.Byzantine+s.Rational && !g.Crashed && !seen[k] {
			seen[k], all = true, append(all, newProposer(chain, first))
		}
		first += g.Size
	}
	return all
}

func newProposer(chain *protocol.Chain, validator int) *proposer {
	p := &proposer{validator: validator}
	_, p.reward = chain.Extremes(validator, protocol.ValidBlock, protocol.Blind)
	for i, onInvalid := range replies {
		leastInvalid, mostInvalid := chain.Extremes(validator, protocol.InvalidBlock, onInvalid)
		for j, onValid := range replies {
			leastValid, mostValid := chain.Extremes(validator, protocol.ValidBlock, onValid)
			p.samples[i][j] = betting.NewSample(p.tie(leastInvalid-mostValid), p.tie(mostInvalid-leastValid))
		}
	}
	return p
}

// tie returns 0 for what rounding leaves when loss and fine cancel the reward.
func (p *proposer) tie(gain float64) float64 {
	if math.Abs(gain) < 1e-15*p.reward {
		return 0
	}
	return gain
}

// playTo brings each proposer that is still in doubt up to a number of rounds.
func (t *trial) playTo(ctx context.Context, rounds int64) (*Measurement, error) {
	m := &Measurement{Gain: math.Inf(-1), Low: math.Inf(-1), High: math.Inf(-1), Verdict: scenarios.Undecided}
	for _, p := range t.proposers {
		if p.Rounds == 0 || p.High > t.tolerance {
			if err := t.play(ctx, p, rounds); err != nil {
				return nil, err
			}
		}
		m.Gain, m.Low, m.High, m.Rounds = max(m.Gain, p.Gain), max(m.Low, p.Low), max(m.High, p.High), max(m.Rounds, p.Rounds)
	}
	switch {
	case m.Low > 0:
		m.Verdict = scenarios.Deviates
	case m.High <= t.tolerance:
		m.Verdict = scenarios.Stationary
	}
	return m, nil
}

func (t *trial) play(ctx context.Context, p *proposer, rounds int64) error {
	for ; p.Rounds < rounds; p.Rounds++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		valid, invalid := t.stage(p, protocol.ValidBlock), t.stage(p, protocol.InvalidBlock)
		for i, row := range p.samples {
			for j, sample := range row {
				sample.Add(p.tie(t.chain.Gain(p.validator, valid[j], invalid[i])), 1)
			}
		}
	}
	p.Gain = p.gain((*betting.Sample).Mean)
	p.Low = p.gain(func(s *betting.Sample) float64 { return s.Low(t.alpha / 2) })
	p.High = p.gain(func(s *betting.Sample) float64 { return s.High(t.alpha / 2) })
	return nil
}

// stage plays the proposer's next round with a block, and returns its pay for each reply.
func (t *trial) stage(p *proposer, block protocol.Block) (paid [len(replies)]protocol.Entry) {
	t.chain.Stage(p.Rounds, p.validator, block)
	for i, reply := range replies {
		paid[i] = t.chain.Replay(p.validator, reply)
	}
	return paid
}

// gain is the best reply to an invalid block against the best to a valid one: the
// largest, over the first, of the least difference over the second.
func (p *proposer) gain(of func(*betting.Sample) float64) float64 {
	gain := math.Inf(-1)
	for _, row := range p.samples {
		gain = max(gain, min(of(row[0]), of(row[1])))
	}
	return gain
}
