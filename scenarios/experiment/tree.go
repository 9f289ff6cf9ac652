package experiment

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Limits on a scenario file, far above real use.
const (
	maxFileBytes = 4 << 20
	maxDocuments = 10_000
	maxDepth     = 32
	maxExpansion = 200_000 // values that aliases repeat, in one file
)

type shape uint8

const (
	shapeEmpty shape = iota
	shapeScalar
	shapeList
	shapeMapping
)

func (s shape) String() string {
	return [...]string{"has no value", "is a single value", "is a list", "is a mapping"}[s]
}

// node is a YAML value as source text, with aliases and merge keys expanded.
type node struct {
	at    place
	shape shape
	// glued is true in a list for an item that follows its comma with no space.
	glued bool
	text  string
	items []*node
	pairs []pair
}

type pair struct{ key, value *node }

// name returns the pair's key as the table spells keys.
func (p pair) name() string { return strings.ToLower(p.key.text) }

func scalarNode(at place, text string) *node {
	if text = strings.TrimSpace(text); text == "" {
		return &node{at: at}
	}
	return &node{at: at, shape: shapeScalar, text: text}
}

func (n *node) isWord(word string) bool { return strings.EqualFold(n.text, word) }

// treeBuilder makes nodes from the YAML of one source.
type treeBuilder struct {
	*report
	source   string
	lines    bool // the source is a file, so positions mean something
	aliases  int  // how many are being expanded
	expanded int
	stopped  bool // by a limit
}

func (b *treeBuilder) place(y *yaml.Node) place {
	if !b.lines {
		return place{source: b.source}
	}
	return place{b.source, y.Line, y.Column}
}

func (b *treeBuilder) withinLimits(y *yaml.Node, depth int) bool {
	if b.aliases > 0 {
		const bytesInValue = 32
		b.expanded += 1 + len(y.Value)/bytesInValue
	}
	switch {
	case b.stopped:
		return false
	case depth > maxDepth:
		b.add(b.place(y), "", fmt.Sprintf("values are nested deeper than the limit of %d, or an alias holds itself", maxDepth))
	case b.expanded > maxExpansion:
		b.add(b.place(y), "", fmt.Sprintf("aliases repeat more than the limit of %d values", maxExpansion))
	default:
		return true
	}
	b.stopped = true
	return false
}

var plainTags = []string{"", "!", "!!str", "!!int", "!!float", "!!bool", "!!null", "!!timestamp", "!!merge", "!!map", "!!seq"}

func (b *treeBuilder) build(y *yaml.Node, path string, depth int) *node {
	n := &node{at: b.place(y)}
	if !b.withinLimits(y, depth) {
		return n
	}
	if !slices.Contains(plainTags, y.Tag) {
		b.add(n.at, path, fmt.Sprintf("the tag %s has no meaning here; leave it out", quote(y.Tag)))
	}
	switch y.Kind {
	case yaml.AliasNode:
		b.aliases++
		n = b.build(y.Alias, path, depth+1)
		b.aliases--
		n.at = b.place(y)
	case yaml.ScalarNode:
		if y.Tag != "!!null" {
			n = scalarNode(n.at, y.Value)
		}
	case yaml.SequenceNode:
		n.shape = shapeList
		for i, item := range y.Content {
			n.items = append(n.items, b.build(item, path, depth+1))
			n.items[i].glued = i > 0 && touches(y.Content[i-1], item)
		}
	case yaml.MappingNode:
		n.shape, n.pairs = shapeMapping, b.pairs(y, path, depth+1)
	}
	return n
}

// touches reports whether only a comma stands between two unquoted values.
func touches(a, b *yaml.Node) bool {
	return a.Style == 0 && b.Style == 0 && a.Line == b.Line && a.Column+len(a.Value)+1 == b.Column
}

func (b *treeBuilder) pairs(y *yaml.Node, path string, depth int) (pairs []pair) {
	var merged []pair
	seen := map[string]place{}
	for i := 0; i+1 < len(y.Content) && !b.stopped; i += 2 {
		p := pair{key: b.build(y.Content[i], path, depth)}
		name := join(path, clip(p.name()))
		p.value = b.build(y.Content[i+1], name, depth)
		first, twice := seen[p.name()]
		switch {
		case b.stopped:
		case y.Content[i].Tag == "!!merge":
			merged = append(merged, b.merge(p.value, path)...)
		case p.key.shape != shapeScalar:
			b.add(p.key.at, path, "a key is missing or is not a plain name")
		case i > 0 && p.value.shape == shapeEmpty && touches(y.Content[i-1], y.Content[i]) && startsWithDigit(p.key.text):
			b.add(b.place(y.Content[i-1]), join(path, strings.ToLower(y.Content[i-2].Value)), ambiguousComma(y.Content[i-1].Value, p.key.text))
		case twice:
			b.add(p.key.at, name, givenTwice(first))
		default:
			seen[p.name()], pairs = p.key.at, append(pairs, p)
		}
	}
	for _, p := range merged {
		if _, overridden := seen[p.name()]; !overridden {
			seen[p.name()], pairs = p.key.at, append(pairs, p)
		}
	}
	return pairs
}

// merge returns the pairs that a merge key brings, those that win first.
func (b *treeBuilder) merge(value *node, path string) (pairs []pair) {
	sources := []*node{value}
	if value.shape == shapeList {
		sources = value.items
	}
	for _, source := range sources {
		if source.shape != shapeMapping {
			b.add(source.at, join(path, "<<"), fmt.Sprintf("%s; expected a mapping to merge", source.shape))
		}
		pairs = append(pairs, source.pairs...)
	}
	return pairs
}

func givenTwice(first place) string {
	if first.line == 0 {
		return "is given twice; keep one"
	}
	return fmt.Sprintf("is given twice, also on line %d (letter case does not count); keep one", first.line)
}

func join(section, name string) string {
	if section == "" {
		return name
	}
	return section + "." + name
}
