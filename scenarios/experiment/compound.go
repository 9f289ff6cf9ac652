package experiment

import (
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/datafile"
	"github.com/barsim/barsim/scenarios/internal/number"
	"github.com/barsim/barsim/sim"
)

const (
	maxChanges  = 1000
	maxProfiles = 1000
)

// compound reads the value of a key that takes a list or a mapping.
func (r *reader) compound(v *setting, n *node) {
	v.parts = &parts{tree: &node{shape: shapeList}}
	cleared := n.isWord(wordNone) || n.shape == shapeList && len(n.items) == 0
	switch id, listed := v.key, len(asList(n)) > 0; {
	case cleared && (id == keyExpect || id == keyTimeline):
		v.parts = nil
	case cleared && id == keyPartition:
		v.parts, v.scalar = nil, partition.of(new(big.Rat), false)
	case id == keyTimeline && n.shape == shapeList:
		r.timeline(v, n.items)
	case id == keyStakes && listed:
		r.stakes(v, n)
	case id == keyMatrix && n.shape == shapeScalar:
		v.files = []string{r.path(n.text)}
	case id == keyMatrix && len(n.pairs) > 0:
		r.matrix(v, n)
	case id == keyPlacement && len(n.pairs) > 0:
		r.portions(v, n)
	case (id == keyPlacement || id == keyPartition) && listed:
		r.regionList(v, asList(n))
	case id == keyProfiles && listed:
		r.profiles(v, asList(n))
	default:
		r.wrongShape(id, n)
	}
}

func (r *reader) path(text string) string {
	if !filepath.IsAbs(text) {
		text = filepath.Join(r.dir, text)
	}
	r.paths = append(r.paths, text)
	return text
}

// looksNumeric reports whether a node is meant as a number, good or bad.
func looksNumeric(n *node) bool {
	_, err := number.Parse(n.text)
	return !errors.Is(err, number.ErrSyntax)
}

// namesRegions tells a partition by regions from one by numbers.
func namesRegions(n *node) bool {
	return n.shape == shapeList || n.shape == shapeScalar && !looksNumeric(n) && !n.isWord(wordNone)
}

func (r *reader) stakes(v *setting, n *node) {
	key, items := v.key.String(), asList(n)
	switch {
	case n.shape == shapeScalar && !looksNumeric(items[0]):
		v.files = []string{r.path(n.text)}
	case n.shape == shapeScalar && r.rank == rankFile:
		r.wrongShape(v.key, n)
	case !slices.ContainsFunc(items, looksNumeric):
		for _, item := range items {
			if item.shape != shapeScalar {
				r.add(item.at, key, fmt.Sprintf("an item %s; expected a number or a file", item.shape))
			}
			v.files = append(v.files, r.path(item.text))
		}
	case len(items) > scenarios.MaxValidators:
		r.add(n.at, key, fmt.Sprintf("has more than the limit of %d validators", scenarios.MaxValidators))
	case r.commasAreClear(key, items):
		for _, item := range items {
			stake, _ := r.scalar(key, &stakeAmount, item)
			v.stakes = append(v.stakes, stake.number)
		}
	}
}

func (r *reader) regionList(v *setting, items []*node) {
	var names []string
	for _, item := range items {
		name, _ := r.scalar(v.key.String(), &label, item)
		names = append(names, name.text)
		v.tree.addItem(name.text)
	}
	v.regions, v.text = items, strings.Join(names, ", ")
	if back := scalarNode(v.at, v.text); len(asList(back)) != len(items) || !namesRegions(back) || isFlow(v.text) {
		v.text = v.tree.flow() // --set would misread the plain names
	}
}

func (r *reader) portions(v *setting, n *node) {
	v.tree.shape = shapeMapping
	for _, p := range n.pairs {
		portion, _ := r.scalar(join(v.key.String(), p.key.text), &headsOrRest, p.value)
		if portion.text == wordRest && slices.Contains(v.portions, portion) {
			r.add(p.value.at, v.key.String(), "only one region can take the rest")
		}
		v.regions, v.portions = append(v.regions, p.key), append(v.portions, portion)
		v.tree.addPair(plainSpaces(p.key.text), textNode(portion.text))
	}
}

// matrix reads a matrix that stands in the scenario itself, into milliseconds.
func (r *reader) matrix(v *setting, n *node) {
	if len(n.pairs) > datafile.MaxRegions {
		r.add(n.at, v.key.String(), fmt.Sprintf("has more than the limit of %d regions", datafile.MaxRegions))
		return
	}
	v.tree.shape = shapeMapping
	columns := map[string]int{}
	for i, p := range n.pairs {
		name, _ := r.scalar(v.key.String(), &label, p.key)
		columns[p.name()], v.matrix.Regions = i, append(v.matrix.Regions, name.text)
	}
	for _, from := range n.pairs {
		if r.full() {
			return
		}
		key, row := join(v.key.String(), from.key.text), make([]scalar, len(columns))
		for _, to := range from.value.pairs {
			if column, known := columns[to.name()]; known {
				row[column], _ = r.scalar(join(key, to.key.text), &duration, to.value)
			} else {
				r.add(to.key.at, key, fmt.Sprintf("the region %s has no row of its own", quote(to.key.text)))
			}
		}
		if len(from.value.pairs) < len(columns) {
			r.add(from.key.at, key, fmt.Sprintf("the matrix is not square: this row has %d of %d regions; "+
				"expected a duration to each, its own included", len(from.value.pairs), len(columns)))
		}
		v.addRow(plainSpaces(from.key.text), row)
	}
}

func (p *parts) addRow(region string, row []scalar) {
	tree, values := &node{shape: shapeMapping}, make([]*big.Rat, len(row))
	for i, delay := range row {
		tree.addPair(p.matrix.Regions[i], textNode(delay.text))
		values[i] = big.NewRat(int64(delay.whole), int64(sim.Millisecond))
	}
	p.tree.addPair(region, tree)
	p.matrix.Values = append(p.matrix.Values, values)
}

func (r *reader) profiles(v *setting, items []*node) {
	if len(items) > maxProfiles {
		r.add(v.at, v.key.String(), fmt.Sprintf("has more than the limit of %d profiles", maxProfiles))
		return
	}
	for _, item := range items {
		switch profile, ok := r.profile(v.key.String(), item); {
		case ok && slices.Contains(v.profiles, profile):
			r.add(item.at, v.key.String(), fmt.Sprintf("%s is listed twice; keep one", profile))
		case ok:
			v.profiles = append(v.profiles, profile)
			v.tree.addItem(profile.String())
		}
	}
}

func (r *reader) profile(key string, n *node) (scenarios.Profile, bool) {
	if n.shape != shapeScalar || len(n.text) > maxLabel {
		r.add(n.at, key, "is not a profile; expected "+scenarios.ProfileForms)
		return scenarios.Profile{}, false
	}
	profile, err := scenarios.ParseProfile(n.text)
	if err != nil {
		r.add(n.at, key, err.Error())
	}
	return profile, err == nil
}

// expectation reads one entry of expect.
func (r *reader) expectation(name string, at place, value *node) {
	key := join(keyExpect.String(), name)
	profile, known := r.profile(key, scalarNode(at, name))
	if word, ok := r.scalar(key, &verdict, value); ok && known {
		expected := scenarios.Expectation{Profile: profile, Verdict: scenarios.Verdict(word.text)}
		r.keep(&r.values, keyExpect, &setting{key: keyExpect, at: at, rank: r.rank, parts: &parts{expected: expected}})
	}
}

var changeRound = rounds("1")

func (r *reader) timeline(v *setting, items []*node) {
	if len(items) > maxChanges {
		r.add(v.at, v.key.String(), fmt.Sprintf("has more than the limit of %d changes", maxChanges))
		return
	}
	var previous int64
	for _, item := range items {
		c := r.change(item, previous)
		v.changes, previous = append(v.changes, c), max(previous, c.round)
	}
}

func (r *reader) change(n *node, previous int64) (c change) {
	key := join(keyTimeline.String(), roundName)
	if !slices.ContainsFunc(n.pairs, func(p pair) bool { return p.name() == roundName }) {
		r.add(n.at, keyTimeline.String(), "a change has no round; expected a mapping such as {round: 1000, incentives.fine: 100}")
	}
	inner := newReader(r.report, r.rank, r.dir)
	inner.inTimeline = true
	for _, p := range n.pairs {
		if p.name() != roundName {
			inner.entry(p.name(), p.key.at, p.value)
			continue
		}
		round, ok := r.scalar(key, &changeRound, p.value)
		if c.round = int64(round.whole); ok && c.round <= previous {
			r.add(p.value.at, key, fmt.Sprintf("%d does not come after round %d; list the changes in order, one for each round", c.round, previous))
		}
	}
	for _, v := range inner.values {
		c.settings[v.key] = v
	}
	r.settleRivals(&c.settings)
	r.paths = append(r.paths, inner.paths...)
	return c
}
