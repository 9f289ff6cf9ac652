package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Headings as squash gives them. Words such as "amount" and "balance" are left
// out: they as often head something other than the stake.
var (
	stakeHeadings = []string{
		"stake", "stakes", "staked", "stakeweight", "stakeamount", "totalstake", "activestake", "activatedstake",
		"tokens", "bondedtokens", "votingpower", "power", "weight", "rolls", "effectivebalance",
	}
	nameHeadings = []string{ // the most readable first
		"moniker", "name", "validatorname", "validator", "operator", "node", "address", "operatoraddress",
		"validatoraddress", "pkh", "pubkey", "identity", "uuid", "id",
	}
	regionHeadings = []string{"region"}
)

// squash keeps the letters and digits of s, in lower case.
func squash(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, tidy(s))
}

// withoutUnit turns "Stake (ATOM)" into "Stake ".
func withoutUnit(heading string) string {
	if i := strings.IndexAny(heading, "(["); i > 0 && strings.ContainsAny(heading[len(heading)-1:], ")]") {
		return heading[:i]
	}
	return heading
}

// matching returns the columns that the chosen heading stands for, by the
// closest kind of match; with none chosen, those with a usual heading.
func matching(header row, chosen string, usual []string) []int {
	tests := []func(string) bool{
		func(h string) bool { return slices.Contains(usual, squash(withoutUnit(h))) },
	}
	if chosen != "" {
		squashed := squash(chosen)
		tests = []func(string) bool{
			func(h string) bool { return h == chosen },
			func(h string) bool { return strings.EqualFold(h, chosen) },
			func(h string) bool { return squashed != "" && squash(h) == squashed },
		}
	}
	var found []int
	for _, test := range tests {
		for i, heading := range header.cells {
			if heading != "" && test(heading) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// findStakeHeader takes the last row with a stake heading before the numbers
// start, since a title may itself read "Stakes".
func (o StakeOptions) findStakeHeader(rows []row) (index, confidence int) {
	var columns []int
	for i, r := range rows {
		if slices.ContainsFunc(columns, func(c int) bool { return isNumeric(r.cell(c)) }) {
			return index, 2
		}
		found := matching(r, o.Column, stakeHeadings)
		if found != nil && (columns == nil || i == index+1 || len(r.filled()) > len(rows[index].filled())) {
			index, columns, confidence = i, found, 1
		}
	}
	return index, confidence
}

// layout says which column holds what.
type layout struct {
	header row
	stake  int
	region int   // -1 if there is none
	names  []int // the first that is filled names a row
}

func (o StakeOptions) layout(header row) (layout, error) {
	l := layout{header: header}
	var err error
	if l.stake, err = pick(header, o.Column, stakeHeadings, keyStakeColumn); err != nil {
		return l, err
	}
	if l.stake < 0 {
		if slices.ContainsFunc(header.cells, isNumeric) {
			return l, fmt.Errorf("no stake column among %s; add a header row such as name,stake, or pick a column with %s",
				quoteAll(header.filled()), keyStakeColumn)
		}
		return l, fmt.Errorf("no stake column among %s; pick one with %s", quoteAll(header.filled()), keyStakeColumn)
	}
	if l.region, err = pick(header, o.RegionColumn, regionHeadings, keyRegionColumn); err != nil {
		return l, err
	}
	for _, heading := range nameHeadings {
		if found := matching(header, "", []string{heading}); found != nil {
			l.names = append(l.names, found[0])
		}
	}
	if first := header.firstFilled(); l.names == nil && first != l.stake && first != l.region {
		l.names = []int{first}
	}
	return l, nil
}

// pick returns the one matching column, or -1 if none is chosen and none usual.
func pick(header row, chosen string, usual []string, key string) (int, error) {
	found := matching(header, chosen, usual)
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		var headings []string
		for _, i := range found {
			headings = append(headings, header.cells[i])
		}
		return 0, fmt.Errorf("several columns could be the %s: %s; pick one with %s, under a heading of its own",
			usual[0], quoteAll(headings), key)
	case chosen != "":
		return 0, fmt.Errorf("%s is %s, but the columns are %s", key, quote(chosen), quoteAll(header.filled()))
	}
	return -1, nil
}

func (l layout) name(r row) string {
	for _, i := range l.names {
		if name := r.cell(i); name != "" {
			return tidy(name)
		}
	}
	return ""
}
