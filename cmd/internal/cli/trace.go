package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// mostEvents bounds a trace to a few gigabytes.
const mostEvents = 20_000_000

var traceColumns = []string{"scenario", "cell", "profile", "round", "level", "time_ns", "event", "validator", "from", "block", "kind"}

// tracedProfiles is one profile, with no name, where no validator is ever rational.
func tracedProfiles(s *scenarios.Scenario) (profiles []scenarios.Profile, named bool) {
	for _, phase := range s.Phases() {
		if phase.Rational > 0 {
			return s.Simulation.Profiles, true
		}
	}
	return []scenarios.Profile{{}}, false
}

// checkTrace refuses a trace that would be too long, before any of it is written.
func (a *app) checkTrace(ctx context.Context, experiments []*experiment.Experiment) error {
	events, cut := 0.0, false
	err := eachCell(ctx, experiments, func(e *experiment.Experiment, _ int, s *scenarios.Scenario) error {
		profiles, _ := tracedProfiles(s)
		for phase := range s.Phases() {
			events += float64(len(profiles)) * float64(s.TraceRounds(phase)) * float64(s.Total+2) * float64(s.Total+2)
		}
		if cut = cut || s.Simulation.Rounds == 0; events > mostEvents {
			return badInput(fmt.Errorf("--trace: with %s the trace could pass the limit of %d events, since a round has about n² of them; "+
				"use fewer validators, cells or simulation.rounds", e.Name, mostEvents))
		}
		return nil
	})
	if err == nil && cut {
		a.notice("the trace holds only the first rounds of a run; set simulation.rounds to trace a whole one")
	}
	return err
}

// writeTrace saves every event of the experiments' first rounds as JSON Lines.
func (a *app) writeTrace(ctx context.Context, experiments []*experiment.Experiment, path string) (err error) {
	if err := a.checkTrace(ctx, experiments); err != nil {
		return err
	}
	target := a.stdout
	if path != "-" {
		file, createErr := os.Create(path)
		if createErr != nil {
			return badInput(fmt.Errorf("--trace: %w", createErr))
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		target = file
	}
	out := table.NewWriter(target, table.JSONL, traceColumns)
	err = eachCell(ctx, experiments, func(e *experiment.Experiment, cell int, s *scenarios.Scenario) error {
		profiles, named := tracedProfiles(s)
		for _, p := range profiles {
			lead := []table.Value{table.Text(e.Name), table.Int(cell), {}}
			if named {
				lead[2] = table.Text(p.String())
			}
			if err := scenarios.Trace(ctx, s, p, func(event protocol.Event) error { return out.Write(traceRow(lead, event)) }); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func traceRow(lead []table.Value, e protocol.Event) []table.Value {
	block := [...]string{protocol.ValidBlock: "valid", protocol.InvalidBlock: "invalid", protocol.NoBlock: "none", protocol.TwinBlocks: "twin"}[e.Block]
	if e.Block == protocol.TwinBlocks {
		block = fmt.Sprint(block, "-", e.Half+1)
	}
	kind := [...]string{protocol.RegularRound: "regular", protocol.TrapRound: "trap", protocol.ByzantineRound: "byzantine"}[e.Kind]
	return append(lead, table.Int(e.Round), table.Int(e.Level), table.Int(e.Time), table.Text(string(e.Type)),
		table.Int(e.Validator), table.Int(e.From), table.Text(block), table.Text(kind))
}
