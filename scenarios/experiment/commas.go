package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// asList returns a list's items, or the comma-separated parts of a scalar.
func asList(n *node) []*node {
	if n.shape != shapeScalar {
		return n.items
	}
	var items []*node
	for part := range strings.SplitSeq(n.text, ",") {
		item := scalarNode(n.at, part)
		item.glued = items != nil && !strings.HasPrefix(part, " ")
		items = append(items, item)
	}
	return items
}

var (
	paddedGroup = regexp.MustCompile(`^0\d`)
	threeDigits = regexp.MustCompile(`^\d{3}(\D|$)`)
)

// commasAreClear refuses a list of numbers in which a comma may be part of a
// number: 1,000 anywhere, and 1,500 where other commas are followed by a space.
func (r *report) commasAreClear(key string, items []*node) bool {
	spaced := len(items) > 1 && slices.ContainsFunc(items[1:], func(n *node) bool { return !n.glued })
	for i, item := range items {
		if !item.glued || !endsWithDigit(items[i-1].text) {
			continue
		}
		if paddedGroup.MatchString(item.text) || spaced && threeDigits.MatchString(item.text) {
			r.add(items[i-1].at, key, ambiguousComma(items[i-1].text, item.text))
			return false
		}
	}
	return true
}

func ambiguousComma(before, after string) string {
	return fmt.Sprintf("%s is ambiguous, as the comma may part two values or mark thousands or decimals; "+
		"write numbers as 1000 or 0.5, with a space after a comma between values", quote(before+","+after))
}

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

func endsWithDigit(s string) bool { return s != "" && startsWithDigit(s[len(s)-1:]) }
