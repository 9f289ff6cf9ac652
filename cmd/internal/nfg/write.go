package nfg

import (
	"bytes"
	"fmt"
	"io"

	"github.com/barsim/barsim/agents/game"
)

// Write writes g in the payoff form, a profile to a line. Payoffs are whole
// numbers or fractions, since Gambit rejects some exponents. A game that is too
// large for Parse is refused with nothing written.
func Write(w io.Writer, g game.Game, names Names) error {
	if err := names.fit(g); err != nil {
		return err
	}
	profiles, err := names.profiles()
	if err != nil {
		return err
	}
	var text bytes.Buffer
	writeHeader(&text, names)
	profile := make([]int, g.Players())
	for position := range profiles {
		for player := range profile {
			profile[player], position = position%g.Strategies(player), position/g.Strategies(player)
		}
		writePayoffs(&text, g, profile)
		if text.Len() > MaxBytes {
			return fmt.Errorf("the game's %d payoffs take more than the limit of %d MiB", profiles*len(profile), MaxBytes>>20)
		}
	}
	if _, err := text.WriteTo(w); err != nil {
		return fmt.Errorf("writing the game: %w", err)
	}
	return nil
}

func (n Names) fit(g game.Game) error {
	if g.Players() < 1 || g.Players() > maxPlayers {
		return fmt.Errorf("the game has %d players, and a .nfg file holds 1 to %d", g.Players(), maxPlayers)
	}
	if len(n.Players) != g.Players() {
		return fmt.Errorf("%d names for %d players", len(n.Players), g.Players())
	}
	for i, player := range n.Players {
		m := g.Strategies(i)
		if m < 1 || m > maxStrategies {
			return fmt.Errorf("player %d has %d strategies, and a .nfg file holds 1 to %d", i+1, m, maxStrategies)
		}
		if len(player.Strategies) != m {
			return fmt.Errorf("%d names for the %d strategies of player %d", len(player.Strategies), m, i+1)
		}
	}
	return nil
}

func writeHeader(text *bytes.Buffer, names Names) {
	text.WriteString("NFG 1 R " + quote(names.Title) + "\n{")
	for _, player := range names.Players {
		text.WriteString(" " + quote(player.Name))
	}
	text.WriteString(" }\n{\n")
	for _, player := range names.Players {
		text.WriteString("{")
		for _, strategy := range player.Strategies {
			text.WriteString(" " + quote(strategy))
		}
		text.WriteString(" }\n")
	}
	text.WriteString("}\n\"\"\n\n")
}

func writePayoffs(text *bytes.Buffer, g game.Game, profile []int) {
	for player := range profile {
		if player > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(g.Payoff(player, profile).RatString())
	}
	text.WriteByte('\n')
}

func quote(name string) string { return `"` + escape(name) + `"` }
