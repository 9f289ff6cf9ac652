package cli

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

const (
	smallStudy   = "validators: {total: 5, byzantine: 1, rational: 3}\nprotocol: {quorum: 4}\nincentives: {loss: 100}\n"
	unequalStudy = "validators: {stakes: [2, 1, 3, 4, 2], byzantine: 1, rational: 3}\nprotocol: {quorum: 8}\nincentives: {loss: 100}\n"
)

// askStudy runs a command on a scenario's text.
func askStudy(t *testing.T, scenario, command string) (stdout, stderr string, status int) {
	var out, notices strings.Builder
	a := &app{stdin: strings.NewReader(scenario), stdout: &out, stderr: &notices}
	status = a.execute(t.Context(), append(strings.Fields(command), "-"))
	return out.String(), notices.String(), status
}

// studyColumns returns some columns of a command's rows, and its notices.
func studyColumns(t *testing.T, scenario, command, columns string) (rows []string, notices string) {
	t.Helper()
	out, notices, status := askStudy(t, scenario, command+" --format csv")
	records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || status != exitDone {
		t.Fatalf("%s: status %d, %v\n%s", command, status, err, notices)
	}
	for _, record := range records[1:] {
		var fields []string
		for _, name := range strings.Fields(columns) {
			fields = append(fields, record[slices.Index(records[0], name)])
		}
		rows = append(rows, strings.Join(fields, ","))
	}
	return rows, notices
}

type studyCase struct{ scenario, flags, columns, want, notice string }

func checkStudy(t *testing.T, command string, cases []studyCase) {
	t.Helper()
	for _, c := range cases {
		rows, notices := studyColumns(t, c.scenario, command+" "+c.flags, c.columns)
		if got := strings.Join(rows, " | "); got != c.want || !strings.Contains(notices, c.notice) {
			t.Errorf("%s %s on\n%sgot  %s\nwant %s\nnotices: %s", command, c.flags, c.scenario, got, c.want, notices)
		}
		text, _, status := askStudy(t, c.scenario, command+" "+c.flags)
		if status != exitDone || strings.Contains(text, "…") || !strings.Contains(strings.Join(strings.Fields(text), " "), c.notice) {
			t.Errorf("%s %s: status %d\n%s", command, c.flags, status, text)
		}
		for line := range strings.SplitSeq(text, "\n") {
			if utf8.RuneCountInString(line) > table.Width {
				t.Errorf("too wide: %s", line)
			}
		}
	}
}

func wantStudyRefused(t *testing.T, scenario, command, reason string) {
	t.Helper()
	if out, message, status := askStudy(t, scenario, command); status != exitBadInput || out != "" || !strings.Contains(message, reason) {
		t.Errorf("%s: status %d, output %q, message %q", command, status, out, message)
	}
}

func TestEquilibriaRows(t *testing.T) {
	checkStudy(t, "equilibria", []studyCase{
		{smallStudy, "", "kind left_out honest_max", "pure,, | split,, | split,, | mixed,, | mixed,,", ""},
		{smallStudy, "--set incentives.loss=9", "profile left_out invalid_accepted", "blind,mixed,0.2 | abstain,mixed,0 | split 0:1:2,mixed,0", "only where loss ≥ reward"},
		{unequalStudy, "", "kind profile left_out", "pure,abstain,split mixed", "only with equal stakes"},
		{unequalStudy, "--set protocol.quorum=6", "profile invalid_accepted", "blind,0.16666666666666666", "only with equal stakes"},
		{smallStudy, "--set validators.rational=0", "kind", "", "no rational validator"},
		{smallStudy, "--set validators.rational=1 --set network.latency=5ms", "kind blind honest_min honest_max", "pure,1,,", "ideal network"},
		{smallStudy, "--set validators.rational=1 --set incentives.fine=5", "kind honest honest_min honest_max abstain_max", "pure,1,,, | pure,0,,, | mixed,0.5,0,1,0", ""},
		{smallStudy + "sweep: {incentives.fine: [0, 6]}", "--set validators.rational=1", "cell incentives.fine profile", "0,0,blind | 1,6,honest", ""},
		{smallStudy + "timeline: [{round: 9, incentives: {fine: 6}}]", "--set validators.rational=1", "phase phase_from profile", "0,0,blind | 1,9,honest", ""},
	})
}

func TestEquilibriaRefusesTooManyRows(t *testing.T) {
	const many = "validators: {total: 10000, byzantine: 0, rational: rest}\nincentives: {check_cost: 0}"
	wantStudyRefused(t, many, "equilibria --format csv", "the limit for a row each is 5000000")
	if text, _, status := askStudy(t, many, "equilibria"); status != exitDone || strings.Count(text, "\n") > 25 {
		t.Errorf("status %d\n%s", status, text)
	}
}

// Each profile is read back as `run` reads it. Both the engine and the simulation
// must then find that nobody gains by leaving it.
func TestEquilibriaHoldInSimulation(t *testing.T) {
	data, err := os.ReadFile("../../../agents/equilibria/testdata/equilibria.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		var c map[string]json.RawMessage
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		text := fmt.Sprintf("validators: {total: %s, byzantine: %s, rational: %s}\nprotocol: {quorum: %s}\n"+
			"incentives: {loss: %s, fine: %s, trap_probability: %s}\nsimulation: {max_rounds: 50000}",
			c["total"], c["byzantine"], c["rational"], c["quorum"], c["loss"], c["fine"], c["trap_probability"])
		_, s := parseStudy(t, text)
		names, _ := studyColumns(t, text, "equilibria", "profile")
		for _, name := range names {
			profile, err := scenarios.ParseProfile(name)
			if err != nil {
				t.Fatal(err)
			}
			s.Simulation.Profiles = []scenarios.Profile{profile}
			if results, err := scenarios.Solve(s, scenarios.Options{}); err != nil || !results[0].Analysis.BARNE {
				t.Errorf("%s is no BARNE (%v) in %s", name, err, line)
			}
			if test, err := scenarios.Measure(t.Context(), s, scenarios.Probe{Profile: profile}); err != nil || test.Verdict == scenarios.Deviates {
				t.Errorf("%s: %+v, %v in %s", name, test, err, line)
			}
		}
	}
}

func parseStudy(t *testing.T, text string) ([]*experiment.Experiment, *scenarios.Scenario) {
	t.Helper()
	experiments, err := experiment.Parse("study.yaml", []byte(text), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := experiments[0].Scenario(0)
	if err != nil {
		t.Fatal(err)
	}
	return experiments, s
}

func BenchmarkEquilibriaRowsAtThousandRationals(b *testing.B) {
	const free = "validators: {total: 1200, byzantine: 100, rational: 1000}\nincentives: {check_cost: 0}"
	for b.Loop() {
		a := &app{stdin: strings.NewReader(free), stdout: io.Discard, stderr: io.Discard}
		if status := a.execute(b.Context(), []string{"equilibria", "--format", "csv", "-"}); status != exitDone {
			b.Fatal(status)
		}
	}
}
