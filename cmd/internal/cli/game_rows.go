package cli

import "github.com/barsim/barsim/cmd/internal/table"

// writeRows writes a row for each BARNE. What fits no row becomes a notice.
func (q *gameQuestion) writeRows(app *app, answer gameAnswer) error {
	out := table.NewWriter(app.stdout, app.format, q.columns())
	for i, p := range answer.equilibria {
		if err := out.Write(q.row(i+1, p)); err != nil {
			return err
		}
	}
	if q.namesDiffer() {
		app.notice(matchedByPosition)
	}
	if len(answer.equilibria) == 0 {
		app.notice("there is no BARNE in pure strategies")
	}
	if q.strong {
		app.notice(q.strongSummary(answer))
	}
	return out.Flush()
}

func (q *gameQuestion) columns() []string {
	columns := []string{"equilibrium", "byzantine", "rational"}
	for _, player := range q.roles.Rational {
		columns = append(columns, "strategy."+q.players[player])
	}
	if q.symmetric != nil {
		for _, strategy := range q.strategies[0] {
			columns = append(columns, "count."+strategy)
		}
	}
	if q.stability {
		columns = append(columns, "breaks_at", "globally_stable")
	}
	if q.strong {
		columns = append(columns, "bar_strong", "immunity_witness", "coalition_witness")
	}
	return columns
}

func (q *gameQuestion) row(number int, p gameProfile) []table.Value {
	row := []table.Value{table.Int(number), table.Int(q.f), table.Int(q.g)}
	for _, player := range q.roles.Rational {
		row = append(row, table.Text(q.strategies[player][p.profile[player]]))
	}
	for _, count := range p.counts {
		row = append(row, table.Int(count))
	}
	if q.stability {
		var breaksAt, global table.Value
		if p.stability != nil {
			global = table.Bool(p.stability.Global)
			if p.stability.Breaks {
				breaksAt = table.Float(p.stability.BreaksAt)
			}
		}
		row = append(row, breaksAt, global)
	}
	if q.strong {
		row = append(row, table.Bool(p.strong.Holds()), table.Text(q.harmText(p)), table.Text(q.coalitionText(p)))
	}
	return row
}
