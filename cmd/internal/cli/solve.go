package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/agents/game"
	"github.com/barsim/barsim/cmd/internal/rows"
)

func solveCommand(a *app) *cobra.Command {
	var scenario scenarioFlags
	var norm, export string
	job := batchJob{kind: rows.Solved}
	cmd := &cobra.Command{
		Use:   "solve SCENARIO...",
		Short: "Say which profiles are equilibria, in exact arithmetic and without simulating",
		Long: `Ask the analytic engine whether each profile is a BARNE, and what a validator gains by
leaving it. The answer is exact, and for the ideal network.

--stability adds how far the numbers of Byzantine and rational validators can move before
a profile is no BARNE. It needs equal stakes and pure profiles.`,
		Example: `  barsim solve verifiers-dilemma
  barsim solve my-chain.yaml --stability --norm simplex
  barsim solve my-chain.yaml --vary simplex --format csv`,
		Args: needScenarios,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if cmd.Flags().Changed("norm") && !job.options.Stability {
				return badInput(errors.New("--norm measures the distances of --stability: add that flag too"))
			}
			if job.options.Norm, err = game.ParseNorm(norm); err != nil {
				return badInput(fmt.Errorf("--norm: %w", err))
			}
			if job.experiments, err = a.load(args, &scenario); err != nil {
				return err
			}
			if cmd.Flags().Changed("export-nfg") {
				if err := notAnInput("--export-nfg", export, args); err != nil {
					return err
				}
				if err := a.exportNFG(job.experiments, export); err != nil || export == "-" {
					return err
				}
			}
			if job.options.Stability {
				job.kind = rows.SolvedWithStability
				if err := job.tryFirstCells(cmd.Context()); err != nil {
					return err
				}
			}
			return a.runBatch(cmd.Context(), job)
		},
	}
	scenario.register(cmd)
	registerVary(cmd, &scenario)
	job.flags.register(cmd)
	cmd.Flags().BoolVar(&job.options.Stability, "stability", false, "add the columns breaks_at and globally_stable")
	cmd.Flags().StringVar(&norm, "norm", game.Max.String(), "the distance for --stability: max, euclidean or simplex")
	cmd.Flags().StringVar(&export, "export-nfg", "", "write a small scenario's max-min game to `FILE`, or - for standard output, for Gambit")
	choices(cmd, "norm", game.Max.String(), game.Euclidean.String(), game.Simplex.String())
	return cmd
}

// tryFirstCells finds the scenarios that have no stability, which the loader
// cannot know, before a row is printed or a folder is made.
func (j *batchJob) tryFirstCells(ctx context.Context) error {
	if len(j.experiments) == 1 && j.flags.out == "" {
		return nil // the run itself does that
	}
	var mistakes []error
	for i, e := range j.experiments {
		for cell := range e.Cells {
			if !e.Skips(cell) {
				_, err := j.compute(ctx, i, cell)
				mistakes = append(mistakes, err)
				break
			}
		}
	}
	return errors.Join(mistakes...)
}
