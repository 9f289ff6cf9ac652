package nfg

import (
	"math/big"
	"regexp"
	"strings"
)

const (
	// A number's length and its three-digit exponent bound the work it can cause.
	maxNumberLength = 4000
	// Most games repeat a few payoffs, which are then parsed and stored once.
	maxSharedNumbers = 1 << 16

	numberForms = "a number such as 3, -0.25, 1/3 or 2e6"
)

// big.Rat alone would also read 0x10 and 1_000, and the 010 of 010/3 as octal.
var (
	decimalForm  = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)
	fractionForm = regexp.MustCompile(`^[+-]?\d+/0*[1-9]\d*$`)
)

// numbers remembers the values of the texts that it has parsed.
type numbers map[string]*big.Rat

// parse returns nil if text is no number.
func (seen numbers) parse(text string) *big.Rat {
	value := seen[text]
	if value == nil {
		if value = parseNumber(text); len(seen) < maxSharedNumbers {
			seen[text] = value
		}
	}
	return value
}

func parseNumber(text string) *big.Rat {
	text = strings.ReplaceAll(text, "\u2212", "-") // the minus sign of typeset tables
	switch {
	case len(text) > maxNumberLength:
		return nil
	case decimalForm.MatchString(text):
		value, _ := new(big.Rat).SetString(text)
		return value
	case fractionForm.MatchString(text):
		above, below, _ := strings.Cut(text, "/")
		numerator, _ := new(big.Int).SetString(above, 10)
		denominator, _ := new(big.Int).SetString(below, 10)
		return new(big.Rat).SetFrac(numerator, denominator)
	}
	return nil
}
