package cli

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/agents/game"
	"github.com/barsim/barsim/cmd/internal/nfg"
)

// exportedEquilibria exports a scenario, reads the file back and solves it.
func exportedEquilibria(t *testing.T, text string) [][]int {
	t.Helper()
	experiments, s := parseStudy(t, text)
	var out strings.Builder
	if err := (&app{stdout: &out}).exportNFG(experiments, "-"); err != nil {
		t.Fatal(err)
	}
	parsed, err := nfg.Parse([]byte(out.String()))
	if err != nil {
		t.Fatal(err)
	}
	var roles game.Roles
	for player := range s.Rational {
		roles.Rational = append(roles.Rational, player)
	}
	found, err := game.Equilibria(parsed, roles, make([]int, s.Rational))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestExportKeepsThePureEquilibria(t *testing.T) {
	const seven = "validators: {total: 10, byzantine: 2, rational: 7}\n"
	for _, text := range []string{smallStudy, seven + "incentives: {loss: 1e6}", seven + "incentives: {loss: 3, fine: 2, trap_probability: 1/7}"} {
		var got []string
		for _, profile := range exportedEquilibria(t, text) {
			var counts bestreply.Counts
			for _, s := range profile {
				counts[s]++
			}
			got = append(got, splitProfile(counts))
		}
		slices.Sort(got)
		want, _ := studyColumns(t, text, "equilibria", "profile")
		want = slices.DeleteFunc(want, func(name string) bool { return strings.HasPrefix(name, "mix") })
		slices.Sort(want)
		if got = slices.Compact(got); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

// The rational stakes are 1, 3 and 4. With the Byzantine 2, the two largest would
// get an invalid block accepted, so one of them checks. The smallest is never
// pivotal then, and is blind.
func TestExportTellsUnequalStakesApart(t *testing.T) {
	found := exportedEquilibria(t, unequalStudy)
	for _, want := range [][]int{{1, 0, 1}, {1, 1, 0}, {2, 2, 2}} {
		if !slices.ContainsFunc(found, func(profile []int) bool { return slices.Equal(profile, want) }) {
			t.Errorf("%v is not among %v", want, found)
		}
	}
	if slices.ContainsFunc(found, func(profile []int) bool { return profile[0] == 0 }) {
		t.Errorf("the smallest checks in one of %v", found)
	}
}

func TestExportRefusalsLeaveNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "game.nfg")
	for text, reason := range map[string]string{
		"validators: {total: 20, rational: 13}":                      "20726199 payoffs, and the limit is 10000000",
		"validators: {total: 2000, rational: rest}":                  "2000 players",
		"validators: {total: 4, rational: 0}":                        "no rational validator",
		smallStudy + "sweep: {incentives.fine: [0, 6]}":              "2 cells",
		smallStudy + "timeline: [{round: 9, incentives: {fine: 6}}]": "2 phases",
		smallStudy + "name: a\n---\n" + smallStudy + "name: b":       "2 scenarios",
	} {
		experiments, _ := parseStudy(t, text)
		if err := new(app).exportNFG(experiments, path); !errors.As(err, new(inputError)) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v", text, err)
		}
		if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("%s: left a file", text)
		}
	}
}
