package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"regexp"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios/design"
	"github.com/barsim/barsim/scenarios/experiment"
)

type designFlags struct {
	scenarioFlags
	batch        batchFlags
	question     design.Question
	searchRounds int
	// searching is called before each search on the simulation.
	searching func()
}

func designCommand(a *app) *cobra.Command {
	var f designFlags
	cmd := &cobra.Command{
		Use:   "design SCENARIO...",
		Short: "Find the least trap probability, or fine, that keeps validators honest",
		Long: `Find the range of trap probabilities, or of fines, in which honest is an equilibrium at every
number of Byzantine and rational validators up to the scenario's. The answer is exact for the
ideal network, stake included, and stands beside the paper's sufficient bound.

With unequal stakes, small validators may not be worth keeping, or impossible to keep: --keep asks
for a share of the rational stake. With latency, faults or another adversary, a search on the
simulation adds a bracket for each end of the range, at the scenario's confidence.`,
		Example: `  barsim design my-chain.yaml
  barsim design my-chain.yaml --for fine --set incentives.trap_probability=1%
  barsim design my-chain.yaml --keep 95%
  barsim design my-chain.yaml --vary incentives.fine=100,1000,10000 --format csv`,
		Args: needScenarios,
		RunE: func(cmd *cobra.Command, args []string) error { return a.runDesign(cmd.Context(), args, &f) },
	}
	f.register(cmd)
	registerVary(cmd, &f.scenarioFlags)
	f.batch.registerJobs(cmd)
	flags := cmd.Flags()
	flags.Func("for", "the `KEY` to choose: trap_probability (default) or fine", f.setTarget)
	flags.Func("keep", "also find the range that keeps this `SHARE` of the rational stake honest, as in 99% or 0.99", f.setKeep)
	flags.BoolVar(&f.question.NoSearch, "no-search", false, "give the exact answer alone, whatever the network")
	flags.Func("search-rounds", "play at most `N` rounds in each probe of the search (default: by the cost of a round)",
		countUpTo(&f.searchRounds, math.MaxInt32, ""))
	choices(cmd, "for", design.TrapProbability.String(), design.Fine.String())
	for _, name := range []string{"keep", "search-rounds"} {
		choices(cmd, name)
	}
	return cmd
}

func (f *designFlags) setTarget(text string) error {
	for _, target := range []design.Target{design.TrapProbability, design.Fine} {
		if strings.TrimPrefix(strings.ToLower(text), "incentives.") == target.String() {
			f.question.Target = target
			return nil
		}
	}
	return errors.New("expected trap_probability or fine")
}

// designShare leaves out what big.Rat would read otherwise than a person does, such as 010/20.
var designShare = regexp.MustCompile(`^(\d*\.?\d+([eE]-?\d\d?)?|[1-9]\d*/[1-9]\d*)(%?)$`)

func (f *designFlags) setKeep(text string) error {
	if parts := designShare.FindStringSubmatch(text); parts != nil {
		share, ok := new(big.Rat).SetString(parts[1])
		if ok && parts[3] == "%" {
			share.Quo(share, big.NewRat(100, 1))
		}
		if ok && share.Sign() > 0 && share.Cmp(big.NewRat(1, 1)) <= 0 {
			f.question.Keep = share
			return nil
		}
	}
	return errors.New("expected a share above 0 and at most 1, as in 99%, 0.99 or 2/3")
}

// designCell is a cell, and then the advice for each of its phases.
type designCell struct {
	experiment *experiment.Experiment
	number     int
	phases     []designPhase
}

func (a *app) runDesign(ctx context.Context, sources []string, f *designFlags) error {
	experiments, err := a.load(sources, &f.scenarioFlags)
	if err != nil {
		return err
	}
	f.question.SearchRounds = int64(f.searchRounds)
	f.searching = sync.OnceFunc(func() {
		a.notice("searching on the simulation, which takes seconds a cell, or minutes on a large network; --no-search skips it")
	})
	var out designOutput = &designText{app: a, target: f.question.Target}
	if a.format != table.Human {
		out = newDesignRows(a, experiments, f.question.Target)
	}
	for _, e := range experiments {
		for _, axis := range e.Axes {
			if axis.Key == "incentives."+f.question.Target.String() && axis.Len() > 1 {
				a.notice(fmt.Sprintf("%s sweeps %s, which design chooses itself, so answers repeat along that axis", e.Name, axis.Key))
			}
		}
	}
	err = batch.Ordered(ctx, f.batch.cores(), designCells(experiments), f.advise, out.add)
	return cmp.Or(err, out.close())
}

type designOutput interface {
	add(designCell) error
	close() error
}

func designCells(experiments []*experiment.Experiment) iter.Seq[designCell] {
	return func(yield func(designCell) bool) {
		for _, e := range experiments {
			for cell := range e.Cells {
				if !e.Skips(cell) && !yield(designCell{experiment: e, number: cell}) {
					return
				}
			}
		}
	}
}

func (f *designFlags) advise(ctx context.Context, c designCell) (designCell, error) {
	s, err := c.experiment.Scenario(c.number)
	if err != nil {
		return c, badInput(err)
	}
	for number, phase := range s.Phases() {
		p := designPhase{scenario: phase, phase: phaseOf(s, number)}
		if !p.scenario.Ideal() && !f.question.NoSearch && phase.Rational > 0 {
			f.searching()
		}
		if p.Advice, err = design.Advise(ctx, phase, f.question); err != nil {
			return c, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", studyTitle(c.experiment, c.number), err))
		}
		c.phases = append(c.phases, p)
	}
	return c, nil
}
