package view

import (
	"fmt"
	"strings"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

// remarks returns, in sentences, what a person should know of one result.
func remarks(s *scenarios.Scenario, r *scenarios.Result) (notes []string) {
	notes = append(notes, analysisRemarks(r)...)
	notes = append(notes, testRemarks(s, r)...)
	if p := r.Performance; p != nil {
		notes = append(notes, chainRemarks(p, !s.Ideal())...)
	}
	if l := r.Live; l != nil {
		notes = append(notes, liveRemarks(s, l)...)
	}
	if r.Unexpected() {
		notes = append(notes, fmt.Sprintf("EXPECTED %s.", r.Expected))
	}
	return notes
}

const namesShown = 8

func analysisRemarks(r *scenarios.Result) (notes []string) {
	a := r.Analysis
	if a == nil || len(a.Groups) == 0 {
		return nil
	}
	if g := a.Groups[0]; len(a.Groups) == 1 && g.Count == r.Setting.Rational && g.Names == nil {
		return []string{fmt.Sprintf("A switch to %s gains %s a round: %s.", g.Deviation, table.Short(a.Gain), g.Why)}
	}
	notes = []string{fmt.Sprintf("%d of %s, with %s of the stake, would leave it, gaining up to %s a round.",
		a.Deviators, table.Count(r.Setting.Rational, "rational validator"), table.Percent(a.DeviatorStake), table.Short(a.Gain))}
	for _, g := range a.Groups {
		notes = append(notes, fmt.Sprintf("%d would play %s: %s%s.", g.Count, g.Deviation, g.Why, someNames(g)))
	}
	return notes
}

func someNames(g scenarios.Deviators) string {
	switch {
	case len(g.Names) == 0:
		return ""
	case g.Count > namesShown:
		return fmt.Sprintf(" (%s and %d more; see deviator_names in --format csv)", strings.Join(g.Names[:namesShown], ", "), g.Count-namesShown)
	}
	return " (" + strings.Join(g.Names, ", ") + ")"
}

// testRemarks speaks up where the measurement does not simply repeat the theory.
func testRemarks(s *scenarios.Scenario, r *scenarios.Result) []string {
	t, a := r.Test, r.Analysis
	if t == nil {
		return nil
	}
	measured := fmt.Sprintf("a switch to %s gains %s a round", t.Deviation, table.Short(t.Gain))
	if t.Validator != "" {
		measured += " for " + t.Validator
	}
	unseen := " Live play asks the theory, and may miss this."
	if s.Learning.Memory > 0 {
		unseen = ""
	}
	tolerance, _ := s.Simulation.Tolerance.Float64()
	switch {
	case t.Verdict == scenarios.Undecided:
		return []string{fmt.Sprintf("Undecided: after %s the gain may be 0 or less, or above the tolerance of %s.",
			table.Count(t.Rounds, "round"), table.Short(tolerance))}
	case t.Verdict == scenarios.Deviates && a == nil:
		return []string{"As measured, " + measured + "."}
	case t.Verdict == scenarios.Deviates && (a.BARNE || !s.Ideal() && a.Deviation != t.Deviation):
		return []string{"Under these conditions, unlike in theory, " + measured + "." + unseen}
	case t.Verdict == scenarios.Stationary && a != nil && !a.BARNE && a.Gain <= tolerance:
		return []string{fmt.Sprintf("That is within the tolerance of %s.", table.Short(tolerance))}
	case t.Verdict == scenarios.Stationary && a != nil && !a.BARNE:
		return []string{"Under these conditions, unlike in theory, no deviation pays." + unseen}
	}
	return nil
}

// fewRounds are too few to be sure of a stall.
const fewRounds = 100

// chainRemarks says what is amiss with the chain and, if asked, how it performs.
func chainRemarks(p *scenarios.Performance, always bool) (notes []string) {
	switch {
	case p.Stall != "" && p.Rounds < fewRounds:
		notes = append(notes, fmt.Sprintf("Going by only %s, the chain stalls: %s.", table.Count(p.Rounds, "round"), p.Stall))
	case p.Stall != "":
		notes = append(notes, "The chain stalls: "+p.Stall+".")
	case always:
		notes = append(notes, table.Percent(p.ValidAccepted)+" of rounds accept a valid block.")
	}
	if p.InvalidAccepted > 0 {
		notes = append(notes, table.Percent(p.InvalidAccepted)+" of rounds accept an invalid block.")
	}
	if p.Forks > 0 {
		notes = append(notes, fmt.Sprintf("%s in %s.", table.Count(p.Forks, "fork"), table.Count(p.Rounds, "round")))
	}
	if c := p.Commit; c != nil && c.Mean > 0 {
		notes = append(notes, fmt.Sprintf("Commits take %s ms on average (median %s, p90 %s, p99 %s).",
			table.Short(c.Mean), table.Short(c.P50), table.Short(c.P90), table.Short(c.P99)))
	}
	return notes
}

func plainChain(p *scenarios.Performance) string {
	if p == nil {
		return "No rational validator, so there is nothing to solve."
	}
	return fmt.Sprintf("No rational validator: %s of the plain protocol. %s",
		table.Count(p.Rounds, "round"), strings.Join(chainRemarks(p, true), " "))
}

func liveRemarks(s *scenarios.Scenario, l *scenarios.Live) (notes []string) {
	if l.Capped {
		notes = append(notes, fmt.Sprintf("Live play had not settled after %d turns each.", scenarios.MaxPasses))
	}
	if l.Time == nil {
		return notes
	}
	left := "nobody moved"
	if l.FirstDefection != nil {
		left = "the first moved after " + table.Count(*l.FirstDefection, "round")
	}
	notes = append(notes, fmt.Sprintf("In %s of live play %s; time spent: %s honest, %s blind, %s abstain.",
		table.Count(l.Rounds, "round"), left, table.Percent(l.Time[0]), table.Percent(l.Time[1]), table.Percent(l.Time[2])))
	switch {
	case l.Recovery == nil:
		notes = append(notes, "No valid block was accepted.")
	case s.EmptyAfter > 0 && *l.Recovery >= s.EmptyAfter:
		notes = append(notes, "The chain recovered after "+table.Count(*l.Recovery, "round")+".")
	}
	return notes
}
