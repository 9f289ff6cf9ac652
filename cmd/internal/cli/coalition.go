package cli

import (
	"context"
	"fmt"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/agents/equilibria"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios/coalition"
)

func coalitionCommand(a *app) *cobra.Command {
	var flags scenarioFlags
	var size int
	cmd := &cobra.Command{
		Use:   "coalition SCENARIO...",
		Short: "Test honesty against coalitions: BAR-strong equilibrium and the shared check",
		Long: `Test whether honest is a BAR-strong equilibrium, with a witness for each condition that fails:

  1. no Byzantine move lowers the payoff of a validator that keeps to the protocol
  2. whatever the Byzantine validators do, no rational ones all gain by a joint move

Then weigh a coalition whose members share one check: what each saves, what the member who checks
gains by betraying the others for incentives.accuser_share of their fines, and the discount factor
from which a repeated coalition survives. The saving and that gain are also simulated.

All of it is for the ideal network, and needs equal stakes.`,
		Example: `  barsim coalition verifiers-dilemma
  barsim coalition my-chain.yaml --size 10 --set incentives.accuser_share=50%`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, sources []string) error {
			if cmd.Flags().Changed("size") && size < 2 {
				return badInput(fmt.Errorf("--size: a coalition needs at least 2 members, not %d", size))
			}
			return a.runStudy(cmd.Context(), sources, &flags, study{
				answer: func(ctx context.Context, c *studyCell) error { return answerCoalition(ctx, c, size) },
				columns: []string{
					"bar_strong", "immune", "immunity_witness", "resists_coalitions", "coalition_witness",
					"size", "accuser_share", "saving", "betrayal_gain", "breaks", "survives_from", "breaking_sizes", "invalid_blocks",
					"measured_saving", "saving_low", "saving_high", "measured_betrayal_gain", "betrayal_gain_low", "betrayal_gain_high", "rounds",
				},
			})
		},
	}
	registerStudy(cmd, &flags)
	cmd.Flags().IntVar(&size, "size", 0, "how many members `K` share a check (default: all rational validators)")
	choices(cmd, "size")
	return cmd
}

// coalitionFound is the answer for one cell.
type coalitionFound struct {
	harm      *equilibria.Harm
	deviation *equilibria.Coalition
	// size is 0 if there are too few rational validators, and then the rest is unset.
	size         int
	accuserShare *big.Rat
	shared       coalition.SharedCheck
	breaking     []coalition.Sizes
	measured     coalition.Measurement
}

// answerCoalition takes a size of 0 for all rational validators.
func answerCoalition(ctx context.Context, c *studyCell, size int) error {
	e, equal := c.Equal()
	switch {
	case !equal:
		return badInput(coalition.ErrUnequalStakes)
	case size > c.Rational && c.alone:
		return badInput(fmt.Errorf("--size: %d is more than the %s", size, table.Count(c.Rational, "rational validator")))
	case size == 0:
		size = max(c.Rational, 2)
	}
	var found coalitionFound
	found.harm, found.deviation = equilibria.Strong(e)
	if size <= c.Rational {
		if err := found.shareCheck(ctx, c, size); err != nil {
			return err
		}
	}
	caveats := c.caveat(size > c.Rational, fmt.Sprintf("the shared check is left out where fewer than %d validators are rational", size)) +
		c.caveat(found.size > 0 && found.shared.Breaks() && found.shared.Occasions.Sign() == 0,
			"with no Byzantine validator and no trap, no block is invalid, so the chance to betray never comes") +
		c.idealCaveat("the analysis and the simulation are")
	if c.rows == nil {
		return c.show(paragraphs(found.strongText(), found.sharedText(), caveats))
	}
	return c.row(found.row()...)
}

func (found *coalitionFound) shareCheck(ctx context.Context, c *studyCell, size int) (err error) {
	if found.size, found.accuserShare = size, c.AccuserShare; c.AccuserShare == nil {
		found.accuserShare = new(big.Rat)
	}
	if found.shared, err = coalition.Analyse(c.Scenario, size); err != nil {
		return err
	}
	if found.breaking, err = coalition.BreakingSizes(c.Scenario); err != nil {
		return err
	}
	found.measured, err = coalition.Measure(ctx, c.Scenario, size)
	return err
}

func (found *coalitionFound) row() []table.Value {
	row := []table.Value{
		table.Bool(found.harm == nil && found.deviation == nil),
		table.Bool(found.harm == nil), table.Text(harmWitness(found.harm)),
		table.Bool(found.deviation == nil), table.Text(coalitionWitness(found.deviation)),
	}
	if found.size == 0 {
		return row
	}
	shared := found.shared
	row = append(row, table.Int(found.size), exactValue(found.accuserShare), exactValue(shared.Saving), exactValue(shared.Betrayal),
		table.Bool(shared.Breaks()), exactValue(shared.SurvivesFrom()), table.Text(sizesText(found.breaking)), exactValue(shared.Occasions))
	for _, e := range []coalition.Estimate{found.measured.Saving, found.measured.Betrayal} {
		row = append(row, table.Float(e.Mean), table.Float(e.Low), table.Float(e.High))
	}
	return append(row, table.Int(found.measured.Rounds))
}
