package experiment

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/barsim/barsim/scenarios"
)

// checkCells counts the skipped cells, and refuses the experiment if any other
// would fail. Each value was checked as it was read. Every rule between keys
// is broken first at an extreme, so only the cells at the extremes are built.
func (d *draft) checkCells() {
	anchors := d.takeCensus()
	if anchors == nil {
		anchors = []int{0} // which fails, saying why it would be skipped
	}
	blamed := map[mistake]bool{}
	var cells []int
	for _, offsets := range d.corners() {
		for _, anchor := range anchors {
			for _, offset := range offsets {
				cells = append(cells, anchor+offset)
			}
		}
	}
	slices.Sort(cells)
	for _, cell := range slices.Compact(cells) {
		d.checkCell(cell, blamed)
	}
}

// measures are the sizes whose least and greatest values can break a rule.
func (c census) measures() [7]float64 {
	n, f, g := float64(c.total), float64(c.byzantine), float64(c.rational)
	return [...]float64{n, f, g, f + g, n - f, n - f - g, c.stake}
}

// extremeCells keeps the cells with the least and the greatest of each measure.
type extremeCells struct {
	cells []int
	least []float64 // of each measure, and then of its negative
}

func (x *extremeCells) add(cell int, c census) {
	measures := c.measures()
	for i := range 2 * len(measures) {
		m := measures[i/2] * float64(1-i%2*2)
		if i == len(x.cells) {
			x.cells, x.least = append(x.cells, cell), append(x.least, m)
		} else if m < x.least[i] {
			x.cells[i], x.least[i] = cell, m
		}
	}
}

// takeCensus goes through every combination of the role axes. It counts the
// skipped cells, and returns the extremes among the others.
func (d *draft) takeCensus() []int {
	combinations := 1
	for _, a := range d.roleAxes {
		combinations *= a.Len()
	}
	var plain, withRational extremeCells // the rules about profiles apply only to the second
	for i := range combinations {
		cell := 0
		for _, a := range slices.Backward(d.roleAxes) {
			cell, i = cell+i%a.Len()*a.stride, i/a.Len()
		}
		switch c := d.census(cell); {
		case c.skipped():
			d.Skipped += d.Cells / combinations
		case c.rational == 0:
			plain.add(cell, c)
		default:
			withRational.add(cell, c)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(plain.cells, withRational.cells))))
}

// corners returns, for each group of other axes that rules connect, the offsets
// from a cell to every combination of their extremes.
func (d *draft) corners() map[string][]int {
	groups := map[string][]int{"": {0}}
	for i := range d.Axes {
		a := &d.Axes[i]
		if slices.Contains(d.roleAxes, a) {
			continue
		}
		group := a.id.section()
		if group == keyBehaviour.section() || group == keyTotal.section() {
			group = keyQuorum.section()
		}
		before := groups[group]
		if before == nil {
			before = []int{0}
		}
		groups[group] = nil
		for _, index := range a.extremes() {
			for _, offset := range before {
				groups[group] = append(groups[group], offset+index*a.stride)
			}
		}
	}
	return groups
}

// harmless are values that hide no other mistake when they stand in for a wrong one.
var harmless = map[keyID]scalar{
	keyByzantine: heads.of(zero, false), keyRational: heads.of(zero, false), keyCrashed: heads.of(zero, false),
	keyPartition: heads.of(zero, false), keyQuorum: quorum.of(zero, true), keyBehaviour: {text: "sabotage"},
}

func (d *draft) checkCell(cell int, blamed map[mistake]bool) {
	s := d.settings(cell)
	for range len(harmless) + 1 {
		phase, err := d.firstMistake(s)
		if err == nil {
			return
		}
		culprit, key, problem := d.blame(&d.phases(s)[phase], err)
		if origin := (mistake{at: culprit.at, key: key}); !blamed[origin] {
			blamed[origin] = true
			d.add(culprit.at, key, d.context(cell, phase)+problem)
		}
		stand, ok := harmless[culprit.key]
		if !ok || phase > 0 {
			return
		}
		s[culprit.key] = &setting{key: culprit.key, scalar: stand}
	}
}

// firstMistake checks a cell, and takes its notices if it has no mistake.
func (d *draft) firstMistake(s settings) (phase int, err error) {
	check := func(changes int) error {
		scenario, err := d.build(s, d.changes[:changes])
		if err == nil {
			err = scenario.Check()
		}
		if err == nil && changes == len(d.changes) {
			d.takeNotices(scenario)
		}
		return err
	}
	if check(len(d.changes)) == nil {
		return 0, nil
	}
	phase = sort.Search(len(d.changes), func(changes int) bool { return check(changes) != nil })
	return phase, check(phase)
}

func (d *draft) takeNotices(s *scenarios.Scenario) {
	for _, text := range s.Notices() {
		d.notice(text)
	}
}

// blame returns the setting to change, with the error's key and problem.
func (d *draft) blame(s *settings, err error) (culprit *setting, key, problem string) {
	// The innermost key is the one to change; an outer one only names the timeline.
	for {
		inner, ok := errors.AsType[*scenarios.KeyError](err)
		if !ok {
			break
		}
		key, err = inner.Key, inner.Err
	}
	id, known := lookup(key)
	if id == keyRational && (s[id].whole == 0 && !s[id].share || s[keyByzantine].rank > s[id].rank) {
		id = keyByzantine
	}
	if !known || !s.given(id) {
		return &setting{at: d.at}, key, err.Error()
	}
	return s[id], id.String(), err.Error()
}

// context says in which cell and phase a mistake shows.
func (d *draft) context(cell, phase int) (text string) {
	var values []string
	for i, value := range d.Values(cell) {
		values = append(values, d.Axes[i].Key+"="+value)
	}
	if values != nil {
		text = fmt.Sprintf("with %s, ", strings.Join(values, " and "))
	}
	if d.Cells > 1 && d.Skipped == d.Cells {
		text = "every cell would be skipped: " + text
	}
	if phase > 0 {
		text += fmt.Sprintf("from round %d, ", d.changes[phase-1].round)
	}
	return text
}
