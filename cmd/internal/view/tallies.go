package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

// series names the results of a sweep that belong together: one profile in one phase.
func series(r *scenarios.Result) string {
	if r.Phase != nil {
		return strings.TrimSpace(fmt.Sprintf("%s from %d", label(r), r.Phase.FirstRound))
	}
	return label(r)
}

// tallies counts a sweep's answers, and its reasons, for each series.
type tallies struct {
	series []*tally
	stalls []reason
}

type tally struct {
	name                string
	cells, barne        int
	verdicts            map[scenarios.Verdict]int
	stable              int
	tested, isStability bool
	reasons             []reason
}

type reason struct {
	deviation, why string
	cells          int
	gain           float64
}

func count(reasons []reason, r reason) []reason {
	i := slices.IndexFunc(reasons, func(known reason) bool { return known.deviation == r.deviation && known.why == r.why })
	if i < 0 {
		i, reasons = len(reasons), append(reasons, r)
	}
	reasons[i].cells++
	reasons[i].gain = max(reasons[i].gain, r.gain)
	return reasons
}

func (ts *tallies) add(r *scenarios.Result) {
	if r.Profile == "" {
		if p := r.Performance; p != nil && p.Stall != "" {
			ts.stalls = count(ts.stalls, reason{why: p.Stall})
		}
		return
	}
	name := series(r)
	i := slices.IndexFunc(ts.series, func(t *tally) bool { return t.name == name })
	if i < 0 {
		i, ts.series = len(ts.series), append(ts.series, &tally{name: name, verdicts: map[scenarios.Verdict]int{}})
	}
	t := ts.series[i]
	t.cells++
	if a := r.Analysis; a != nil && a.BARNE {
		t.barne++
	} else if a != nil && len(a.Groups) > 0 {
		t.reasons = count(t.reasons, reason{deviation: a.Groups[0].Deviation, why: a.Groups[0].Why, gain: a.Gain})
	}
	if t.tested = t.tested || r.Test != nil; r.Test != nil {
		t.verdicts[r.Test.Verdict]++
	}
	if t.isStability = r.Stability != nil; t.isStability && r.Stability.Global {
		t.stable++
	}
}

func (ts *tallies) write(out *strings.Builder) {
	if len(ts.series) > 0 {
		out.WriteString("\n" + table.Grid("  ", ts.grid()))
	}
	for _, t := range ts.series {
		for _, r := range t.reasons {
			out.WriteString(table.Hang("  ", fmt.Sprintf("- %s: in %s a switch to %s gains up to %s a round: %s.",
				t.name, table.Count(r.cells, "cell"), r.deviation, table.Short(r.gain), r.why)))
		}
	}
	for _, r := range ts.stalls {
		out.WriteString(table.Hang("  ", fmt.Sprintf("- With no rational validator, the chain stalls in %s: %s.", table.Count(r.cells, "cell"), r.why)))
	}
}

func (ts *tallies) grid() [][]string {
	first := ts.series[0]
	verdicts := []scenarios.Verdict{scenarios.Stationary, scenarios.Deviates, scenarios.Undecided}
	grid := [][]string{{"profile", "cells", "BARNE in theory"}}
	if first.isStability {
		grid[0] = append(grid[0], "globally stable")
	}
	if first.tested {
		grid[0] = append(grid[0], "measured stationary", "deviates", "undecided")
	}
	for _, t := range ts.series {
		row := []string{t.name, fmt.Sprint(t.cells), fmt.Sprint(t.barne)}
		if first.isStability {
			row = append(row, fmt.Sprint(t.stable))
		}
		for i := 0; first.tested && i < len(verdicts); i++ {
			row = append(row, fmt.Sprint(t.verdicts[verdicts[i]]))
		}
		grid = append(grid, row)
	}
	return grid
}
