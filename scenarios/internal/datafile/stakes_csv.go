package datafile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// readCSV reads a table of at most room validators.
func readCSV(text string, o StakeOptions, room int) (page, error) {
	t, header, err := openTable(text, o.findStakeHeader)
	if err != nil {
		return page{}, err
	}
	l, err := o.layout(header)
	if err != nil {
		return page{}, fmt.Errorf("row %d: %w", header.line, err)
	}
	p := page{form: formCSV}
	stakes := column{noun: "stake", key: keyStakeDecimal}
	stakes.place = func(i int) string { return fmt.Sprintf("row %d", p.entries[i].row) }
	for {
		r, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return page{}, err
		}
		if len(p.entries) > room { // one over may be a totals row
			return page{}, errTooMany
		}
		if l.overflows(r, t.csv.Comma) {
			return page{}, fmt.Errorf("row %d has more cells than the header in row %d; "+
				"quote a name or number that holds %q, and give every column a heading", r.line, header.line, t.csv.Comma)
		}
		p.entries = append(p.entries, entry{
			name: l.name(r), region: tidy(r.cell(l.region)), row: r.line, label: l.label(r),
		})
		stakes.cells = append(stakes.cells, r.cell(l.stake))
	}
	values, err := stakes.numbers(o.Decimal)
	if err != nil {
		return page{}, err
	}
	for i, value := range values {
		p.entries[i].stake = value
	}
	if i := slices.IndexFunc(stakes.cells, looksRounded); i >= 0 {
		p.notef("%s may have been rounded by a spreadsheet; it is read as written", stakes.describe(i))
	}
	return p, p.dropTotals()
}

// overflows reports whether a delimiter inside a cell may have split it, as in
// an unquoted 1,000, which would otherwise be read as 1.
func (l layout) overflows(r row, delimiter rune) bool {
	if len(r.cells) > len(l.header.cells) {
		return true
	}
	return delimiter == ',' && r.width > l.header.width &&
		isDigits(r.cell(l.stake+1)) && isNumeric(r.cell(l.stake)+","+r.cell(l.stake+1))
}

// looksRounded recognises how spreadsheets shorten a long number: 2.65366E+13.
func looksRounded(text string) bool {
	mantissa, exponent, _ := strings.Cut(text, "E+")
	return len(exponent) == 2 && exponent >= "11" && len(mantissa) > 1
}
