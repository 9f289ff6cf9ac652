package experiment

import (
	"math/big"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/datafile"
	"github.com/barsim/barsim/sim"
)

// rank orders the layers: a higher one overrides a lower.
type rank uint8

const (
	rankDefault rank = iota
	rankFile
	rankSweep // of the file, which overrides the same file's plain values
	rankEnviron
	rankFlag
)

// setting is a value given for a key, or an axis of values. Settings are shared
// between experiments and cells, and never change once they are read.
type setting struct {
	key  keyID
	at   place
	rank rank
	scalar
	*parts       // of a list or a mapping
	axis   *Axis // of a swept key
}

// parts holds a compound value, in the fields that its key needs.
type parts struct {
	tree     *node    // the canonical form, but of files and stakes
	files    []string // paths from the working folder
	stakes   []*big.Rat
	regions  []*node  // of a partition or a placement
	portions []scalar // of each of a placement's regions, unless they are dealt in turn
	matrix   datafile.Matrix
	profiles []scenarios.Profile
	changes  []change
	expected scenarios.Expectation
}

// change is one entry of a timeline.
type change struct {
	round int64
	settings
}

// settings holds each key's setting, or nil.
type settings [keyCount]*setting

// given reports whether a key has a value other than by default.
func (s *settings) given(id keyID) bool { return s[id] != nil && s[id].rank != rankDefault }

// word returns a key's text, or "" if it has none.
func (s *settings) word(id keyID) string {
	if s[id] == nil {
		return ""
	}
	return s[id].text
}

// count returns a key's whole number, or 0 if it has none.
func (s *settings) count(id keyID) int64 {
	if s[id] == nil {
		return 0
	}
	return int64(s[id].whole)
}

func (s *settings) time(id keyID) sim.Time { return sim.Time(s.count(id)) }

func (s *settings) float(id keyID) float64 {
	if s[id] == nil {
		return 0
	}
	return s[id].float
}

// apply lays a change over the conditions before it.
func (s *settings) apply(c *change) {
	switch {
	case c.settings[keyLatency] != nil:
		clear(s[keyDistribution : keyShape+1])
	case c.settings[keyDistribution] != nil:
		s[keyLatency] = nil
	}
	for id, v := range &c.settings {
		if v != nil {
			s[id] = v
		}
	}
}

// variety returns the values that tell what a setting can do: its one value, or
// its axis's extremes and words.
func (v *setting) variety() []*setting {
	if v == nil {
		return nil
	}
	if v.axis == nil {
		return []*setting{v}
	}
	var values []*setting
	for _, i := range v.axis.extremes() {
		values = append(values, v.axis.setting(i))
	}
	return values
}

func (v *setting) inFiles() bool { return v != nil && v.parts != nil && v.files != nil }
