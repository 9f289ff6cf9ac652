package cli

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/scenarios/design"
	"github.com/barsim/barsim/scenarios/experiment"
)

// designText prints advice for a person: in sentences for a single cell, and a
// line for each cell of a sweep.
type designText struct {
	app     *app
	target  design.Target
	printed bool
	// sweep is the experiment whose lines and notes are waiting.
	sweep *experiment.Experiment
	lines [][]string
	notes []string
}

// designBlock is how many lines are aligned and printed together.
const designBlock = 1000

func (d *designText) add(c designCell) error {
	if c.experiment != d.sweep {
		if err := d.close(); err != nil {
			return err
		}
	}
	for _, p := range c.phases {
		if c.experiment.Cells > 1 {
			d.sweep, d.lines = c.experiment, append(d.lines, d.line(c, &p))
		} else if err := d.paragraph(d.heading(c, &p) + "\n" + p.explain(d.target)); err != nil {
			return err
		}
	}
	if len(d.lines) < designBlock {
		return nil
	}
	return d.flush()
}

func (d *designText) paragraph(text string) error {
	if d.printed {
		text = "\n" + text
	}
	d.printed = true
	return d.app.print(text)
}

func (d *designText) heading(c designCell, p *designPhase) string {
	title := phaseTitle(c.experiment.Name, p.phase)
	// What design chooses or ranges over is left out, as a swept key is.
	return view.Heading(title, p.scenario, "incentives."+d.target.String(), "validators.byzantine", "validators.rational")
}

var designHeader = []string{"phase", "honest_from", "honest_to", "blind_until", "paper_bound", "why_none", "keep_from", "trap_rounds", "simulated"}

// line returns a cell's values on the axes, and then those of designHeader.
func (d *designText) line(c designCell, p *designPhase) []string {
	number := func(x *big.Rat, up bool, missing string) string {
		if x == nil {
			return missing
		}
		return designNumber(x, up)
	}
	var phase, keep, traps, simulated string
	if p.phase != nil {
		phase = strconv.Itoa(p.phase.Number)
	}
	if p.Kept != nil {
		keep = number(p.Kept.Range.From, true, "none")
		d.note(true, fmt.Sprintf("keep_from is the least value that keeps %s of the rational stake honest.", designPercent(exactFloat(p.Share))))
		d.note(p.Kept.Unravels, "Warning: in some cells, valid blocks miss the quorum without those who leave (keep_unravels in csv).")
	}
	if p.Least != nil {
		traps = table.Short(100*exactFloat(p.TrapRounds)) + "%"
	}
	if f := p.Found; f != nil {
		if simulated = string(f.Outcome); f.Outcome == design.Confirmed {
			simulated = designConfirmed(f)
		}
		d.note(true, fmt.Sprintf("simulated is the range confirmed under the scenario's own conditions, with %s confidence in each cell. "+
			"The other columns are for the ideal network.", designPercent(p.scenario.Simulation.Confidence)))
	}
	d.note(p.Found == nil && !p.scenario.Ideal() && p.scenario.Rational > 0, designUnsearched)
	d.note(p.Obstacle != "", string(p.Obstacle)+": "+designObstacles[p.Obstacle]+".")
	d.note(p.ColdStart, "Warning: in some or all cells, "+designColdStart)
	noEnd := map[bool]string{true: "none", false: "no limit"}
	return append(slices.Clone(c.experiment.Values(c.number)), phase,
		number(p.Honest.From, true, "none"), number(p.Honest.To, false, noEnd[p.Honest.Empty()]), number(p.BlindUntil, true, noEnd[p.Blind.Empty()]),
		number(p.PaperBound, true, "none"), string(p.Obstacle), keep, traps, simulated)
}

func (d *designText) note(applies bool, text string) {
	if applies && !slices.Contains(d.notes, text) {
		d.notes = append(d.notes, text)
	}
}

// flush prints the waiting lines, without the columns that none of them fills.
func (d *designText) flush() error {
	if len(d.lines) == 0 {
		return nil
	}
	var header []string
	for _, axis := range d.sweep.Axes {
		header = append(header, axis.Key[strings.LastIndex(axis.Key, ".")+1:])
	}
	grid := slices.Insert(d.lines, 0, append(header, designHeader...))
	for column := len(grid[0]) - 1; column >= 0; column-- {
		if !slices.ContainsFunc(grid[1:], func(line []string) bool { return line[column] != "" }) {
			for i := range grid {
				grid[i] = slices.Delete(grid[i], column, column+1)
			}
		}
	}
	d.lines = nil
	return d.paragraph(table.Wrap("", fmt.Sprintf("%s: the %s at which honest holds", d.sweep.Name, d.target)) + "\n" + designGrid(grid, len(header)))
}

// designGrid lays out columns, in two tables if one would have to cut numbers
// short. The first few columns tell the lines apart, and are in both.
func designGrid(grid [][]string, keys int) string {
	if grid[0][keys] == designHeader[0] {
		keys++
	}
	text, split := table.Grid("  ", grid), keys+4
	if !strings.Contains(text, "…") || len(grid[0]) <= split {
		return text
	}
	var left, right [][]string
	for _, line := range grid {
		left, right = append(left, line[:split]), append(right, slices.Concat(line[:keys], line[split:]))
	}
	return table.Grid("  ", left) + "\n" + table.Grid("  ", right)
}

// close ends the waiting sweep, if there is one.
func (d *designText) close() error {
	err := d.flush()
	for _, note := range d.notes {
		if err == nil {
			err = d.paragraph(table.Wrap("  ", note))
		}
	}
	d.sweep, d.notes = nil, nil
	return err
}
