package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/agents/equilibria"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

func equilibriaCommand(a *app) *cobra.Command {
	var flags scenarioFlags
	cmd := &cobra.Command{
		Use:   "equilibria SCENARIO...",
		Short: "List every equilibrium: pure, split and mixed",
		Long: `List every equilibrium among the rational validators, on the ideal network:

  pure    all play one of honest, blind and abstain
  split   so many play each
  mixed   each draws its strategy with the same probabilities, anew every round

The table folds like splits into one line; csv and jsonl give a row for each. A continuum of mixes
is one range. Splits and mixes need equal stakes, and mixes need loss ≥ reward.`,
		Example: `  barsim equilibria verifiers-dilemma
  barsim equilibria my-chain.yaml --set incentives.fine=1000 --format csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, sources []string) error {
			return a.runStudy(cmd.Context(), sources, &flags, study{answer: answerEquilibria, columns: []string{
				"kind", "honest", "blind", "abstain", "regret", "invalid_accepted", "profile", "left_out",
				"honest_min", "honest_max", "blind_min", "blind_max", "abstain_min", "abstain_max",
			}})
		},
	}
	registerStudy(cmd, &flags)
	return cmd
}

// equilibriaFound is the equilibria of one cell.
type equilibriaFound struct {
	families []equilibria.Family
	mixtures []equilibria.Mixture
	// leftOut is the kinds that were not looked for, and why says why.
	leftOut, why string
}

func answerEquilibria(ctx context.Context, c *studyCell) error {
	found, err := findEquilibria(c.Scenario)
	if err != nil {
		return err
	}
	caveats := c.caveat(c.Rational == 0, "with no rational validator there is no equilibrium to look for") +
		c.caveat(found.why != "", found.why) +
		c.caveat(c.Rational > 0 && len(found.families)+len(found.mixtures) == 0, "no equilibrium exists among the kinds that were looked for") +
		c.idealCaveat("these are the equilibria")
	if c.rows == nil {
		return c.show(paragraphs(found.grid(), found.profiles(), caveats))
	}
	return found.writeRows(ctx, c)
}

func findEquilibria(s *scenarios.Scenario) (found equilibriaFound, err error) {
	if s.Rational == 0 {
		return found, nil
	}
	e, equal := s.Equal()
	if !equal {
		found.leftOut, found.why = "split mixed", "splits and mixes are analysed only with equal stakes, so only pure equilibria were looked for"
		found.families, err = symmetricEquilibria(s)
		return found, err
	}
	if found.families, err = equilibria.Pure(e); err != nil {
		return found, err
	}
	if found.mixtures, err = equilibria.Mixed(e); errors.Is(err, bestreply.ErrLossBelowReward) {
		found.leftOut, found.why, err = "mixed", err.Error()+", so none was looked for", nil
	}
	return found, err
}

// symmetricEquilibria solves the three pure profiles, which works for any stakes.
func symmetricEquilibria(s *scenarios.Scenario) (families []equilibria.Family, err error) {
	game, one := s.Game(), *s
	for strategy := range protocol.Candidates {
		one.Simulation.Profiles, one.Expect = []scenarios.Profile{scenarios.Pure(strategy)}, nil
		results, err := scenarios.Solve(&one, scenarios.Options{})
		if err != nil {
			return nil, err
		}
		if !results[0].Analysis.BARNE {
			continue
		}
		f := equilibria.Family{Rational: s.Rational}
		f.Least[strategy], f.Most[strategy] = s.Rational, s.Rational
		var tally bestreply.Tally
		tally[strategy] = game.Rational
		f.InvalidAccepted = equilibria.InvalidAccepted(&game, tally[protocol.Blind])
		families = append(families, f)
	}
	return families, nil
}

func (found equilibriaFound) writeRows(ctx context.Context, c *studyCell) error {
	if count := equilibria.Count(found.families); count > equilibria.MaxListed {
		return badInput(fmt.Errorf("there are %d pure equilibria, and the limit for a row each is %d; --format table folds them",
			count, equilibria.MaxListed))
	}
	leftOut := table.Text(found.leftOut)
	for _, f := range found.families {
		kind, invalid := table.Text(familyKind(f)), table.Float(f.InvalidAccepted)
		for n := range f.All() {
			err := c.row(kind, table.Int(n[0]), table.Int(n[1]), table.Int(n[2]), table.Int(0), invalid, table.Text(splitProfile(n)), leftOut)
			if err = errors.Join(err, ctx.Err()); err != nil {
				return err
			}
		}
	}
	for _, m := range found.mixtures {
		row := []table.Value{
			table.Text("mixed"), table.Float(m.Mix[0]), table.Float(m.Mix[1]), table.Float(m.Mix[2]),
			table.Float(m.Regret), table.Float(m.InvalidAccepted), table.Text(mixProfile(m.Mix)), leftOut,
		}
		for s := 0; s < len(m.Mix) && m.Continuum(); s++ {
			row = append(row, table.Float(m.Least[s]), table.Float(m.Most[s]))
		}
		if err := c.row(row...); err != nil {
			return err
		}
	}
	return nil
}

func familyKind(f equilibria.Family) string {
	if _, symmetric := f.Symmetric(); symmetric {
		return "pure"
	}
	return "split"
}

func splitProfile(n bestreply.Counts) string {
	if s := slices.Index(n[:], n[0]+n[1]+n[2]); s >= 0 {
		return protocol.Strategy(s).String()
	}
	return fmt.Sprintf("split %d:%d:%d", n[0], n[1], n[2])
}

// mixProfile keeps enough digits for the mix to count as an equilibrium when it is read back.
func mixProfile(m bestreply.Mix) string {
	return fmt.Sprintf("mix %.12g:%.12g:%.12g", m[0], m[1], m[2])
}

func (found equilibriaFound) grid() string {
	lines := [][]string{{"kind", "honest", "blind", "abstain", "equilibria", "regret", "invalid accepted"}}
	for _, f := range found.families {
		line := append([]string{familyKind(f)}, countsOrRanges(f.Least, f.Most, func(n int) string { return fmt.Sprint(n) })...)
		lines = append(lines, append(line, fmt.Sprint(f.Size()), "0", table.Percent(f.InvalidAccepted)))
	}
	for _, m := range found.mixtures {
		size, invalid := "1", table.Percent(m.InvalidAccepted)
		if m.Continuum() {
			size, invalid = "continuum", invalid+" (middle)"
		}
		line := append([]string{"mixed"}, countsOrRanges(m.Least, m.Most, shortProbability)...)
		lines = append(lines, append(line, size, fmt.Sprintf("%.1g", m.Regret), invalid))
	}
	if len(lines) == 1 {
		return ""
	}
	return table.Grid("  ", lines)
}

func countsOrRanges[T int | float64](least, most [protocol.Candidates]T, text func(T) string) (fields []string) {
	for s := range least {
		if fields = append(fields, text(least[s])); least[s] != most[s] {
			fields[s] += "–" + text(most[s])
		}
	}
	return fields
}

// shortProbability never rounds a probability up to 1.
func shortProbability(p float64) string {
	if p < 1 && math.Round(p*1e4) == 1e4 {
		return ">0.9999"
	}
	return table.Short(p)
}

// profiles names the first split and every mix as `run` takes them.
func (found equilibriaFound) profiles() string {
	var names []string
	if i := slices.IndexFunc(found.families, func(f equilibria.Family) bool { return familyKind(f) == "split" }); i >= 0 {
		names = append(names, splitProfile(found.families[i].First()))
	}
	for _, m := range found.mixtures {
		names = append(names, mixProfile(m.Mix))
	}
	if len(names) == 0 {
		return ""
	}
	text := "  To simulate one, give `barsim run` its profile:\n"
	for _, name := range names {
		text += "    --set 'simulation.profiles=[" + name + "]'\n"
	}
	return text
}
