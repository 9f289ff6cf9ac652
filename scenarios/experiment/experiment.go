package experiment

import (
	"fmt"
	"math/big"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/datafile"
	"github.com/barsim/barsim/sim"
)

// Experiment is one scenario, with the axes over which it is swept. Its cells
// count from 0, with the last axis fastest. It is safe for concurrent use.
type Experiment struct {
	Name string
	Axes []Axis
	// Cells is the product of the axes' lengths, or 1 without a sweep.
	Cells int
	// Skipped is how many of those have more Byzantine and rational validators than the total.
	Skipped int
	// Notices are what the user should know, though it stops nothing.
	Notices []string

	base         settings
	changes      []change
	expectations []scenarios.Expectation
	files        map[*setting][]datafile.File

	members []scenarios.Member // as a file or a list gives them
	unit    *big.Rat
	placed  bool // the members' file gave their regions
	regions datafile.Matrix
	delays  map[*setting]delays

	// roleAxes are the axes that decide how many validators have each role.
	roleAxes []*Axis
	// byStake is true if that takes their stakes and their order.
	byStake bool

	made *memos
}

// memos serve a whole batch, so that memory does not grow with its scenarios.
type memos struct {
	lists   memo[rosterID, []scenarios.Member]
	rosters memo[rosterID, roster]
	curves  memo[curve, sim.Latency]
}

// Indexes returns a cell's place on each axis.
func (e *Experiment) Indexes(cell int) []int {
	indexes := make([]int, len(e.Axes))
	for i := range e.Axes {
		indexes[i] = e.Axes[i].index(cell)
	}
	return indexes
}

// Values returns a cell's value on each axis.
func (e *Experiment) Values(cell int) []string {
	values := make([]string, len(e.Axes))
	for i, index := range e.Indexes(cell) {
		values[i] = e.Axes[i].Value(index)
	}
	return values
}

// Skips reports whether a cell has more Byzantine and rational validators than the total.
func (e *Experiment) Skips(cell int) bool { return e.Skipped > 0 && e.census(cell).skipped() }

// Scenario returns a cell's scenario. It fails only for a cell that is skipped
// or does not exist.
func (e *Experiment) Scenario(cell int) (*scenarios.Scenario, error) {
	if cell < 0 || cell >= e.Cells {
		return nil, fmt.Errorf("%s: there is no cell %d; they count from 0 to %d", e.Name, cell, e.Cells-1)
	}
	s, err := e.build(e.settings(cell), e.changes)
	if err == nil && s.Byzantine+s.Rational > s.Total {
		err = s.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s, cell %d: %w", e.Name, cell, err)
	}
	return s, nil
}

func (e *Experiment) settings(cell int) settings {
	s := e.base
	for i := range e.Axes {
		a := &e.Axes[i]
		s[a.id] = a.setting(a.index(cell))
	}
	return s
}

// census is how many validators a cell has in each role, before any change.
type census struct {
	total, byzantine, rational int
	stake                      float64
}

func (c census) skipped() bool { return c.byzantine+c.rational > c.total }

func (e *Experiment) census(cell int) census {
	s := e.base
	for _, a := range e.roleAxes {
		s[a.id] = a.setting(a.index(cell))
	}
	r := roster{size: int(s.count(keyTotal))}
	if e.byStake {
		if staked, err := e.roster(&s); err == nil { // an error is reported when the cell is checked
			r = staked
		}
	}
	var roles roles
	roles.deal(&s, &r)
	return census{r.size, roles.byzantine, roles.rational(), r.stake(0, r.size).Float()}
}
