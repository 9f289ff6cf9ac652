package experiment

import (
	"fmt"
	"slices"
)

// dependence says that a key has a meaning only in some modes of another key.
type dependence struct {
	key, mode keyID
	words     []string // the modes that use the key; if nil, any value does
	inFile    bool     // the mode key must name a file
	required  bool     // those modes cannot do without the key
}

var dependences = []dependence{
	{key: keyExponent, mode: keyGenerator},
	{key: keyStakeColumn, mode: keyStakes, inFile: true},
	{key: keyStakeDecimal, mode: keyStakes, inFile: true},
	{key: keyRegionColumn, mode: keyStakes, inFile: true},
	{key: keyRegionColumn, mode: keyMatrix},
	{key: keyMin, mode: keyDistribution, words: []string{"uniform", "pareto"}, required: true},
	{key: keyMax, mode: keyDistribution, words: []string{"uniform"}, required: true},
	{key: keyMean, mode: keyDistribution, words: []string{"constant", "normal"}, required: true},
	{key: keyStddev, mode: keyDistribution, words: []string{"normal"}, required: true},
	{key: keyMedian, mode: keyDistribution, words: []string{"lognormal"}, required: true},
	{key: keySigma, mode: keyDistribution, words: []string{"lognormal"}, required: true},
	{key: keyShape, mode: keyDistribution, words: []string{"pareto"}, required: true},
	{key: keyMeasure, mode: keyMatrix, required: true},
	{key: keyPlacement, mode: keyMatrix},
	{key: keyMatrixDecimal, mode: keyMatrix, inFile: true},
	{key: keyDelay, mode: keyBehaviour, words: []string{"delay"}},
	{key: keyMemory, mode: keyBeliefs, words: []string{"observed"}, required: true},
}

// user returns a value of the mode key that uses the key, or nil.
func (p dependence) user(s *settings) *setting {
	for _, v := range s[p.mode].variety() {
		if (p.words == nil || slices.Contains(p.words, v.text)) && (!p.inFile || v.inFiles()) {
			return v
		}
	}
	return nil
}

func (p dependence) String() string {
	switch {
	case p.words != nil:
		return fmt.Sprintf("%s: %s", p.mode, either(p.words))
	case p.inFile:
		return fmt.Sprintf("a file as %s", p.mode)
	}
	return p.mode.String()
}

// phases returns the settings in each stretch of the timeline.
func (e *Experiment) phases(s settings) []settings {
	all := []settings{s}
	for i := range e.changes {
		s.apply(&e.changes[i])
		all = append(all, s)
	}
	return all
}

// settleModes refuses a key that a mode needs and lacks, and one that no cell
// and no phase uses.
func (d *draft) settleModes() {
	phases := d.phases(d.base)
	for _, p := range dependences {
		if d.broken[p.key] || d.broken[p.mode] || p.mode == keyDistribution && d.broken[keyLatency] {
			continue
		}
		used := map[*setting]bool{}
		for i := range phases {
			user := p.user(&phases[i])
			if user != nil && p.required && phases[i][p.key] == nil {
				d.add(user.at, p.key.String(), fmt.Sprintf("is missing, and %s needs it; expected %s", p, table[p.key].kind.expects))
				d.broken[p.key] = true
			}
			if user != nil {
				used[phases[i][p.key]] = true
			}
		}
		if v := d.base[p.key]; v != nil && !used[v] {
			d.noticeReplaced(v, p.mode)
			d.dropUnused(&d.base, p, d.replaced(v, p.mode) || d.broken[keyTimeline])
		}
		for i := range d.changes {
			if c := &d.changes[i].settings; c[p.key] != nil && !used[c[p.key]] {
				d.dropUnused(c, p, d.pinned(p.mode))
			}
		}
	}
}

// settleLiveRounds refuses rational.rounds if play always ends by itself.
func (d *draft) settleLiveRounds() {
	v, excused := d.base[keyLiveRounds], d.broken[keyTimeline]
	for _, id := range []keyID{keyBeliefs, keyTremble, keyLogit, keyEmptyAfter} {
		for _, s := range d.phases(d.base) {
			if slices.ContainsFunc(s[id].variety(), func(m *setting) bool { return m.float > 0 || m.text == "observed" }) {
				return
			}
		}
		excused = excused || d.broken[id] || d.replaced(v, id)
	}
	if !excused {
		d.add(v.at, v.key.String(), "is not used, since live play ends when nobody wants to move; "+
			"it goes with observed beliefs, tremble, logit or protocol.empty_after")
	}
	d.base[keyLiveRounds] = nil
}

func (d *draft) dropUnused(s *settings, p dependence, excused bool) {
	if !excused {
		d.add(s[p.key].at, p.key.String(), fmt.Sprintf("is not used; it goes with %s", p))
	}
	s[p.key] = nil
}

// replaced reports whether a setting belongs to a mode that a higher layer has replaced.
func (d *draft) replaced(v *setting, mode keyID) bool {
	chosen := d.base[mode]
	for _, ids := range rivals {
		if i := slices.Index(ids[:], mode); i >= 0 && chosen == nil {
			chosen = d.base[ids[1-i]]
		}
	}
	return v.rank == rankDefault || d.pinned(mode) || chosen != nil && chosen.rank > v.rank
}

// noticeReplaced tells of a key that goes with its mode. A distribution's own
// numbers go without saying, and so does what only other cells use.
func (d *draft) noticeReplaced(v *setting, mode keyID) {
	if v.rank != rankDefault && !d.pinned(mode) && (mode != keyDistribution || v.axis != nil) {
		d.notice(fmt.Sprintf("%s is not used, since %s is overridden", v.key, mode))
	}
}

// pinned reports whether one value has replaced a key's axis, as when a cell is rerun.
func (d *draft) pinned(id keyID) bool {
	return d.everSwept[id] && d.base[id] != nil && d.base[id].axis == nil
}
