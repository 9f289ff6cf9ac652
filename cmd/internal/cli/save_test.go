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

func TestOutputsLeaveInputsAlone(t *testing.T) {
	const scenario = `{"validators": {"total": 3, "rational": 2}}`
	dir := t.TempDir()
	path := filepath.Join(dir, "chain.json")
	if err := os.WriteFile(path, []byte(scenario), 0o666); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]int{"run FILE --trace FILE": exitBadInput, "solve FILE --export-nfg FILE": exitBadInput, "run FILE --trace -": exitDone} {
		_, stderr, status := runOn("", strings.ReplaceAll(line, "FILE", path))
		if text, _ := os.ReadFile(path); status != want || string(text) != scenario {
			t.Errorf("%s: exit status %d: %s", line, status, stderr)
		}
	}
	// Results saved among the scenarios are not taken for more of them.
	for range 2 {
		if _, stderr, status := runOn("", "solve "+dir+" --out "+filepath.Join(dir, "results")); status != exitDone {
			t.Errorf("exit status %d: %s", status, stderr)
		}
	}
}

func TestUnknownTopicsAreBadInput(t *testing.T) {
	for _, line := range []string{"help nosuch", "completion nosuch", "nosuch"} {
		if stdout, _, status := runOn("", line); status != exitBadInput || stdout != "" {
			t.Errorf("%s: exit status %d: %s", line, status, stdout)
		}
	}
}
