// Package experiment reads scenario files.
package experiment

import (
	"errors"
	"io"

	"github.com/barsim/barsim/scenarios"
)

var errUnfinished = errors.New("the loader is not written yet")

// Options are the layers above a scenario's file.
type Options struct {
	Set, Vary []string // KEY=VALUE, KEY=SPEC
	Environ   []string
	Stdin     io.Reader
}

// Load reads files, folders, bundled names and "-".
func Load(sources []string, o Options) ([]*Experiment, error) { return nil, errUnfinished }

// Parse reads the scenarios of one file's content.
func Parse(name string, data []byte, o Options) ([]*Experiment, error) { return nil, errUnfinished }

// Experiment is one scenario, with the axes over which it is swept.
type Experiment struct {
	Name    string
	Axes    []Axis
	Cells   int // the product of the axes' lengths, skipped cells included
	Skipped int
	Notices []string
}

// Indexes returns a cell's place on each axis.
func (e *Experiment) Indexes(cell int) []int { return nil }

// Values returns a cell's value on each axis.
func (e *Experiment) Values(cell int) []string { return nil }

// Skips reports whether a cell has more Byzantine and rational validators than the total.
func (e *Experiment) Skips(cell int) bool { return false }

// Scenario returns a cell's scenario. Cells count from 0, the last axis fastest.
func (e *Experiment) Scenario(cell int) (*scenarios.Scenario, error) { return nil, errUnfinished }

// Resolved returns the experiment as one canonical file, with its data files.
func (e *Experiment) Resolved() (yaml []byte, files map[string][]byte) { return nil, nil }

// Axis is the values that one key takes.
type Axis struct {
	Key string
	Log bool
}

// Len returns the number of values.
func (a Axis) Len() int { return 0 }

// Value returns a value as --set takes it.
func (a Axis) Value(i int) string { return "" }

// Float returns a value as a number, with durations in milliseconds.
func (a Axis) Float(i int) (float64, bool) { return 0, false }

// Key describes a key of a scenario.
type Key struct {
	Name, Help, Default string
	Words               []string
}

// Keys returns every key.
func Keys() []Key { return nil }

// Schema returns the JSON Schema of a scenario file.
func Schema() []byte { return nil }
