// Package datafile parses the data files that a scenario refers to: validators'
// stakes, as CSV or as the JSON that chains publish, and latency matrices.
//
// Formats are recognised by content. Numbers are exact and never pass through
// floating point. What is ambiguous is refused, naming the scenario key that
// settles it. The package takes bytes and opens no file.
package datafile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/barsim/barsim/scenarios/internal/textfile"
)

// Limits on the input, set well above real use.
const (
	MaxBytes      = 128 << 20 // in one file
	MaxValidators = 1_000_000 // in all pages together
	MaxRegions    = 1000
)

// The scenario keys that messages point to.
const (
	keyStakeColumn   = "validators.stake_column"
	keyRegionColumn  = "validators.region_column"
	keyStakeDecimal  = "validators.stake_decimal"
	keyMatrixDecimal = "network.regions.decimal"
)

// File is a file's content, with the name by which messages refer to it.
type File struct {
	Name string
	Data []byte
}

func (f File) text() (string, error) {
	if len(f.Data) > MaxBytes {
		return "", fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	text, err := textfile.Decode(f.Data)
	if err != nil {
		return "", err
	}
	content := strings.TrimSpace(text)
	if content == "" {
		return "", errors.New("the file is empty")
	}
	for _, start := range []string{"<!doctype", "<html", "<?xml"} {
		if len(content) >= len(start) && strings.EqualFold(content[:len(start)], start) {
			return "", errors.New("the file is a web page or XML, not CSV or JSON; download the raw data")
		}
	}
	return text, nil
}

// tidy makes names that look the same be the same, and safe to print: single
// spaces, composed accents, no control characters.
func tidy(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return name
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return isPadding(r) || unicode.IsControl(r) })
	return norm.NFC.String(strings.Join(words, " "))
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// quote shows a piece of the input in a message, however long it is.
func quote(s string) string {
	const most = 80
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "..."
	}
	return fmt.Sprintf("%q", s)
}

func quoteAll(names []string) string {
	const most = 20
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, quote(name))
	}
	if len(names) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(shown, ", ")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
