package cli

import (
	"fmt"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

// phaseOf returns where one of a scenario's Phases lies, or nil if it has no timeline.
func phaseOf(s *scenarios.Scenario, number int) *scenarios.Phase {
	switch {
	case len(s.Timeline) == 0:
		return nil
	case number == 0:
		return &scenarios.Phase{}
	}
	return &scenarios.Phase{Number: number, FirstRound: s.Timeline[number-1].Round}
}

func phaseTitle(title string, p *scenarios.Phase) string {
	if p == nil {
		return title
	}
	return fmt.Sprintf("%s, from round %d", title, p.FirstRound)
}

// phaseFields returns the columns phase and phase_from.
func phaseFields(p *scenarios.Phase) []table.Value {
	if p == nil {
		return make([]table.Value, 2)
	}
	return []table.Value{table.Int(p.Number), table.Int(p.FirstRound)}
}
