package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// Width is the most columns that a line for a person takes.
const Width = 100

// The width of a character must not depend on the locale, or output would.
var widths = &runewidth.Condition{StrictEmojiNeutral: true}

// Short returns a number in about four significant digits.
func Short(x float64) string {
	switch size := math.Abs(x); {
	case size == 0:
		return "0"
	case size >= 1000 && size < 1e8:
		return strconv.FormatFloat(x, 'f', 0, 64)
	case size < 1e-4 || size >= 1e8:
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// Percent returns a share as a percentage, never rounding some to none or to all.
func Percent(share float64) string {
	switch {
	case share > 0 && share < 0.001:
		return strconv.FormatFloat(100*share, 'g', 2, 64) + "%"
	case share < 1 && share > 0.999:
		return ">99.9%"
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", 100*share), ".0") + "%"
}

// Count returns a number with its noun, as in "1 cell" and "2 cells".
func Count[T ~int | ~int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Printable replaces control characters, so that a name cannot steer a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, s)
}

// Wrap breaks text into lines of at most Width. Each has the indent, and ends in a newline.
func Wrap(indent, text string) string { return wrap(indent, indent, text) }

// Hang is Wrap, with the lines after the first set in by two more columns.
func Hang(indent, text string) string { return wrap(indent, indent+"  ", text) }

func wrap(first, indent, text string) string {
	var out strings.Builder
	out.WriteString(first)
	used, gap := len(first), 0
	for _, word := range strings.Fields(Printable(text)) {
		for _, piece := range strings.Split(widths.Wrap(word, Width-len(indent)), "\n") {
			size := widths.StringWidth(piece)
			if used+gap+size > Width {
				out.WriteString("\n" + indent)
				used, gap = len(indent), 0
			}
			out.WriteString(" "[:gap] + piece)
			used, gap = used+gap+size, 1
		}
	}
	return out.String() + "\n"
}

// Grid lays rows out in columns, two spaces apart. If they would be wider than
// Width, the widest columns are cut short with "…".
func Grid(indent string, rows [][]string) string {
	sizes := columnWidths(rows, Width-len(indent))
	var out strings.Builder
	for _, row := range rows {
		line := indent
		for c, field := range row {
			line += widths.FillRight(widths.Truncate(Printable(field), sizes[c], "…"), sizes[c]+2)
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// Fits reports whether Grid would cut nothing short.
func Fits(indent string, rows [][]string) bool {
	return slices.Equal(columnWidths(rows, Width-len(indent)), columnWidths(rows, math.MaxInt))
}

func columnWidths(rows [][]string, room int) (sizes []int) {
	for _, row := range rows {
		for c, field := range row {
			if c == len(sizes) {
				sizes = append(sizes, 0)
			}
			sizes[c] = min(max(sizes[c], widths.StringWidth(field)), room)
		}
	}
	for len(sizes) > 0 {
		widest, total := 0, -2
		for c, size := range sizes {
			if total += size + 2; size > sizes[widest] {
				widest = c
			}
		}
		if total <= room || sizes[widest] <= 1 {
			break
		}
		sizes[widest]--
	}
	return sizes
}
