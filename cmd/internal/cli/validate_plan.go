package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/barsim/barsim/cmd/internal/claims"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

const (
	defaultValidators = 40
	// mostValidated keeps the maps of all verdicts small. The time grows as n².
	mostValidated = 400
	// validatedRounds decides nearly all but the exact ties, which use up any number.
	validatedRounds = 600_000
)

// The incentives of the protocol with traps; the other two leave some out. In
// both sets the trap rate is just above the paper's bound.
var validatedIncentives = []struct{ name, yaml string }{
	{"paper", "{reward: 10, check_cost: 1, loss: 10000, fine: 100, trap_probability: 0.12}"},
	// At n = 40 the four ε lines lie at f = 1.1, 2, 2.7 and 4.
	{"wide", "{reward: 5, check_cost: 1, loss: 25, fine: 15, trap_probability: 0.42}"},
}

// validatedKeys are the keys that mean something to validate.
var validatedKeys = []string{
	"seed", "validators.total", "protocol.quorum", "incentives.reward", "incentives.check_cost", "incentives.loss", "incentives.fine",
	"incentives.trap_probability", "simulation.max_rounds", "simulation.rounds", "simulation.confidence", "simulation.tolerance",
}

// validation is one whole simplex for each set of incentives, quorum and protocol.
type validation struct {
	experiments []*experiment.Experiment
	corners     []*scenarios.Scenario // of each simplex, at f = g = 0
	audits      []*claims.Audit
	findings    [][]claims.Finding
	tests       int
	confidence  float64 // of all tests together
}

// chosenKeys returns the keys that flags and environment set, if validate can honour them all.
func chosenKeys(set, environ []string) (chosen []string, err error) {
	for _, key := range experiment.Keys() {
		variable := "BARSIM_" + strings.ToUpper(strings.ReplaceAll(key.Name, ".", "_")) + "="
		if !slices.ContainsFunc(environ, func(e string) bool { return strings.HasPrefix(strings.ToUpper(e), variable) }) &&
			!slices.ContainsFunc(set, func(s string) bool {
				name, _, _ := strings.Cut(s, "=")
				return strings.EqualFold(strings.TrimSpace(name), key.Name)
			}) {
			continue
		}
		if !slices.Contains(validatedKeys, key.Name) {
			return nil, fmt.Errorf("%s: validate covers every f and g of the paper's game, and takes only %s", key.Name, strings.Join(validatedKeys, ", "))
		}
		chosen = append(chosen, key.Name)
	}
	return chosen, nil
}

// A simplex is what is validated for each of the three protocols.
type simplex struct {
	name string
	*scenarios.Scenario
}

// simplexes reads the user's settings through the loader, on top of each set of incentives.
func (a *app) simplexes(set []string) (all []simplex, err error) {
	chosen, err := chosenKeys(set, a.environ)
	if err != nil {
		return nil, err
	}
	sets := validatedIncentives
	if slices.ContainsFunc(chosen, func(key string) bool { return strings.HasPrefix(key, "incentives.") }) {
		sets = []struct{ name, yaml string }{{"chosen", sets[0].yaml}}
	}
	for _, incentives := range sets {
		text := fmt.Sprintf("validators: {total: %d, rational: rest}\nincentives: %s\nsimulation: {max_rounds: %d}\n",
			defaultValidators, incentives.yaml, validatedRounds)
		loaded, err := experiment.Parse("validate", []byte(text), experiment.Options{Set: set, Environ: a.environ})
		if err != nil {
			return nil, err
		}
		a.noticeAll(loaded)
		s, err := loaded[0].Scenario(0)
		if err != nil {
			return nil, err
		}
		if s.Total > mostValidated {
			return nil, fmt.Errorf("validators.total: %d is more than the %d that validate takes", s.Total, mostValidated)
		}
		all = append(all, simplex{incentives.name, s})
		if !slices.Contains(chosen, "protocol.quorum") {
			majority := *s
			majority.Total |= 1
			majority.Quorum = protocol.Units(uint64(majority.Total+1) / 2)
			all = append(all, simplex{incentives.name + "-majority", &majority})
		}
	}
	return all, nil
}

func (a *app) newValidation(set []string) (*validation, error) {
	all, err := a.simplexes(set)
	if err != nil {
		return nil, err
	}
	protocols := []claims.Protocol{claims.Base, claims.Fines, claims.Traps}
	v := &validation{confidence: all[0].Simulation.Confidence}
	for _, s := range all {
		v.tests += len(protocols) * int(protocol.Candidates) * s.Total * (s.Total + 1) / 2
	}
	for _, s := range all {
		for _, p := range protocols {
			if err := v.addSimplex(s, p); err != nil {
				return nil, err
			}
		}
	}
	return v, nil
}

func (v *validation) addSimplex(s simplex, p claims.Protocol) error {
	in, sim := s.Incentives, s.Simulation
	fine, traps, rounds := in.Fine.RatString(), in.TrapProbability.RatString(), "max_rounds"
	if p != claims.Traps {
		traps = "0"
	}
	if p == claims.Base {
		fine = "0"
	}
	if sim.Rounds > 0 {
		rounds = "rounds"
	}
	text := fmt.Sprintf(`name: %s-%s
seed: %d
validators: {total: %d}
protocol: {quorum: %s}
incentives: {reward: %s, check_cost: %s, loss: %s, fine: %s, trap_probability: %s}
simulation: {%s: %d, confidence: %s, tolerance: %s}
sweep: {simplex: true}
`, s.name, p, s.Seed, s.Total, s.Quorum.Int(), in.Reward.RatString(), in.CheckCost.RatString(), in.Loss.RatString(), fine, traps,
		rounds, cmp.Or(sim.Rounds, sim.MaxRounds), table.Float(1-(1-v.confidence)/float64(v.tests)), sim.Tolerance.RatString())
	loaded, err := experiment.Parse("validate", []byte(text), experiment.Options{})
	if err != nil {
		return err
	}
	corner, err := loaded[0].Scenario(0)
	if err != nil {
		return err
	}
	game, _ := corner.Equal()
	tolerance, _ := sim.Tolerance.Float64()
	v.experiments, v.corners = append(v.experiments, loaded[0]), append(v.corners, corner)
	v.audits = append(v.audits, claims.NewAudit(p, game, tolerance))
	return nil
}
