package experiment

import (
	"fmt"
	"slices"
	"strings"
)

// maxCells bounds a sweep, skipped cells included.
const maxCells = 10_000_000

const axisForms = "a list such as [0, 10, 100], {from: 0, to: 30, step: 5} or {from: 10, to: 10000, points: 31, scale: log}"

const notARange = " is not a range; expected 0..30, 0..30,step=5 or 10..10000,points=31,log"

var truth = oneOf("true", "false")

// sweep reads what stands under a name in the sweep section, or in --vary.
func (r *reader) sweep(name string, at place, value *node) {
	id, known := lookup(name)
	isRange := slices.ContainsFunc(value.pairs, func(p pair) bool { return slices.Contains(rangeFields, p.name()) })
	switch {
	case r.full():
	case name == simplexName:
		if word, _ := r.scalar(name, &truth, value); word.text == "true" {
			r.keepAxis(keyByzantine, at, &Axis{})
			r.keepAxis(keyRational, at, &Axis{})
		}
	case value.shape == shapeMapping && keysUnder(name) != nil && !isRange && (!known || len(value.pairs) > 0):
		for _, p := range value.pairs {
			r.sweep(join(name, p.name()), p.key.at, p.value)
		}
	case name == "":
		r.add(at, sweepName, fmt.Sprintf("%s; expected keys with their values, such as incentives.fine: [0, 10, 100]", value.shape))
	case !known && keysUnder(name) == nil && nearest(name, append(allNames(), simplexName)) == simplexName:
		r.add(at, name, "unknown axis; the nearest is "+simplexName)
	case !known:
		r.unknown(name, at, value)
	case !id.is(swept):
		r.add(at, name, "cannot be an axis; set it outside the sweep, or write a scenario for each value")
	default:
		r.keepAxis(id, at, r.axis(setting{key: id, at: at, rank: max(r.rank, rankSweep)}, value))
	}
}

// keepAxis adds an axis to the reader's, unless it had a mistake and is nil.
func (r *reader) keepAxis(id keyID, at place, a *Axis) {
	if a == nil {
		r.broken[id] = true
		return
	}
	a.Key, a.id = id.String(), id
	r.keep(&r.axes, id, &setting{key: id, at: at, rank: max(r.rank, rankSweep), axis: a})
}

func (r *reader) axis(origin setting, n *node) *Axis {
	key := origin.key.String()
	switch {
	case n.shape == shapeMapping:
		return r.rangeAxis(origin, n)
	case n.shape == shapeScalar && strings.Contains(n.text, ".."):
		if fields := r.rangeText(key, n); fields != nil {
			return r.rangeAxis(origin, fields)
		}
		return nil
	case n.shape == shapeScalar && strings.Contains(n.text, ":"):
		r.add(n.at, key, quote(n.text)+notARange)
		return nil
	case n.shape == shapeScalar && r.rank == rankFile:
		return r.listAxis(origin, []*node{n})
	case len(asList(n)) == 0:
		r.add(n.at, key, "the axis has no values; expected "+axisForms)
		return nil
	}
	return r.listAxis(origin, asList(n))
}

func (r *reader) listAxis(origin setting, items []*node) *Axis {
	key, before := origin.key.String(), r.count
	if !r.commasAreClear(key, items) {
		return nil
	}
	a, seen := &Axis{}, map[string]bool{}
	for _, item := range items {
		switch v := r.setting(origin.key, origin.at, item); {
		case v == nil:
		case seen[v.text]:
			r.add(item.at, key, fmt.Sprintf("%s is on the axis twice; keep one", v.text))
		default:
			seen[v.text], a.listed = true, append(a.listed, v)
		}
	}
	if r.count > before {
		return nil
	}
	return a
}

// rangeText turns 10..10000,points=31,log into the mapping that says the same.
func (r *reader) rangeText(key string, n *node) *node {
	items := asList(n)
	from, to, ok := strings.Cut(items[0].text, "..")
	if !r.commasAreClear(key, items) {
		return nil
	}
	fields := []string{"from=" + from, "to=" + to}
	for _, item := range items[1:] {
		if item.isWord("log") || item.isWord("linear") {
			item.text = "scale=" + item.text
		}
		fields, ok = append(fields, item.text), ok && strings.Contains(item.text, "=")
	}
	if !ok || strings.HasPrefix(to, ".") {
		r.add(n.at, key, quote(n.text)+notARange)
		return nil
	}
	mapping := &node{at: n.at, shape: shapeMapping}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, "=")
		mapping.pairs = append(mapping.pairs, pair{scalarNode(n.at, name), scalarNode(n.at, value)})
	}
	return mapping
}
