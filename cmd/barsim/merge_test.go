//go:build unix

package main

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// twoSweeps has skipped cells, a seed axis and a data file.
const (
	twoSweeps = `
name: ../../simplex
validators: {total: 4}
simulation: {rounds: 50}
sweep:
  validators.byzantine: [0, 1, 3]
  validators.rational: [0, 2, 4]
---
name: weighted
validators: {stakes: stakes.csv, rational: 2}
simulation: {rounds: 50, profiles: [honest]}
sweep:
  seed: [1, 2, 3]
`
	stakesFile = "name,stake\na,5\nb,3\nc,2\nd,2\n"
)

func TestMergedShardsEqualASingleRun(t *testing.T) {
	dir := workspace(t, "two.yaml", twoSweeps, "stakes.csv", stakesFile)
	want := barsim(t, dir, "run two.yaml --format csv --out single").ends(t, 0)
	shard := func(i int) { barsim(t, dir, fmt.Sprintf("run two.yaml --shard %d/3 --out parts/%d", i, i)).ends(t, 0) }
	shard(1)
	shard(3)
	barsim(t, dir, "merge parts --out merged").ends(t, 1, "shard 2/3 is missing")
	if _, err := os.Stat(filepath.Join(dir, "merged")); err == nil {
		t.Error("a merge that failed made its folder")
	}
	barsim(t, dir, "run two.yaml --shard 2/3 --out parts/1").ends(t, 2, "holds shard 1/3", "a folder of its own")
	barsim(t, dir, "run two.yaml --shard 2/3 --set incentives.fine=1 --out other").ends(t, 0)
	barsim(t, dir, "merge parts other").ends(t, 2, "different experiment")
	barsim(t, dir, "report parts/1").ends(t, 2, "barsim merge")
	shard(2)
	must(t, os.Remove(filepath.Join(dir, "stakes.csv")))

	sameText(t, "stdout", barsim(t, dir, "merge parts/3 parts/1 parts/2 parts/1 --format csv").ends(t, 0), want)
	barsim(t, dir, "merge parts --out parts").ends(t, 0)
	for _, name := range []string{"results.csv", "summary.csv", "report.html", "manifest.json", "scenario.yaml"} {
		sameText(t, name, readFile(t, dir, "parts", name), readFile(t, dir, "single", name))
	}
	sameText(t, "results.csv", readFile(t, dir, "single", "results.csv"), want)
	sameText(t, "the saved scenario's rows", barsim(t, dir, "run parts/scenario.yaml --format csv").ends(t, 0), want)
}

func TestMergeKeepsTheQuestionOfSolve(t *testing.T) {
	const solve = "solve verifiers-dilemma --stability --norm euclidean --format csv"
	dir := t.TempDir()
	barsim(t, dir, solve+" --shard 1/2 --out a").ends(t, 0)
	barsim(t, dir, solve+" --shard 2/2 --out b").ends(t, 0)
	sameText(t, "stdout", barsim(t, dir, "merge a b --format csv").ends(t, 0), barsim(t, dir, solve).ends(t, 0))
}

func TestTheReportsCommandsRerunTheirCells(t *testing.T) {
	dir := workspace(t, "two.yaml", twoSweeps, "stakes.csv", stakesFile)
	saved := barsim(t, dir, "run two.yaml --format jsonl --out out").ends(t, 0)
	page := html.UnescapeString(readFile(t, dir, "out", "report.html"))
	if strings.Contains(page, dir) {
		t.Error("the report holds an absolute path")
	}
	cellNumber := regexp.MustCompile(`"cell":\d+`)
	saved = cellNumber.ReplaceAllString(saved, "")
	lines := regexp.MustCompile(`barsim run scenario-\d\.yaml( --set [\w.]+=\d+)+`).FindAllString(page, -1)
	if len(lines) == 0 {
		t.Fatal("the report has no command")
	}
	for _, line := range []string{lines[0], lines[len(lines)-1]} {
		got := command(t, filepath.Join(dir, "out"), "sh", "-c", line+" --format jsonl").ends(t, 0)
		if got == "" || !strings.Contains(saved, cellNumber.ReplaceAllString(got, "")) {
			t.Errorf("%s gives rows that were not saved:\n%s", line, got)
		}
	}
}
