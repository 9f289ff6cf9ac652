package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// place is where a value was given: in a file, or in a flag or a variable,
// which have no line.
type place struct {
	source       string
	line, column int
}

func (p place) String() string {
	if p.line == 0 {
		return p.source
	}
	return fmt.Sprintf("%s:%d:%d", p.source, p.line, p.column)
}

type mistake struct {
	at           place
	key, problem string
}

func (m mistake) Error() string {
	parts := slices.DeleteFunc([]string{m.at.String(), clip(m.key), m.problem}, func(s string) bool { return s == "" })
	return strings.NewReplacer("\n", " ", "\r", " ").Replace(strings.Join(parts, ": "))
}

// report gathers the mistakes of one source.
type report struct {
	mistakes []mistake
	count    int // of all, listed or not
}

// maxMistakes is where a file is plainly no scenario, and reading it stops.
const maxMistakes = 1000

func (r *report) add(at place, key, problem string) {
	r.count++
	if r.count <= maxMistakes {
		r.mistakes = append(r.mistakes, mistake{at, key, problem})
	}
}

func (r *report) full() bool { return r.count > maxMistakes }

// joinMistakes lists each mistake once, in the order of the reports and their lines.
func joinMistakes(reports []*report) error {
	var all []error
	seen := map[mistake]bool{}
	for _, r := range reports {
		slices.SortStableFunc(r.mistakes, func(a, b mistake) int {
			return cmp.Or(cmp.Compare(a.at.line, b.at.line), cmp.Compare(a.at.column, b.at.column))
		})
		for _, m := range r.mistakes {
			if !seen[m] {
				seen[m], all = true, append(all, m)
			}
		}
		if r.full() {
			all = append(all, mistake{at: place{source: r.mistakes[0].at.source}, problem: fmt.Sprintf("stopped after %d mistakes", maxMistakes)})
		}
	}
	return errors.Join(all...)
}

// clip shortens a piece of the input for a message.
func clip(text string) string {
	const most = 80
	if len(text) > most {
		return strings.ToValidUTF8(text[:most], "") + "..."
	}
	return text
}

func quote(text string) string { return fmt.Sprintf("%q", clip(text)) }

// either lists words as "a, b or c".
func either(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// nearest returns the candidate that takes the fewest edits to become name. A
// key in the wrong section is near the key with the same ending.
func nearest(name string, candidates []string) string {
	name = clip(name)
	ending := func(s string) string { return s[strings.LastIndexByte(s, '.')+1:] }
	best, least := "", math.MaxInt
	for _, c := range candidates {
		whole, end := levenshtein.ComputeDistance(name, c), levenshtein.ComputeDistance(ending(name), ending(c))
		if len(ending(name)) > 2 && strings.HasPrefix(c, name) {
			end = 0 // cut short
		}
		if end > len(ending(c))/3 {
			end = whole
		}
		// Among keys with the same ending, the whole name decides.
		if distance := 100*min(whole, end+1) + whole; distance < least {
			best, least = c, distance
		}
	}
	return best
}
