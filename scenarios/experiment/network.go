package experiment

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/datafile"
	"github.com/barsim/barsim/scenarios/internal/number"
	"github.com/barsim/barsim/sim"
)

// delays is a region matrix as one-way times, under each reading of it.
type delays struct{ whole, halved [][]sim.Time }

// readMatrices reads the region matrix, and those that the timeline brings.
func (d *draft) readMatrices(l *library) {
	for i, phase := range d.phases(d.base) {
		v := phase[keyMatrix]
		if _, done := d.delays[v]; v == nil || done || d.broken[keyMatrix] {
			continue
		}
		m, err := d.matrix(l, v)
		if i == 0 {
			d.regions.Regions = m.Regions
		}
		if err == nil {
			d.delays[v], err = oneWay(m, d.regions.Regions)
		}
		if err != nil {
			d.fail(v, err)
		}
	}
	if d.regions.Regions != nil {
		d.placeByColumn()
	}
	d.fileValidators = nil
}

func (d *draft) matrix(l *library, v *setting) (datafile.Matrix, error) {
	if !v.inFiles() {
		return v.matrix, nil
	}
	files, err := l.read(v.files)
	if err != nil {
		return datafile.Matrix{}, err
	}
	d.files[v] = files
	return datafile.ReadMatrix(files[0], d.base.word(keyMatrixDecimal))
}

// oneWay converts a matrix of milliseconds, with its regions in the given order.
func oneWay(m datafile.Matrix, regions []string) (delays, error) {
	rows := make([]int, len(regions))
	for i, name := range regions {
		var err error
		if rows[i], err = m.Find(name); err != nil {
			return delays{}, err
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(rows)))) != len(m.Regions) {
		return delays{}, errors.New("a matrix needs regions that differ, and in a timeline the same as the scenario's own matrix")
	}
	var d delays
	for _, from := range rows {
		whole, halved := make([]sim.Time, len(rows)), make([]sim.Time, len(rows))
		for i, to := range rows {
			nanoseconds := new(big.Rat).Mul(m.Values[from][to], big.NewRat(int64(sim.Millisecond), 1))
			if nanoseconds.Cmp(duration.most) > 0 {
				return delays{}, fmt.Errorf("the delay from %s to %s is above the limit of 1000h; a file holds milliseconds",
					quote(m.Regions[from]), quote(m.Regions[to]))
			}
			whole[i] = sim.Time(number.Nearest(nanoseconds).Int64())
			halved[i] = (whole[i] + 1) / 2
		}
		d.whole, d.halved = append(d.whole, whole), append(d.halved, halved)
	}
	return d, nil
}

func (e *Experiment) network(s *settings) (sim.Network, error) {
	n := sim.Network{Drop: s[keyDrop].float, Regions: e.delays[s[keyMatrix]].whole}
	if s.word(keyMeasure) == "round-trip" {
		n.Regions = e.delays[s[keyMatrix]].halved
	}
	var err error
	n.Latency, err = e.latency(s)
	return n, err
}

// curve identifies a latency whose table takes time to make.
type curve struct {
	distribution string
	centre       sim.Time
	spread       float64
}

const curveBytes = 32 << 10

func (e *Experiment) latency(s *settings) (sim.Latency, error) {
	switch name := s.word(keyDistribution); name {
	case "constant":
		return sim.ConstantLatency(s.time(keyMean))
	case "uniform":
		if s.time(keyMax) < s.time(keyMin) {
			return sim.Latency{}, keyError(keyMax, "%s is below the min of %s; expected min ≤ max", s.word(keyMax), s.word(keyMin))
		}
		return sim.UniformLatency(s.time(keyMin), s.time(keyMax))
	case "normal":
		return e.made.curves.get(curve{name, s.time(keyMean), s.float(keyStddev)}, curveBytes, func() (sim.Latency, error) {
			return sim.NormalLatency(s.time(keyMean), s.time(keyStddev))
		})
	case "lognormal":
		return e.made.curves.get(curve{name, s.time(keyMedian), s.float(keySigma)}, curveBytes, func() (sim.Latency, error) {
			return sim.LogNormalLatency(s.time(keyMedian), s.float(keySigma))
		})
	case "pareto":
		if s.time(keyMin) == 0 {
			return sim.Latency{}, keyError(keyMin, "is 0, but a pareto latency needs a min above 0")
		}
		return e.made.curves.get(curve{name, s.time(keyMin), s.float(keyShape)}, curveBytes, func() (sim.Latency, error) {
			return sim.ParetoLatency(s.time(keyMin), s.float(keyShape))
		})
	}
	return sim.ConstantLatency(s.time(keyLatency))
}

func (e *Experiment) partition(v *setting, r *roster) (p scenarios.Partition, err error) {
	if v.parts == nil {
		return scenarios.Partition{Last: r.last(v)}, nil
	}
	if e.regions.Regions == nil {
		return p, keyError(keyPartition, "%s is not a number, and there is no %s for it to name regions of; expected %s",
			quote(v.text), keyMatrix, partition.expects)
	}
	if p.Regions, err = e.findRegions(v); err != nil {
		return p, err
	}
	for _, region := range p.Regions {
		if !r.occupied[region] {
			return p, keyError(keyPartition, "no validator is in the region %s; see %s", quote(e.regions.Regions[region]), keyPlacement)
		}
	}
	return p, nil
}

func (e *Experiment) findRegions(v *setting) ([]int, error) {
	regions := make([]int, len(v.regions))
	for i, name := range v.regions {
		var err error
		if regions[i], err = e.regions.Find(name.text); err != nil {
			return nil, keyError(v.key, "%w", err)
		}
	}
	return regions, nil
}
