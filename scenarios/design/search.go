package design

import (
	"context"
	"math"
	"math/big"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/sim"
)

// Bracket holds one end of a range: Low ≤ end ≤ High. High is +Inf if nothing
// was found to bound it.
type Bracket struct{ Low, High float64 }

// Outcome is what a search could tell.
type Outcome string

// The outcomes.
const (
	// Confirmed: honest is stationary from From.High to To.Low.
	Confirmed Outcome = "confirmed"
	// Refuted: some deviation pays at every value.
	Refuted Outcome = "none"
	// Inconclusive: no value was confirmed before the rounds ran out.
	Inconclusive Outcome = "undecided"
)

// Found is what the simulation says of the range in which honest is stationary.
// All of it holds together, with the scenario's confidence.
type Found struct {
	Outcome Outcome
	// From brackets the value below which blind pays, and To the one above which
	// abstain pays. No fine changes what abstain pays: To is then +Inf if it does
	// not pay, and 0 if it does.
	From, To Bracket
	Rounds   int64
}

// Effort narrows a search. The zero value will do.
type Effort struct {
	// Rounds is the most that one probe plays. If it is 0, it goes by the cost of
	// a round, and is at most the scenario's MaxRounds.
	Rounds int64
	// Only, if set, says which of the scenario's rational validators must stay, as Kept.Stays does.
	Only []bool
}

// mostProbes is how many deviation tests share the error budget: for each of two
// ends, each value at two numbers of Byzantine validators.
const mostProbes = 2 * mostValues * 2

// Search brackets the range on the scenario's own network, by deviation tests
// with no tolerance, at f′ = 0 and at f′ = f. It returns nil if none of the
// validators that must stay takes part in any round.
func Search(ctx context.Context, s *scenarios.Scenario, target Target, effort Effort) (*Found, error) {
	p := &prober{s: s, target: target, effort: effort}
	if p.effort.Rounds == 0 {
		p.effort.Rounds = affordableRounds(s)
	}
	if !p.anyAwake() {
		return nil, nil
	}
	from, to := p.guesses()
	var found Found
	var err error
	if found.To, err = p.upperEnd(ctx, to); err != nil {
		return nil, err
	}
	if found.From = (Bracket{0, math.Inf(1)}); found.To.High > 0 {
		if found.From, err = p.lowerEnd(ctx, from); err != nil {
			return nil, err
		}
	}
	switch found.Rounds = p.rounds; {
	case found.From.Low >= found.To.High: // a deviation pays at each of the two
		found.Outcome = Refuted
	case found.From.High <= found.To.Low && !math.IsInf(found.From.High, 1):
		found.Outcome = Confirmed
	default:
		found.Outcome = Inconclusive
	}
	return &found, nil
}

// affordableRounds keeps a probe to a few seconds, where that leaves it enough rounds to tell anything.
func affordableRounds(s *scenarios.Scenario) int64 {
	const messages, least = 500_000_000, 256
	cost := int64(s.Total)
	if !s.Network.Instant() {
		cost *= cost
	}
	if s.Members != nil {
		cost += 10 * int64(s.Rational) // the replays
	}
	return min(max(messages/cost, least), max(s.Simulation.MaxRounds, s.Simulation.Rounds))
}

type prober struct {
	s      *scenarios.Scenario
	target Target
	effort Effort
	probes uint64
	rounds int64
}

// includes reports whether a validator must stay, when so many are Byzantine.
func (p *prober) includes(byzantine, validator int) bool {
	f, g := p.s.Byzantine, p.s.Rational
	if validator >= f {
		return validator < f+g && (p.effort.Only == nil || p.effort.Only[validator-f])
	}
	return p.effort.Only == nil && validator >= byzantine && validator < byzantine+g
}

func (p *prober) anyAwake() bool {
	for validator := range p.s.Total - p.s.Crashed {
		if p.includes(p.s.Byzantine, validator) {
			return true
		}
	}
	return false
}

// guesses returns where the ideal network has the two ends, for the smallest
// validator that must stay. They only tell the search where to start.
func (p *prober) guesses() (from, to float64) {
	b := newBounds(p.s, p.target)
	var smallest protocol.Stake
	for validator := b.f; validator < b.f+b.g; validator++ {
		if own := b.stake(validator); p.includes(b.f, validator) && (smallest == protocol.Stake{} || own.Less(smallest)) {
			smallest = own
		}
	}
	var found cases
	b.addHonest(&found, smallest, 0, b.f)
	l := b.limitsOf(protocol.Honest, found)
	from, to = 1, 0
	if x := l[protocol.Blind].From; x != nil && x.Sign() > 0 {
		from, _ = x.Float64()
	}
	if x := l[protocol.Abstain].To; x != nil {
		to, _ = x.Float64()
	}
	return from, to
}

// lowerEnd brackets where blind stops paying. It never pays less than honest
// without traps or without a fine, and its gain is linear in both. So it pays
// below a value at which it pays, and not above one at which it does not.
func (p *prober) lowerEnd(ctx context.Context, guess float64) (Bracket, error) {
	top := 1.0
	final := p.target == TrapProbability || p.target.partner(p.s.Incentives).Sign() == 0 // then no fine is ever due at f′ = 0
	if !final {
		top = threeDigits(min(guess*1e6, 1e100))
	}
	b, err := bisect(guess, top, func(x float64) (scenarios.Verdict, error) { return p.verdict(ctx, protocol.Blind, decimal(x)) })
	if final && b.Low == top && p.target == Fine {
		b.Low = math.Inf(1)
	}
	return b, err
}

// upperEnd brackets where abstain starts to pay. It is lowerEnd's mirror, in the
// share of blocks that are no trap.
func (p *prober) upperEnd(ctx context.Context, guess float64) (Bracket, error) {
	if p.target == Fine {
		verdict, err := p.verdict(ctx, protocol.Abstain, new(big.Rat))
		return map[scenarios.Verdict]Bracket{
			scenarios.Deviates: {}, scenarios.Undecided: {0, math.Inf(1)}, scenarios.Stationary: {math.Inf(1), math.Inf(1)},
		}[verdict], err
	}
	rest := func(x float64) *big.Rat { return new(big.Rat).Sub(big.NewRat(1, 1), decimal(min(x, 1))) }
	b, err := bisect(max(1-guess, 1e-3), 1, func(x float64) (scenarios.Verdict, error) { return p.verdict(ctx, protocol.Abstain, rest(x)) })
	low, _ := rest(b.High).Float64()
	high, _ := rest(b.Low).Float64()
	return Bracket{low, high}, err
}

// verdict tests one deviation at one value. It tries first the f′ that is likelier to show a gain.
func (p *prober) verdict(ctx context.Context, deviation protocol.Strategy, value *big.Rat) (scenarios.Verdict, error) {
	counts := []int{0, p.s.Byzantine}
	if p.s.Byzantine == 0 {
		counts = counts[:1]
	} else if deviation == protocol.Abstain {
		counts = []int{p.s.Byzantine, 0}
	}
	verdict := scenarios.Stationary
	for _, byzantine := range counts {
		probe := *p.s
		probe.Timeline, probe.Incentives = nil, p.target.With(p.s.Incentives, value)
		probe.Byzantine, probe.Rational = byzantine, p.s.Byzantine+p.s.Rational-byzantine
		// The value was chosen by earlier probes, so their draws must not be used again.
		p.probes++
		probe.Seed = sim.NewKey(p.s.Seed).Draw(p.probes)
		probe.Simulation = scenarios.Simulation{
			MaxRounds: p.effort.Rounds, Confidence: 1 - (1-p.s.Simulation.Confidence)/mostProbes, Tolerance: new(big.Rat),
		}
		test, err := scenarios.Measure(ctx, &probe, scenarios.Probe{
			Profile: scenarios.Pure(protocol.Honest), Deviations: []protocol.Strategy{deviation},
			Includes: func(validator int) bool { return p.includes(byzantine, validator) },
		})
		if p.rounds += test.Rounds; err != nil || test.Verdict == scenarios.Deviates {
			return test.Verdict, err
		}
		if test.Verdict == scenarios.Undecided {
			verdict = scenarios.Undecided
		}
	}
	return verdict, nil
}
