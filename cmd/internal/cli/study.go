package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// A study is a command that puts one question to every cell, and to every phase
// of a timeline: equilibria, proposal and coalition.
type study struct {
	columns []string
	answer  func(ctx context.Context, c *studyCell) error
}

// registerStudy adds a study's flags. It answers one cell at a time, which any --jobs allows.
func registerStudy(cmd *cobra.Command, flags *scenarioFlags) {
	flags.register(cmd)
	registerVary(cmd, flags)
	new(batchFlags).registerJobs(cmd)
}

// studyCell is one set of conditions, and where its answer goes.
type studyCell struct {
	*scenarios.Scenario
	*studyOutput
	title       string
	lead, phase []table.Value
	// alone is true if there is no other cell or phase to answer.
	alone bool
}

type studyOutput struct {
	app     *app
	rows    *table.Writer // nil when the output is for a person
	fields  []table.Value // the study's own, between the leading columns and the phase
	line    []table.Value // reused, since a cell can have millions of rows
	noticed map[string]bool
	printed bool
}

func (a *app) runStudy(ctx context.Context, sources []string, flags *scenarioFlags, st study) error {
	experiments, err := a.load(sources, flags)
	if err != nil {
		return err
	}
	lead := rows.NewLead(experiments, false)
	out := &studyOutput{app: a, fields: make([]table.Value, len(st.columns)), noticed: map[string]bool{}}
	if a.format != table.Human {
		out.rows = table.NewWriter(a.stdout, a.format, slices.Concat(lead.Columns(), st.columns, []string{"phase", "phase_from"}))
	}
	err = eachCell(ctx, experiments, func(e *experiment.Experiment, cell int, s *scenarios.Scenario) error {
		for number, phase := range s.Phases() {
			at := phaseOf(s, number)
			c := &studyCell{
				Scenario: phase, studyOutput: out, title: phaseTitle(studyTitle(e, cell), at), lead: lead.Values(e, cell, "", phase.Setting()),
				phase: phaseFields(at), alone: len(experiments) == 1 && e.Cells == 1 && len(s.Timeline) == 0,
			}
			if err := st.answer(ctx, c); err != nil {
				return cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", c.title, err))
			}
		}
		return nil
	})
	// A refusal leaves no lone header behind, and does not cut earlier rows short.
	if out.rows != nil && (err == nil || out.printed) {
		err = cmp.Or(err, out.rows.Flush())
	}
	return err
}

func studyTitle(e *experiment.Experiment, cell int) string {
	if len(e.Axes) == 0 {
		return e.Name
	}
	settings := slices.Clone(e.Values(cell))
	for i, axis := range e.Axes {
		settings[i] = axis.Key + "=" + settings[i]
	}
	return fmt.Sprintf("%s, cell %d (%s)", e.Name, cell, strings.Join(settings, ", "))
}

// row writes one row. Values left off the end are missing.
func (c *studyCell) row(values ...table.Value) error {
	c.printed = true
	clear(c.fields[copy(c.fields, values):])
	c.line = append(append(append(c.line[:0], c.lead...), c.fields...), c.phase...)
	return c.rows.Write(c.line)
}

// show prints the answer for a person, under the cell's title and setting.
func (c *studyCell) show(text string) error {
	heading := view.Heading(c.title, c.Scenario)
	if c.printed {
		heading = "\n" + heading
	}
	c.printed = true
	return c.app.print(heading + "\n" + text)
}

// caveat says what the answer leaves out. It returns a line for a person's
// table; beside rows it is a notice, given once for each scenario.
func (c *studyCell) caveat(applies bool, text string) string {
	if !applies {
		return ""
	}
	if notice := c.Name + ": " + text; c.rows != nil && !c.noticed[notice] {
		c.noticed[notice] = true
		c.app.notice(notice)
	}
	return table.Wrap("  ", "Note: "+text+".")
}

// idealCaveat warns that part of the answer is not about the scenario's own conditions.
func (c *studyCell) idealCaveat(part string) string {
	return c.caveat(!c.Ideal(), part+" for the ideal network and the paper's adversary, and not this scenario's delays, faults or attack") +
		c.caveat(c.EmptyAfter > 0, "empty blocks are left out: these are ordinary rounds")
}

// paragraphs joins those that are not empty, with a blank line between.
func paragraphs(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n")
}
