package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/scenarios/experiment"
)

func sweepCommand(a *app) *cobra.Command {
	var scenario scenarioFlags
	var cluster slurmFlags
	job := batchJob{kind: rows.Simulated}
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO... --vary KEY=SPEC...",
		Short: "Simulate a scenario over a grid of values, and map the result",
		Long: `Simulate a scenario at every combination of the values of its axes: those under "sweep"
in its file, and those of --vary. Two axes give a map, and a seed axis gives a summary.

A SPEC is a list (0,0.001,0.01), a range (0..30 or 0..30,step=5) or a log range
(10..10000,points=31,log). "--vary simplex" takes every number of Byzantine and rational validators.

With --slurm the cells run as a job array on a cluster, and a last job merges them into the
folder of --out. The same command again submits only what is missing.`,
		Example: `  barsim sweep my-chain.yaml --vary incentives.fine=10..1000,points=5,log --vary seed=1..20
  barsim sweep fine-vs-traps --out results
  barsim sweep fine-vs-traps --out results --slurm 20 --sbatch=--time=1:00:00`,
		Args: needScenarios,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := cluster.check(job.flags); err != nil {
				return badInput(err)
			}
			if job.experiments, err = a.load(args, &scenario); err != nil {
				return err
			}
			if !slices.ContainsFunc(job.experiments, func(e *experiment.Experiment) bool { return len(e.Axes) > 0 }) {
				if len(scenario.settings()) == 0 {
					return badInput(errors.New("nothing to sweep: add --vary KEY=SPEC, such as --vary incentives.fine=0..100,step=10, or use `barsim run`"))
				}
				a.notice("no axis is left to sweep, so this is a single cell") // as when --set reruns one
			}
			if cluster.shards > 0 {
				return a.submit(cmd.Context(), job, cluster)
			}
			return a.runBatch(cmd.Context(), job)
		},
	}
	scenario.register(cmd)
	registerVary(cmd, &scenario)
	job.flags.register(cmd)
	cluster.register(cmd)
	return cmd
}

func registerVary(cmd *cobra.Command, f *scenarioFlags) {
	cmd.Flags().StringArrayVar(&f.vary, "vary", nil, "add an axis, as `KEY=SPEC`; may be repeated, and the last axis varies fastest")
	_ = cmd.RegisterFlagCompletionFunc("vary", completeKeys) // the flag was just added
}
