// Package rows flattens results into the columns of csv and jsonl output.
package rows

import (
	"slices"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// Cell is the results of one cell of one experiment in a batch. It is what is
// streamed and saved, so a field's name is part of the format.
type Cell struct {
	Experiment int `json:"experiment"`
	Number     int `json:"cell"`
	// Swept is the cell's value on each axis.
	Swept   []string           `json:"swept,omitempty"`
	Results []scenarios.Result `json:"results"`
}

// Kind is how far a batch goes, which decides its columns.
type Kind int

// The kinds of batch.
const (
	Simulated Kind = iota
	Solved
	SolvedWithStability
)

// Lead is the columns with which every command's rows begin: which row it is,
// the parameters, and each key that some experiment of the batch sweeps.
type Lead struct {
	swept   []string
	profile bool
}

// NewLead returns the leading columns for a batch, with or without `profile`.
func NewLead(experiments []*experiment.Experiment, profile bool) Lead {
	l := Lead{profile: profile}
	for _, e := range experiments {
		for _, axis := range e.Axes {
			if !slices.Contains(l.Columns(), axis.Key) {
				l.swept = append(l.swept, axis.Key)
			}
		}
	}
	return l
}

// Columns returns the names.
func (l Lead) Columns() []string {
	columns := []string{"scenario", "cell", "seed"}
	if l.profile {
		columns = append(columns, "profile")
	}
	return append(append(columns,
		"validators.total", "validators.byzantine", "validators.rational", "protocol.quorum", "incentives.reward",
		"incentives.check_cost", "incentives.loss", "incentives.fine", "incentives.trap_probability"), l.swept...)
}

// Values returns the start of a row. A key that this experiment does not sweep is missing.
func (l Lead) Values(e *experiment.Experiment, cell int, profile string, s scenarios.Setting) []table.Value {
	row := append(make([]table.Value, 0, 64), table.Text(e.Name), table.Int(cell), table.Uint(s.Seed))
	if l.profile {
		row = append(row, table.Text(profile))
	}
	row = append(row, table.Int(s.Total), table.Int(s.Byzantine), table.Int(s.Rational), table.Number(s.Quorum),
		table.Float(s.Reward), table.Float(s.CheckCost), table.Float(s.Loss), table.Float(s.Fine), table.Float(s.TrapProbability))
	if len(l.swept) == 0 {
		return row
	}
	values := e.Values(cell)
	for _, key := range l.swept {
		var v table.Value
		if i := slices.IndexFunc(e.Axes, func(a experiment.Axis) bool { return a.Key == key }); i >= 0 {
			v = table.Number(values[i])
		}
		row = append(row, v)
	}
	return row
}

// Layout is the columns of `run`, `sweep` and `solve`.
type Layout struct {
	experiments []*experiment.Experiment
	lead        Lead
	sections    []section
}

// NewLayout returns the layout for a batch.
func NewLayout(experiments []*experiment.Experiment, kind Kind) *Layout {
	l := &Layout{experiments: experiments, lead: NewLead(experiments, true), sections: []section{analysis}}
	switch kind {
	case Simulated:
		l.sections = append(l.sections, test, settled, performance, learning)
	case SolvedWithStability:
		l.sections = append(l.sections, stability)
	}
	l.sections = append(l.sections, deviators, phase)
	return l
}

// Columns returns the names.
func (l *Layout) Columns() []string {
	columns := l.lead.Columns()
	for _, s := range l.sections {
		columns = append(columns, s.columns...)
	}
	return columns
}

// Rows returns one row for each result of a cell.
func (l *Layout) Rows(c Cell) [][]table.Value {
	rows := make([][]table.Value, len(c.Results))
	for i := range c.Results {
		r := &c.Results[i]
		row := l.lead.Values(l.experiments[c.Experiment], c.Number, r.Profile, r.Setting)
		for _, s := range l.sections {
			end := len(row) + len(s.columns)
			row = s.values(row, r)
			row = append(row, make([]table.Value, end-len(row))...)
		}
		rows[i] = row
	}
	return rows
}
