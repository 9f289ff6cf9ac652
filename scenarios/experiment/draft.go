package experiment

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/barsim/barsim/scenarios/internal/datafile"
)

// draft is an experiment while its keys are being settled.
type draft struct {
	*report
	*Experiment
	at     place // of the document
	broken [keyCount]bool
	// everSwept marks the keys with an axis, even if a higher layer has pinned it.
	everSwept      [keyCount]bool
	axisOrder      []keyID
	expected       []*setting
	fileValidators []datafile.Validator
}

// newExperiment settles one document. What it returns is whole only if the
// report has no mistake.
func newExperiment(name string, at place, file *reader, o *overlay, l *library) *Experiment {
	d := &draft{report: file.report, at: at, Experiment: &Experiment{
		Name: name, Notices: slices.Clone(o.notices), files: map[*setting][]datafile.File{}, delays: map[*setting]delays{}, made: l.made,
	}}
	d.stack(file, o)
	if d.base[keyName] != nil {
		d.Name = d.base.word(keyName)
	}
	for _, v := range d.expected {
		d.expectations = append(d.expectations, v.expected)
	}
	d.settleModes()
	d.settleLiveRounds()
	d.readStakes(l)
	d.readMatrices(l)
	if d.sound() && d.layAxes() {
		d.checkCells()
	}
	return d.Experiment
}

// sound reports whether cells can be checked without blaming one mistake for another.
func (d *draft) sound() bool {
	for id := range keyCount {
		if d.broken[id] && !id.is(alone) {
			return false
		}
	}
	return true
}

// layAxes lays out the cells, and reports whether they are within the limit.
func (d *draft) layAxes() bool {
	cells := big.NewInt(1)
	for _, id := range d.axisOrder {
		v := d.base[id]
		if v == nil || v.axis == nil {
			continue
		}
		if v.axis.Len() == 0 {
			v = d.simplexSide(*v)
			d.base[id] = v
		}
		d.Axes = append(d.Axes, *v.axis)
		cells.Mul(cells, big.NewInt(int64(v.axis.Len())))
	}
	if cells.Cmp(big.NewInt(maxCells)) > 0 {
		d.add(d.base[d.Axes[len(d.Axes)-1].id].at, sweepName,
			fmt.Sprintf("has %s cells, more than the limit of %d; take fewer points or fewer axes", cells, maxCells))
		return false
	}
	d.Cells = 1
	for i := range slices.Backward(d.Axes) {
		d.Axes[i].stride = d.Cells
		d.Cells *= d.Axes[i].Len()
	}
	d.findRoleAxes()
	return true
}

// simplexSide gives a setting the axis from 0 to the largest total.
func (d *draft) simplexSide(v setting) *setting {
	var total uint64
	for _, t := range d.base[keyTotal].variety() {
		total = max(total, t.whole)
	}
	v.axis = nil
	to := new(big.Rat).SetUint64(total)
	v.axis = (&span{origin: v, from: zero, to: to, given: to, step: one, points: int(total) + 1}).axis()
	return &v
}

func (d *draft) findRoleAxes() {
	for _, s := range d.phases(d.base) {
		values := slices.Concat(s[keyByzantine].variety(), s[keyRational].variety())
		d.byStake = d.byStake || d.hasStakes() && slices.ContainsFunc(values, func(v *setting) bool { return v.share })
	}
	ids := []keyID{keyTotal, keyByzantine, keyRational}
	if d.byStake {
		ids = append(ids, keyExponent, keyOrder)
		if slices.ContainsFunc(d.base[keyOrder].variety(), func(v *setting) bool { return v.text == "shuffled" }) {
			ids = append(ids, keySeed)
		}
	}
	for i := range d.Axes {
		if a := &d.Axes[i]; slices.Contains(ids, a.id) {
			d.roleAxes = append(d.roleAxes, a)
		}
	}
}

func (d *draft) notice(text string) {
	if !slices.Contains(d.Notices, text) {
		d.Notices = append(d.Notices, text)
	}
}
