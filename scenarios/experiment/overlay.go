package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barsim/barsim/scenarios/internal/textfile"
)

const environPrefix = "BARSIM_"

// overlay is the layers around every file of a batch. They are read once.
type overlay struct {
	report
	defaults, environ, flags *reader
	notices                  []string
}

func readOverlay(o Options) *overlay {
	l := &overlay{}
	l.defaults = newReader(&l.report, rankDefault, "")
	l.environ = newReader(&l.report, rankEnviron, "")
	l.flags = newReader(&l.report, rankFlag, "")
	for id := range keyCount {
		if text := table[id].fallback; text != "" {
			l.defaults.entry(id.String(), place{}, scalarNode(place{}, text))
		}
	}
	for _, variable := range slices.Sorted(slices.Values(o.Environ)) {
		l.variable(variable)
	}
	l.set(o.Set)
	for _, flag := range o.Vary {
		if strings.EqualFold(strings.TrimSpace(flag), simplexName) {
			flag = simplexName + "=true"
		}
		if name, value := l.flag("--vary", flag, "KEY=SPEC, such as incentives.fine=0..100,step=10, or simplex"); value != nil {
			l.flags.sweep(name, value.at, value)
		}
	}
	return l
}

// set reads the --set flags. The last for a key counts, so that a script can override its own.
func (l *overlay) set(flags []string) {
	var names []string
	last := map[string]*node{}
	for _, flag := range flags {
		name, value := l.flag("--set", flag, "KEY=VALUE, such as incentives.fine=100")
		switch {
		case value == nil:
			continue
		case last[name] == nil:
			names = append(names, name)
		default:
			l.notices = append(l.notices, fmt.Sprintf("%s is set more than once by flags; the last value is used", clip(name)))
		}
		last[name] = value
	}
	for _, name := range names {
		l.flags.entry(name, last[name].at, last[name])
	}
}

func (l *overlay) variable(variable string) {
	name, text, _ := strings.Cut(variable, "=")
	upper := strings.ToUpper(name)
	if !strings.HasPrefix(upper, environPrefix) {
		return
	}
	var known []string
	for id := range keyCount {
		if known = append(known, id.variable()); known[id] != upper {
			continue
		}
		if value := l.value(name, text); value != nil {
			l.environ.entry(id.String(), value.at, value)
		}
		return
	}
	l.notices = append(l.notices, fmt.Sprintf("%s sets no key and has no effect; the nearest variable is %s", clip(name), nearest(upper, known)))
}

// flag splits KEY=VALUE. The value is nil after a mistake.
func (l *overlay) flag(flag, argument, expects string) (name string, value *node) {
	name, text, ok := strings.Cut(argument, "=")
	if name = strings.ToLower(strings.TrimSpace(name)); !ok || name == "" {
		l.add(place{source: flag}, "", fmt.Sprintf("%s is not %s", quote(argument), expects))
		return "", nil
	}
	if id, known := lookup(name); known && table[id].kind.class == classLabel {
		return name, scalarNode(place{source: flag}, strings.ToValidUTF8(text, "\ufffd"))
	}
	return name, l.value(flag, text)
}

func isFlow(text string) bool { return strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{") }

// value reads a flag's or a variable's text: as YAML if it is in brackets or
// braces, and else as it stands. It returns nil after a mistake.
func (l *overlay) value(source, text string) *node {
	at := place{source: source}
	text, err := textfile.Decode([]byte(text))
	if err != nil {
		l.add(at, "", "the value is not text")
		return nil
	}
	if text = strings.TrimSpace(text); !isFlow(text) {
		return scalarNode(at, text)
	}
	before := l.count
	documents := (&treeBuilder{report: &l.report, source: source}).documents(text)
	if len(documents) > 1 {
		l.add(at, "", "the value holds several YAML documents; expected one")
	}
	if l.count > before {
		return nil
	}
	return documents[0]
}
