package rows

import (
	"strings"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

// A section is the columns for one part of a result. Its values function
// appends them to a row, and those that it leaves off the end are missing.
type section struct {
	columns []string
	values  func(row []table.Value, r *scenarios.Result) []table.Value
}

var analysis = section{
	[]string{"barne", "analytic_gain"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		if a := r.Analysis; a != nil {
			return append(row, table.Bool(a.BARNE), table.Float(a.Gain))
		}
		return row
	},
}

var stability = section{
	[]string{"breaks_at", "globally_stable"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		if s := r.Stability; s != nil {
			return append(row, table.Optional(s.BreaksAt, table.Float), table.Bool(s.Global))
		}
		return row
	},
}

var test = section{
	[]string{"verdict", "gain", "gain_low", "gain_high", "best_deviation", "rounds"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		var none table.Value
		if t := r.Test; t != nil {
			return append(row, table.Text(string(t.Verdict)), table.Float(t.Gain), table.Float(t.Low), table.Float(t.High),
				table.Text(t.Deviation), table.Int(t.Rounds))
		}
		if p := r.Performance; p != nil {
			return append(row, none, none, none, none, none, table.Int(p.Rounds))
		}
		return row
	},
}

var settled = section{
	[]string{"settled_honest", "settled_blind", "settled_abstain"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		if l := r.Live; l != nil {
			return append(row, table.Int(l.Settled[0]), table.Int(l.Settled[1]), table.Int(l.Settled[2]))
		}
		return row
	},
}

var performance = section{
	[]string{
		"valid_accepted", "invalid_accepted", "commit_ms_mean", "commit_ms_p50", "commit_ms_p90", "commit_ms_p99",
		"chain_rounds", "forks", "stall",
	},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		p := r.Performance
		if p == nil {
			return row
		}
		var commit [4]table.Value
		if c := p.Commit; c != nil {
			commit = [4]table.Value{table.Float(c.Mean), table.Float(c.P50), table.Float(c.P90), table.Float(c.P99)}
		}
		row = append(append(row, table.Float(p.ValidAccepted), table.Float(p.InvalidAccepted)), commit[:]...)
		return append(row, table.Int(p.Rounds), table.Int(p.Forks), table.Text(p.Stall))
	},
}

var learning = section{
	[]string{"settled_barne", "live_capped", "live_rounds", "time_honest", "time_blind", "time_abstain", "first_defection", "recovery"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		l := r.Live
		if l == nil {
			return row
		}
		if row = append(row, table.Bool(l.BARNE), table.Bool(l.Capped)); l.Time == nil {
			return row
		}
		return append(row, table.Int(l.Rounds), table.Float(l.Time[0]), table.Float(l.Time[1]), table.Float(l.Time[2]),
			table.Optional(l.FirstDefection, table.Int), table.Optional(l.Recovery, table.Int))
	},
}

var deviators = section{
	[]string{"analytic_deviation", "deviators", "deviator_stake", "why", "deviator_names"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		a := r.Analysis
		if a == nil {
			return row
		}
		var why string
		var names []string
		for i, g := range a.Groups {
			if names = append(names, g.Names...); i == 0 {
				why = g.Why
			}
		}
		return append(row, table.Text(a.Deviation), table.Int(a.Deviators), table.Float(a.DeviatorStake),
			table.Text(why), table.Text(strings.Join(names, "; ")))
	},
}

var phase = section{
	[]string{"phase", "phase_from"},
	func(row []table.Value, r *scenarios.Result) []table.Value {
		if p := r.Phase; p != nil {
			return append(row, table.Int(p.Number), table.Int(p.FirstRound))
		}
		return row
	},
}
