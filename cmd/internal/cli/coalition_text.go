package cli

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/barsim/barsim/agents/equilibria"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/scenarios/coalition"
)

func (found *coalitionFound) strongText() string {
	verdict := "honest is a BAR-strong equilibrium, among validators who do not share checks."
	if found.harm != nil || found.deviation != nil {
		verdict = "honest is not a BAR-strong equilibrium."
	}
	condition := func(name, witness string) string {
		if witness == "" {
			return table.Wrap("    ", name+" holds.")
		}
		return table.Wrap("    ", name+" fails: "+witness+".")
	}
	return table.Wrap("  ", verdict) +
		condition("1. Immunity", harmWitness(found.harm)) + condition("2. Resistance to coalitions", coalitionWitness(found.deviation))
}

func harmWitness(h *equilibria.Harm) string {
	if h == nil {
		return ""
	}
	return attackClause(h.Attack) + "an honest one gets " + insteadOf(h.After, h.Before)
}

func coalitionWitness(c *equilibria.Coalition) string {
	if c == nil {
		return ""
	}
	who := "1 rational validator gets"
	if c.Members > 1 {
		who = fmt.Sprintf("%d rational validators each get", c.Members)
	}
	return fmt.Sprintf("%s%s %s by playing %s", attackClause(c.Attack), who, insteadOf(c.After, c.Before), c.Strategy)
}

// insteadOf gives the difference too where rounding would hide it.
func insteadOf(after, before *big.Rat) string {
	text := exactText(after) + " instead of " + exactText(before)
	if exactText(after) == exactText(before) {
		text += " (a change of " + exactText(new(big.Rat).Sub(after, before)) + ")"
	}
	return text
}

func attackClause(a equilibria.Attack) string {
	var moves []string
	add := func(count int, move string) {
		if count == 0 {
			return
		}
		if count < a.Byzantine() {
			move = fmt.Sprintf("%d of them %s", count, move)
		}
		moves = append(moves, move)
	}
	add(a.ProposeInvalid, "proposing invalid blocks")
	add(a.WithholdValid, "not endorsing valid blocks")
	add(a.EndorseInvalid, "endorsing invalid blocks")
	if len(moves) == 0 {
		return ""
	}
	return fmt.Sprintf("with %s %s, ", table.Count(a.Byzantine(), "Byzantine validator"), strings.Join(moves, " and "))
}

func (found *coalitionFound) sharedText() string {
	if found.size == 0 {
		return ""
	}
	line := func(name string, exact *big.Rat, e coalition.Estimate) []string {
		return []string{name, exactText(exact), view.Interval(e.Mean, e.Low, e.High), fmt.Sprint(found.measured.Rounds)}
	}
	text := table.Wrap("  ", fmt.Sprintf("%d rational validators share one check, with accuser_share %s.", found.size, exactText(found.accuserShare))) +
		table.Grid("    ", [][]string{
			{"", "exact", "measured", "rounds"},
			line("saving S, a round", found.shared.Saving, found.measured.Saving),
			line("betrayer's gain B", found.shared.Betrayal, found.measured.Betrayal),
		})
	sizes := "Betrayal pays at no size."
	if len(found.breaking) > 0 {
		sizes = "Sizes at which betrayal pays: " + sizesText(found.breaking) + "."
	}
	return text + table.Wrap("    ", survivalText(found.shared)) + table.Wrap("    ", sizes)
}

func survivalText(shared coalition.SharedCheck) string {
	from := shared.SurvivesFrom()
	switch {
	case !shared.Breaks():
		return "The coalition holds, for one round and repeated at any discount factor."
	case from == nil:
		return "The one-round coalition breaks. So does the repeated one, which saves nothing."
	}
	factor := exactText(from)
	if rest := new(big.Rat).Sub(big.NewRat(1, 1), from); rest.Cmp(big.NewRat(1, 100)) < 0 {
		factor = "1 − " + exactText(rest) // the digits that matter are those of the rest
	}
	return "The one-round coalition breaks. Repeated, it survives from a discount factor of " + factor + "."
}

func sizesText(all []coalition.Sizes) string {
	texts := make([]string, len(all))
	for i, s := range all {
		if texts[i] = fmt.Sprint(s.From); s.To > s.From {
			texts[i] += fmt.Sprintf(" to %d", s.To)
		}
	}
	return strings.Join(texts, " and ")
}
