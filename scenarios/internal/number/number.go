// Package number reads and writes the numbers and durations of a scenario,
// exactly. Whatever Parse accepts, Format writes in a form that Parse reads back.
package number

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// The limits keep exact arithmetic fast, and every number within a float64's range.
const (
	MaxDigits   = 100
	MaxExponent = 100
	maxLength   = 1000 // of a number's text, far above what MaxDigits allows
)

// Errors are worded to follow the text that they are about.
var (
	// ErrSyntax is for text that does not look like a number at all.
	ErrSyntax   = errors.New("is not a number")
	errComma    = errors.New("is ambiguous, as a comma may mark thousands or decimals")
	errDigits   = fmt.Errorf("needs more than the limit of %d digits", MaxDigits)
	errExponent = fmt.Errorf("has an exponent beyond the limit of ±%d", MaxExponent)
	errZero     = errors.New("divides by zero")
)

var (
	decimalForm = regexp.MustCompile(`^([+-]?)(\d+(?:_\d+)*)?(?:\.(\d+(?:_\d+)*)?)?(?:[eE]([+-]?\d+))?$`)
	commaForm   = regexp.MustCompile(`^[+-]?[\d.]+(,[\d.]+)+$`)
)

// Parse reads a decimal (1000, 1_000, 010, 0.5, 1e3), a fraction (1/50) or a
// percentage (2%).
func Parse(text string) (*big.Rat, error) {
	if len(text) > maxLength {
		return nil, errDigits
	}
	text, percent := strings.CutSuffix(strings.TrimSpace(strings.ReplaceAll(text, "\u2212", "-")), "%")
	above, below, fraction := strings.Cut(text, "/")
	x, err := parseDecimal(above)
	if err != nil {
		return nil, err
	}
	if fraction {
		divisor, err := parseDecimal(below)
		if err != nil {
			return nil, err
		}
		if divisor.Sign() == 0 {
			return nil, errZero
		}
		x.Quo(x, divisor)
	}
	if percent {
		x.Quo(x, big.NewRat(100, 1))
	}
	if err := withinLimits(x); err != nil {
		return nil, err
	}
	return x, nil
}

func parseDecimal(text string) (*big.Rat, error) {
	text = strings.TrimSpace(text)
	if small, err := strconv.ParseInt(text, 10, 64); err == nil && len(text) <= MaxDigits {
		return new(big.Rat).SetInt64(small), nil
	}
	parts := decimalForm.FindStringSubmatch(text)
	switch {
	case commaForm.MatchString(text):
		return nil, errComma
	case parts == nil || parts[2]+parts[3] == "":
		return nil, ErrSyntax
	}
	decimals := strings.ReplaceAll(parts[3], "_", "")
	digits := strings.ReplaceAll(parts[2], "_", "") + decimals
	exponent, _ := strconv.Atoi(parts[4]) // 0 if absent, and clamped if huge
	switch {
	case len(digits) > MaxDigits:
		return nil, errDigits
	case exponent < -MaxExponent || exponent > MaxExponent:
		return nil, errExponent
	}
	whole, _ := new(big.Int).SetString(parts[1]+digits, 10)
	return shift(new(big.Rat).SetInt(whole), exponent-len(decimals)), nil
}

// withinLimits refuses a number whose parts are within the limits while the
// whole is not, such as 1e100/1e-100.
func withinLimits(x *big.Rat) error {
	if x.Num().IsInt64() && x.Denom().IsInt64() {
		return nil
	}
	for part := range strings.SplitSeq(Format(x), "/") {
		if _, err := parseDecimal(part); err != nil {
			return err
		}
	}
	return nil
}

// shift returns x·10^places, in x.
func shift(x *big.Rat, places int) *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(places, -places))), nil)
	if places < 0 {
		return x.Quo(x, new(big.Rat).SetInt(power))
	}
	return x.Mul(x, new(big.Rat).SetInt(power))
}
