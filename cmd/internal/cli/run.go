package cli

import (
	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/rows"
)

func runCommand(a *app) *cobra.Command {
	var scenario scenarioFlags
	var trace string
	job := batchJob{kind: rows.Simulated}
	cmd := &cobra.Command{
		Use:   "run SCENARIO...",
		Short: "Simulate scenarios, and say which strategy profiles are stationary",
		Long: `Simulate scenarios, with the analytic answer beside each measured one.

A SCENARIO is a YAML or JSON file, a folder of them, a name that "barsim examples" lists,
or - for standard input. All are checked before any runs. The cells of their sweeps run on
all cores, and come out in order.

The exit status is 1 if a verdict is not the one under a scenario's "expect".`,
		Example: `  barsim run verifiers-dilemma
  barsim run my-chain.yaml --set incentives.fine=500 --format csv
  barsim run fine-vs-traps --out results     save, draw and report; run again to resume
  barsim run breakdown --trace events.jsonl`,
		Args: needScenarios,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if job.experiments, err = a.load(args, &scenario); err != nil {
				return err
			}
			if cmd.Flags().Changed("trace") {
				if err := notAnInput("--trace", trace, args); err != nil {
					return err
				}
				if err := a.writeTrace(cmd.Context(), job.experiments, trace); err != nil || trace == "-" {
					return err
				}
			}
			return a.runBatch(cmd.Context(), job)
		},
	}
	scenario.register(cmd)
	job.flags.register(cmd)
	cmd.Flags().StringVar(&trace, "trace", "", "write every event of a short run to `FILE`, or - for standard output, as JSON Lines")
	return cmd
}
