package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/proposal"
)

func proposalCommand(a *app) *cobra.Command {
	var flags scenarioFlags
	cmd := &cobra.Command{
		Use:   "proposal SCENARIO...",
		Short: "Test whether a rational proposer gains by proposing an invalid block",
		Long: `Compare what an invalid and a valid block pay a rational proposer, while the other rational
validators hold to each pure profile of the scenario. The proposer knows its block, and endorses it
or not as pays best. With unequal stakes the gain is the largest among the rational validators.

The analysis is for the ideal network. The simulation stages the same rounds with both blocks on the
scenario's own network: "deviates" means that an invalid block pays, and "stationary" that it does
not, to within the tolerance.`,
		Example: `  barsim proposal verifiers-dilemma
  barsim proposal my-chain.yaml --set incentives.loss=0 --format csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, sources []string) error {
			return a.runStudy(cmd.Context(), sources, &flags, study{answer: answerProposal, columns: []string{
				"profile", "proposes_valid", "valid_payoff", "invalid_payoff", "analytic_gain", "sabotage_gain",
				"verdict", "gain", "gain_low", "gain_high", "rounds",
			}})
		},
	}
	registerStudy(cmd, &flags)
	return cmd
}

// proposalFound is the proposal game under one profile.
type proposalFound struct {
	profile protocol.Strategy
	proposal.Analysis
	measured *proposal.Measurement
}

func answerProposal(ctx context.Context, c *studyCell) error {
	found, others, err := findProposals(ctx, c.Scenario)
	if err != nil {
		return err
	}
	caveats := c.caveat(c.Rational == 0, proposal.ErrNoRational.Error()) +
		c.caveat(others, "the proposal game is played under honest, blind and abstain; the scenario's other profiles are left out") +
		c.idealCaveat("the analysis is")
	if c.rows == nil {
		return c.show(paragraphs(proposalGrid(found), proposalSummary(found), caveats))
	}
	for _, p := range found {
		if err := c.row(p.row()...); err != nil {
			return err
		}
	}
	return nil
}

// findProposals also reports whether the scenario has other profiles than pure ones.
func findProposals(ctx context.Context, s *scenarios.Scenario) (found []proposalFound, others bool, err error) {
	if s.Rational == 0 {
		return nil, false, nil
	}
	pure := []scenarios.Profile{scenarios.Pure(protocol.Honest), scenarios.Pure(protocol.Blind), scenarios.Pure(protocol.Abstain)}
	for _, profile := range s.Simulation.Profiles {
		i := slices.Index(pure, profile)
		if i < 0 {
			others = true
			continue
		}
		p := proposalFound{profile: protocol.Strategy(i)}
		if p.Analysis, err = proposal.Analyse(s, p.profile); err != nil {
			return nil, false, err
		}
		if p.measured, err = proposal.Measure(ctx, s, p.profile); err != nil {
			return nil, false, err
		}
		found = append(found, p)
	}
	return found, others, nil
}

func (p proposalFound) row() []table.Value {
	row := []table.Value{
		table.Text(p.profile.String()), table.Bool(p.Worst.Gain().Sign() <= 0), exactValue(p.Worst.Valid), exactValue(p.Worst.Invalid),
		exactValue(p.Worst.Gain()), exactValue(p.Sabotaged.Gain()),
	}
	if m := p.measured; m != nil {
		row = append(row, table.Text(string(m.Verdict)), table.Float(m.Gain), table.Float(m.Low), table.Float(m.High), table.Int(m.Rounds))
	}
	return row
}

func proposalGrid(found []proposalFound) string {
	if len(found) == 0 {
		return ""
	}
	lines := [][]string{{"profile", "valid pays", "invalid pays", "gain", "verdict", "measured gain", "rounds"}}
	for _, p := range found {
		line := []string{p.profile.String(), exactText(p.Worst.Valid), exactText(p.Worst.Invalid), exactText(p.Worst.Gain())}
		if m := p.measured; m != nil {
			line = append(line, string(m.Verdict), view.Interval(m.Gain, m.Low, m.High), fmt.Sprint(m.Rounds))
		}
		lines = append(lines, line)
	}
	return table.Grid("  ", lines)
}

func proposalSummary(found []proposalFound) (text string) {
	for _, p := range found {
		line := [...]string{"a valid block pays more", "the proposer is indifferent", "an invalid block pays more"}[p.Worst.Gain().Sign()+1]
		if gain := p.Sabotaged.Gain(); gain.Cmp(p.Worst.Gain()) != 0 {
			line += fmt.Sprintf(" at worst; if Byzantine validators endorse invalid blocks, as simulated ones do, the gain is %s", exactText(gain))
		}
		text += table.Wrap("  ", fmt.Sprintf("Under %s, by analysis, %s.", p.profile, line))
	}
	return text
}
