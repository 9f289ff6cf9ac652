package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/barsim/barsim/agents/equilibria"
	"github.com/barsim/barsim/cmd/internal/nfg"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// exportNFG writes the max-min game among one scenario's rational validators in
// Gambit's format, to a file or, for "-", to stdout. A refusal leaves no file.
func (a *app) exportNFG(experiments []*experiment.Experiment, path string) error {
	var text bytes.Buffer
	s, err := exportedScenario(experiments)
	if err == nil {
		err = writeMaxMin(&text, s)
	}
	if err != nil {
		return badInput(fmt.Errorf("--export-nfg: %w", err))
	}
	if !s.Ideal() || s.EmptyAfter > 0 {
		a.notice("the exported game is that of ordinary rounds on the ideal network, and not this scenario's delays, faults or attack")
	}
	if path == "-" {
		_, err = text.WriteTo(a.stdout)
		return err
	}
	if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
		return fmt.Errorf("--export-nfg: %w", err)
	}
	return nil
}

func exportedScenario(experiments []*experiment.Experiment) (*scenarios.Scenario, error) {
	if len(experiments) != 1 {
		return nil, fmt.Errorf("a file holds one game, but there are %d scenarios", len(experiments))
	}
	if cells := experiments[0].Cells; cells != 1 {
		return nil, fmt.Errorf("a file holds one game, but the sweep has %d cells", cells)
	}
	s, err := experiments[0].Scenario(0)
	switch {
	case err != nil:
		return nil, err
	case len(s.Timeline) > 0:
		return nil, fmt.Errorf("a file holds one game, but the timeline has %d phases", len(s.Timeline)+1)
	case s.Rational == 0:
		return nil, errors.New("there is no rational validator, so the game has no player")
	}
	return s, nil
}

func writeMaxMin(text *bytes.Buffer, s *scenarios.Scenario) error {
	strategies := []string{protocol.Honest.String(), protocol.Blind.String(), protocol.Abstain.String()}
	names := nfg.Names{Title: s.Name}
	var stakes []protocol.Stake
	for v := s.Byzantine; v < s.Byzantine+s.Rational; v++ {
		m := s.Member(v)
		if m.Name == "" {
			m.Name = fmt.Sprintf("#%d", v)
		}
		stakes, names.Players = append(stakes, m.Stake), append(names.Players, nfg.Player{Name: m.Name, Strategies: strategies})
	}
	return nfg.Write(text, equilibria.NewMaxMin(s.Game(), stakes), names)
}
