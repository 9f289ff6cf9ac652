package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// mostSteps keeps the triangle within the width of a table.
const mostSteps = 40

func basinsCommand(a *app) *cobra.Command {
	var scenario scenarioFlags
	var flags batchFlags
	steps := 10
	cmd := &cobra.Command{
		Use:   "basins SCENARIO...",
		Short: "Show where live play leads from a grid of starting mixes",
		Long: `Start the rational validators at each point of a grid of mixes of honest, blind and abstain,
let them choose as the scenario's "rational" section says, and show where they end.

Each end is checked with the analytic engine, since play that lasts a set number of rounds
need not stop at an equilibrium.`,
		Example: `  barsim basins cold-start
  barsim basins my-chain.yaml --steps 20 --set rational.beliefs=observed --set rational.memory=500`,
		Args: needScenarios,
		RunE: func(cmd *cobra.Command, args []string) error {
			experiments, err := a.load(args, &scenario)
			if err != nil {
				return err
			}
			return a.basins(cmd.Context(), experiments, steps, flags.cores())
		},
	}
	scenario.register(cmd)
	flags.registerJobs(cmd)
	cmd.Flags().Func("steps", "cut each side of the grid into `N` steps (default 10)", countUpTo(&steps, mostSteps, ""))
	return cmd
}

func (a *app) basins(ctx context.Context, experiments []*experiment.Experiment, steps, jobs int) error {
	err := eachCell(ctx, experiments, func(e *experiment.Experiment, _ int, s *scenarios.Scenario) error {
		switch {
		case len(s.Timeline) > 0:
			return badInput(fmt.Errorf("%s: timeline: basins needs conditions that stay the same", e.Name))
		case s.Rational == 0 && len(e.Axes) == 0:
			return badInput(fmt.Errorf("%s: validators.rational: basins needs at least one rational validator", e.Name))
		}
		return nil
	})
	if err != nil {
		return err
	}
	lead := rows.NewLead(experiments, false)
	out := table.NewWriter(a.stdout, a.format, append(lead.Columns(), "start_honest", "start_blind", "start_abstain",
		"settled_honest", "settled_blind", "settled_abstain", "settled_barne", "live_capped"))
	gap := ""
	err = eachCell(ctx, experiments, func(e *experiment.Experiment, cell int, s *scenarios.Scenario) error {
		if s.Rational == 0 {
			return nil
		}
		grid, err := playGrid(ctx, s, min(steps, s.Rational), jobs)
		if err != nil {
			return err
		}
		if a.format == table.Human {
			title := gap + view.Heading(cellTitle(e, e.Values(cell)), s)
			gap = "\n"
			return a.print(title + view.Basins(grid))
		}
		for _, p := range grid {
			row := lead.Values(e, cell, "", s.Setting())
			for _, count := range slices.Concat(p.Start[:], p.End[:]) {
				row = append(row, table.Int(count))
			}
			err = errors.Join(err, out.Write(append(row, table.Bool(p.BARNE), table.Bool(p.Capped))))
		}
		return err
	})
	if err != nil || a.format == table.Human {
		return err
	}
	return out.Flush()
}

// playGrid plays from every point of the grid, by rising abstain and then blind.
func playGrid(ctx context.Context, s *scenarios.Scenario, steps, jobs int) (grid []view.Basin, err error) {
	points := func(yield func(int) bool) {
		for i := range (steps + 1) * (steps + 1) {
			if inside := i/(steps+1)+i%(steps+1) <= steps; inside && !yield(i) {
				return
			}
		}
	}
	err = batch.Ordered(ctx, jobs, points, func(ctx context.Context, i int) (view.Basin, error) {
		b := view.Basin{Row: i / (steps + 1)}
		abstain, leave := s.Rational*b.Row/steps, s.Rational*(b.Row+i%(steps+1))/steps
		b.Start = [3]int{s.Rational - leave, leave - abstain, abstain}
		live, err := scenarios.Play(ctx, s, scenarios.Split(b.Start))
		b.End, b.Capped, b.BARNE = live.Settled, live.Capped, live.BARNE
		return b, err
	}, func(b view.Basin) error {
		grid = append(grid, b)
		return nil
	})
	return grid, err
}
