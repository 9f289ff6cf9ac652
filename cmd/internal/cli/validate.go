package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

func validateCommand(a *app) *cobra.Command {
	var scenario scenarioFlags
	var n int
	job := batchJob{kind: rows.Simulated, options: scenarios.Options{SkipLive: true}}
	cmd := &cobra.Command{
		Use:   "validate",
		Short: "Hold the paper's claims, the analytic engine and the simulation against each other",
		Long: `Check the paper's regions and stability claims at every (f, g) of the simplex, for the three
protocols and the three profiles: as the paper states them, as the engine computes them, and
as the simulation measures them.

It covers a two-thirds quorum, and a bare majority of an odd number of validators. It uses two
sets of incentives, one like the paper's and one that makes the thin ε regions visible, unless
--set gives an incentive. --set also takes protocol.quorum and the simulation keys.

The error budget is split over all tests, so the exit status is 1 only for a bug: where the
simulation contradicts the engine. Where the paper's formulas stop holding is listed.`,
		Example: `  barsim validate
  barsim validate --n 100 --out paper            also draws the paper's figures
  barsim validate --n 20 --set incentives.fine=5   outside the paper's assumptions`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if n > 0 {
				scenario.set = append(scenario.set, fmt.Sprint("validators.total=", n))
			}
			v, err := a.newValidation(scenario.settings())
			if err != nil {
				return badInput(err)
			}
			job.experiments, job.sink = v.experiments, v
			if err := a.runBatch(cmd.Context(), job); err != nil {
				return err
			}
			return a.reportValidation(v)
		},
	}
	scenario.register(cmd)
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	job.flags.registerUnsharded(cmd)
	cmd.Flags().Func("n", fmt.Sprintf("use `N` validators (default %d)", defaultValidators), countUpTo(&n, mostValidated, ""))
	return cmd
}

// Add takes a cell's results.
func (v *validation) Add(c rows.Cell) error {
	for i := range c.Results {
		v.audits[c.Experiment].Add(&c.Results[i])
	}
	return nil
}

// Close judges the claims.
func (v *validation) Close() error {
	for _, audit := range v.audits {
		v.findings = append(v.findings, audit.Findings())
	}
	return nil
}

func (a *app) reportValidation(v *validation) error {
	contradictions := 0
	for _, findings := range v.findings {
		for _, f := range findings {
			contradictions += len(f.Contradictions)
		}
	}
	var failure error
	if contradictions > 0 {
		failure = fmt.Errorf("validation failed: the simulation contradicts the analytic engine in %s", table.Count(contradictions, "test"))
	}
	var err error
	if a.format == table.Human {
		err = a.print(v.text(contradictions))
	} else {
		err = table.WriteAll(a.stdout, a.format, validationColumns, v.rows())
	}
	if failure != nil {
		return failure // even if the reader has left
	}
	return err
}

var validationColumns = []string{
	"scenario", "protocol", "profile", "claim", "validators.total", "protocol.quorum", "incentives.reward",
	"incentives.check_cost", "incentives.loss", "incentives.fine", "incentives.trap_probability",
	"cells", "holds", "agree", "undecided", "ties", "disagree", "contradictions", "paper_differs_at",
}

func (v *validation) rows() (all [][]table.Value) {
	for i, findings := range v.findings {
		s := v.corners[i].Setting()
		for _, f := range findings {
			all = append(all, []table.Value{
				table.Text(v.experiments[i].Name), table.Text(string(f.Protocol)), table.Text(f.Profile.String()), table.Text(f.Text),
				table.Int(s.Total), table.Number(s.Quorum), table.Float(s.Reward), table.Float(s.CheckCost), table.Float(s.Loss),
				table.Float(s.Fine), table.Float(s.TrapProbability),
				table.Int(f.Cells), table.Int(f.Holds), table.Int(f.Agree), table.Int(f.Undecided), table.Int(f.Ties),
				table.Int(f.Disagree), table.Int(len(f.Contradictions)), table.Text(firstOf(f.PaperDiffers, len(f.PaperDiffers))),
			})
		}
	}
	return all
}
