package datafile

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

const (
	maxDigits   = 100
	maxExponent = 100
)

var (
	errNotNumber = errors.New("is not a number")
	errNegative  = errors.New("is negative")
	errDigits    = fmt.Errorf("has more than the limit of %d digits", maxDigits)
	errExponent  = fmt.Errorf("has an exponent beyond the limit of ±%d", maxExponent)
)

// notation is a way to write numbers.
type notation struct {
	name       string
	decimal    string
	separators string // each may part groups of digits
}

// groupMarks are never a decimal mark: spaces (plain, no-break, narrow, thin),
// apostrophes and the underscore.
const groupMarks = " \u00a0\u202f\u2009'\u2019_"

var (
	decimalPoint = notation{"point", ".", "," + groupMarks}
	decimalComma = notation{"comma", ",", "." + groupMarks}
	jsonNotation = notation{decimal: "."}
)

// number is the value digits × 10^exponent.
type number struct {
	digits   string
	exponent int
}

// parse reads a number that is not negative.
func (n notation) parse(text string) (number, error) {
	if len(text) <= maxDigits && isDigits(text) {
		return number{digits: text}, nil
	}
	text, negative := cutSign(text)
	mantissa, power, scientific := text, "0", false
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		mantissa, power, scientific = text[:i], text[i+1:], true
	}
	whole, fraction, _ := strings.Cut(mantissa, n.decimal)
	if !scientific {
		whole = n.ungroup(whole)
	}
	digits := whole + fraction
	exponent, err := strconv.Atoi(power) // clamped if out of range
	switch {
	case !isDigits(digits) || errors.Is(err, strconv.ErrSyntax):
		return number{}, errNotNumber
	case len(digits) > maxDigits:
		return number{}, errDigits
	case exponent < -maxExponent || exponent > maxExponent:
		return number{}, errExponent
	case negative && strings.Trim(digits, "0") != "":
		return number{}, errNegative
	}
	return number{digits, exponent - len(fraction)}, nil
}

func cutSign(text string) (rest string, negative bool) {
	for _, minus := range []string{"-", "\u2212"} {
		if rest, ok := strings.CutPrefix(text, minus); ok {
			return rest, true
		}
	}
	return strings.TrimPrefix(text, "+"), false
}

// ungroup removes thousands separators, if they stand where they should: before
// every three digits, or as in the Indian 12,34,567.
func (n notation) ungroup(whole string) string {
	first := strings.IndexAny(whole, n.separators)
	if first < 1 || first > 3 || whole[0] == '0' {
		return whole
	}
	var separator string
	for _, r := range whole[first:] {
		separator = string(r)
		break
	}
	groups := strings.SplitN(whole, separator, maxDigits)
	last := len(groups) - 1
	size := 3
	if separator == "," && first < 3 && len(groups[1]) == 2 {
		size = 2
	}
	for _, group := range groups[1:last] {
		if len(group) != size {
			return whole
		}
	}
	if len(groups[last]) != 3 {
		return whole
	}
	return strings.Join(groups, "")
}

func (n number) rat() *big.Rat {
	if n.exponent == 0 {
		if small, err := strconv.ParseUint(n.digits, 10, 64); err == nil {
			return new(big.Rat).SetUint64(small)
		}
	}
	digits, _ := new(big.Int).SetString(n.digits, 10) // parse has checked them
	scale := big.NewInt(10)
	scale.Exp(scale, big.NewInt(int64(max(n.exponent, -n.exponent))), nil)
	if n.exponent < 0 {
		return new(big.Rat).SetFrac(digits, scale)
	}
	return new(big.Rat).SetInt(digits.Mul(digits, scale))
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// isNumeric reports whether text is a number in some notation, allowed or not.
func isNumeric(text string) bool {
	_, point := decimalPoint.parse(text)
	_, comma := decimalComma.parse(text)
	return !errors.Is(point, errNotNumber) || !errors.Is(comma, errNotNumber)
}
