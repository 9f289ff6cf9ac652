package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

// The simulation and the engine each have the payoff rule once. Breaking either must show.
func TestValidateCatchesABrokenPayoffRule(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the program twice")
	}
	for file, fault := range map[string][2]string{
		"protocol/ledger.go":         {"if endorsed && invalid {", "if endorsed && invalid && accepted {"},
		"agents/bestreply/payoff.go": {"if accepted && endorsed {", "if endorsed {"},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			path, err := filepath.Abs(filepath.Join(root, file))
			must(t, err)
			source := readFile(t, path)
			if strings.Count(source, fault[0]) != 1 {
				t.Fatalf("%s no longer has the line %q", file, fault[0])
			}
			dir := workspace(t, "broken.go", strings.Replace(source, fault[0], fault[1], 1))
			overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: filepath.Join(dir, "broken.go")}})
			must(t, err)
			broken := filepath.Join(dir, "broken.exe")
			command(t, ".", "go", "build", "-buildvcs=false", "-overlay", filepath.Join(workspace(t, "overlay.json", string(overlay)), "overlay.json"), "-o", broken).ends(t, 0)
			out := command(t, dir, broken, "validate", "--n", "7", "--set", "simulation.max_rounds=50000").ends(t, 1, "validation failed")
			if !strings.Contains(out, "CONTRADICTS") {
				t.Errorf("got\n%s", out)
			}
		})
	}
}
