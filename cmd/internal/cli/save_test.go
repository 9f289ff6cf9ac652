package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryQuestionSavesItsRows(t *testing.T) {
	const scenario = `{validators: {total: 5, byzantine: 1, rational: 3}, incentives: {fine: 100}, simulation: {rounds: 100}}`
	for _, command := range []string{"design", "equilibria", "proposal", "coalition", "basins"} {
		dir := filepath.Join(t.TempDir(), "new")
		rows, _, _ := runOn(scenario, command+" - --format csv")
		text, _, _ := runOn(scenario, command+" -")
		for range 2 {
			if shown, stderr, status := runOn(scenario, command+" - --jobs 2 --out "+dir); status != exitDone || shown != text {
				t.Errorf("%s: exit status %d: %s%s", command, status, shown, stderr)
			}
		}
		if _, stderr, status := runOn(scenario, command+" - --seed 2 --out "+dir); status != exitBadInput || !strings.Contains(stderr, "other results") {
			t.Errorf("%s: another experiment gave exit status %d: %s", command, status, stderr)
		}
		if saved, err := os.ReadFile(filepath.Join(dir, "results.csv")); string(saved) != rows || strings.Count(rows, "\n") < 2 {
			t.Errorf("%s saved %q, want %q; error %v", command, saved, rows, err)
		}
	}
}
