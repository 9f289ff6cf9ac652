package experiment

import (
	"fmt"
	"slices"
	"strings"
)

// layer is the settings of one origin, in the order given.
type layer []*setting

// name is what the setting overrides: its key, or its entry of expect.
func (v *setting) name() string {
	if v.key == keyExpect && v.parts != nil {
		return join(v.key.String(), v.expected.Profile.String())
	}
	return v.key.String()
}

// reader turns the nodes of one origin into settings.
type reader struct {
	*report
	rank         rank
	dir          string // where relative paths start
	values, axes layer
	paths        []string // of the data files that the values name
	// broken marks the keys with a mistake, so that no other is blamed on their absence.
	broken *[keyCount]bool
	// inTimeline limits the keys to those that a timeline can change.
	inTimeline bool
	seen       map[string]place
}

func newReader(r *report, rank rank, dir string) *reader {
	return &reader{report: r, rank: rank, dir: dir, broken: new([keyCount]bool), seen: map[string]place{}}
}

func (r *reader) mapping(section string, n *node) {
	for _, p := range n.pairs {
		r.entry(join(section, p.name()), p.key.at, p.value)
	}
}

// entry reads one key, nested or dotted, with its value.
func (r *reader) entry(name string, at place, value *node) {
	id, known := lookup(name)
	first, rest, _ := strings.Cut(name, ".")
	switch {
	case r.full():
	case name == schemaName && r.rank == rankFile && !r.inTimeline:
	case first == sweepName && r.rank == rankFile && !r.inTimeline:
		r.sweep(rest, at, value)
	case first == sweepName && !r.inTimeline:
		r.add(at, name, "cannot be set here; give an axis with --vary KEY=SPEC")
	case r.inTimeline && (known && !id.is(timed) || first == sweepName || first == keyExpect.String()):
		r.add(at, name, "cannot change during a run; set it outside the timeline")
	case first == keyExpect.String() && rest != "":
		r.expectation(rest, at, value)
	case value.shape == shapeMapping && (keysUnder(name) != nil || name == keyExpect.String()):
		if known && id != keyExpect && len(value.pairs) == 0 {
			r.wrongShape(id, value)
		}
		r.mapping(name, value)
	case known:
		r.keep(&r.values, id, r.setting(id, at, value))
	default:
		r.unknown(name, at, value)
	}
}

// keep adds a setting to a layer, unless it had a mistake and is nil.
func (r *reader) keep(to *layer, id keyID, v *setting) {
	if v == nil {
		r.broken[id] = true
		return
	}
	slot := fmt.Sprint(v.name(), to == &r.axes)
	if first, twice := r.seen[slot]; twice {
		r.add(v.at, v.name(), givenTwice(first))
		return
	}
	r.seen[slot], *to = v.at, append(*to, v)
}

// unknown reports a name that is a section, or nothing at all.
func (r *reader) unknown(name string, at place, value *node) {
	meant := name
	if under := keysUnder(name); under != nil {
		r.add(at, name, fmt.Sprintf("%s; expected keys under it, such as %s", value.shape, under[0]))
	} else {
		meant = nearest(name, append(allNames(), sweepName))
		r.add(at, name, "unknown key; the nearest is "+meant)
	}
	for id := range keyCount {
		r.broken[id] = r.broken[id] || strings.HasPrefix(id.String()+".", meant+".")
	}
}

// allNames returns the name of every section and key.
func allNames() (names []string) {
	for id := range keyCount {
		name := ""
		for part := range strings.SplitSeq(id.String(), ".") {
			if name = join(name, part); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (r *reader) wrongShape(id keyID, n *node) {
	problem := n.shape.String()
	switch {
	case n.shape >= shapeList && len(n.items)+len(n.pairs) == 0:
		problem = "is empty"
	case n.shape == shapeList && id.is(swept) && !r.inTimeline:
		problem += " (several values go under sweep, or in --vary)"
	}
	r.add(n.at, id.String(), problem+"; expected "+table[id].kind.expects)
	r.broken[id] = true
}

// setting reads a key's value. It returns nil after a mistake.
func (r *reader) setting(id keyID, at place, n *node) *setting {
	v, before := &setting{key: id, at: at, rank: r.rank}, r.count
	switch k := &table[id].kind; {
	case n.shape == shapeEmpty:
		r.wrongShape(id, n)
	case k.class == classCompound || id == keyPartition && namesRegions(n):
		r.compound(v, n)
	case n.shape != shapeScalar:
		r.wrongShape(id, n)
	default:
		v.scalar, _ = r.scalar(id.String(), k, n)
		if id == keyQuorum && v.share && v.number.Cmp(one) == 0 {
			r.add(n.at, id.String(), "more than 100% can never endorse; for all validators, give their number")
		}
	}
	if r.count > before {
		return nil
	}
	return v
}

// scalar reads one value of a kind, and reports a mistake under the key.
func (r *report) scalar(key string, k *kind, n *node) (scalar, bool) {
	if n.shape != shapeScalar {
		r.add(n.at, key, fmt.Sprintf("%s; expected %s", n.shape, k.expects))
		return scalar{}, false
	}
	v, err := k.parse(n.text)
	if err != nil {
		r.add(n.at, key, err.Error())
	}
	return v, err == nil
}
