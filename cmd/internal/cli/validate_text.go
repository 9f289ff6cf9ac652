package cli

import (
	"fmt"
	"strings"

	"github.com/barsim/barsim/cmd/internal/claims"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
)

// text gives a line for each claim, over all simplexes, and then where things differ.
func (v *validation) text(contradictions int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%d deviation tests, with confidence %s for all together, at every f and g of:\n", v.tests, table.Float(v.confidence))
	for i, findings := range v.findings {
		if findings[0].Protocol == claims.Traps {
			name := strings.TrimSuffix(v.experiments[i].Name, "-"+string(claims.Traps))
			out.WriteString(view.Heading(name, v.corners[i], "validators.byzantine", "validators.rational"))
		}
	}
	out.WriteString("\n" + table.Grid("", v.claimLines()))
	out.WriteString(table.Wrap("", claims.Legend+`. "holds" counts the cells with the property, and "ties" the undecided ones whose exact gain is 0.`) + "\n")
	differs := v.list(&out, "The paper's formulas stop holding, and the engine differs, at:", func(f claims.Finding) []string { return f.PaperDiffers })
	v.list(&out, "The simulation CONTRADICTS the engine at:", func(f claims.Finding) []string { return f.Contradictions })
	if !differs {
		out.WriteString("The paper's formulas and the engine agree in every cell.\n")
	}
	if contradictions == 0 && v.corners[0].Incentives.SabotageIsWorst() {
		out.WriteString("The simulation contradicts the engine nowhere.\n")
	} else if contradictions == 0 {
		out.WriteString("With loss below reward the simulation need not agree with the engine, so no difference is a bug.\n")
	}
	return out.String()
}

func (v *validation) claimLines() [][]string {
	lines := [][]string{{"", "", "the paper's claim", "cells", "holds", "agree", "undecided", "ties", "disagree"}}
	for _, c := range claims.All() {
		var sum claims.Finding
		for _, findings := range v.findings {
			for _, f := range findings {
				if f.Protocol == c.Protocol && f.Text == c.Text {
					sum.Add(f)
				}
			}
		}
		line := []string{string(c.Protocol), c.Profile.String(), c.Text}
		for _, count := range []int{sum.Cells, sum.Holds, sum.Agree, sum.Undecided, sum.Ties, sum.Disagree} {
			line = append(line, fmt.Sprint(count))
		}
		lines = append(lines, line)
	}
	return lines
}

// list writes the places that some findings name, under a heading, and reports whether there are any.
func (v *validation) list(out *strings.Builder, heading string, places func(claims.Finding) []string) (some bool) {
	const mostPlaces = 4
	for i, findings := range v.findings {
		for _, f := range findings {
			if len(places(f)) == 0 {
				continue
			}
			if !some {
				out.WriteString(heading + "\n")
			}
			some = true
			out.WriteString(table.Hang("  ", fmt.Sprintf("- %s, %s (%s): %s", v.experiments[i].Name, f.Profile, f.Text, firstOf(places(f), mostPlaces))))
		}
	}
	return some
}

func firstOf(places []string, most int) string {
	if len(places) > most {
		return fmt.Sprintf("%s; and %d more", strings.Join(places[:most], "; "), len(places)-most)
	}
	return strings.Join(places, "; ")
}
