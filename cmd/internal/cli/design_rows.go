package cli

import (
	"math/big"
	"slices"

	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/design"
	"github.com/barsim/barsim/scenarios/experiment"
)

// designPhase is the advice for one set of conditions.
type designPhase struct {
	scenario *scenarios.Scenario
	design.Advice
	phase *scenarios.Phase
}

// designSections is the columns of `design`. Values left off the end of a section are missing.
var designSections = []struct {
	columns []string
	values  func(p *designPhase) []table.Value
}{
	{[]string{"honest_from", "honest_to", "blind_until", "paper_bound", "honest_range", "why_none", "blind_range"}, (*designPhase).frontierValues},
	{[]string{"paper_ratio", "trap_rounds", "cold_start"}, (*designPhase).costValues},
	{[]string{"keep_share", "keep_from", "keep_to", "keep_range", "kept_share", "keep_leaving", "keep_unravels"}, (*designPhase).keepValues},
	{[]string{"search", "search_from_low", "search_from_high", "search_to_low", "search_to_high", "search_confidence", "search_rounds"}, (*designPhase).searchValues},
	{[]string{"phase", "phase_from"}, (*designPhase).phaseValues},
}

type designRows struct {
	*table.Writer
	lead   rows.Lead
	target design.Target
}

func newDesignRows(a *app, experiments []*experiment.Experiment, target design.Target) *designRows {
	lead := rows.NewLead(experiments, false)
	columns := append(lead.Columns(), "for")
	for _, section := range designSections {
		columns = append(columns, section.columns...)
	}
	return &designRows{table.NewWriter(a.stdout, a.format, columns), lead, target}
}

func (d *designRows) add(c designCell) error {
	for _, p := range c.phases {
		row := append(d.lead.Values(c.experiment, c.number, "", p.scenario.Setting()), table.Text(d.target.String()))
		for _, section := range designSections {
			values := section.values(&p)
			row = slices.Concat(row, values, make([]table.Value, len(section.columns)-len(values)))
		}
		if err := d.Write(row); err != nil {
			return err
		}
	}
	return nil
}

func (d *designRows) close() error { return d.Flush() }

// designExtent tells an end that is missing because nothing bounds the range from one of no range.
func designExtent(r design.Range) table.Value {
	switch {
	case r.Empty():
		return table.Text("none")
	case r.To == nil:
		return table.Text("unbounded")
	}
	return table.Text("bounded")
}

func (p *designPhase) frontierValues() []table.Value {
	return []table.Value{
		exactValue(p.Honest.From), exactValue(p.Honest.To), exactValue(p.BlindUntil), exactValue(p.PaperBound),
		designExtent(p.Honest), table.Text(string(p.Obstacle)), designExtent(design.Range{From: p.Blind.From, To: p.BlindUntil}),
	}
}

// paperRatio is the paper's bound over the value advised, or nil.
func (p *designPhase) paperRatio() *big.Rat {
	if p.PaperBound == nil || p.Least == nil || p.Least.Sign() == 0 {
		return nil
	}
	return new(big.Rat).Quo(p.PaperBound, p.Least)
}

func (p *designPhase) costValues() []table.Value {
	if p.Least == nil {
		return nil
	}
	return []table.Value{exactValue(p.paperRatio()), exactValue(p.TrapRounds), table.Bool(p.ColdStart)}
}

func (p *designPhase) keepValues() []table.Value {
	k := p.Kept
	if k == nil {
		return nil
	}
	return []table.Value{
		exactValue(p.Share), exactValue(k.Range.From), exactValue(k.Range.To), designExtent(k.Range),
		table.Float(k.Share), table.Int(k.Leaving), table.Bool(k.Unravels),
	}
}

func (p *designPhase) searchValues() []table.Value {
	f := p.Found
	if f == nil {
		return nil
	}
	ends := make([]table.Value, 4)
	if f.Outcome != design.Refuted {
		ends = []table.Value{table.Float(f.From.Low), table.Float(f.From.High), table.Float(f.To.Low), table.Float(f.To.High)}
	}
	return slices.Concat([]table.Value{table.Text(string(f.Outcome))}, ends, []table.Value{table.Float(p.scenario.Simulation.Confidence), table.Int(f.Rounds)})
}

func (p *designPhase) phaseValues() []table.Value { return phaseFields(p.phase) }
