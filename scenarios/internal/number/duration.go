package number

import (
	"errors"
	"math/big"
	"regexp"
	"strings"
	"time"
)

var (
	errDuration = errors.New("is not a duration")
	errNoUnit   = errors.New("has no unit")
	errTooFine  = errors.New("is not a whole number of nanoseconds")
)

var units = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
	"ms": time.Millisecond, "s": time.Second, "sec": time.Second, "m": time.Minute, "min": time.Minute, "h": time.Hour,
}

var durationPart = regexp.MustCompile(`^([+-]?[\d._,/]+(?:e[+-]?\d+)?)[\s\p{Zs}]*([a-zµμ]+)\s*`)

// ParseDuration reads a duration such as 50ms, 1.5 s or 1m30s, as a whole
// number of nanoseconds. Only 0 needs no unit.
func ParseDuration(text string) (*big.Rat, error) {
	switch x, err := Parse(text); {
	case err == nil && x.Sign() == 0:
		return x, nil
	case err == nil:
		return nil, errNoUnit
	case !errors.Is(err, ErrSyntax):
		return nil, err
	}
	sum := new(big.Rat)
	for rest, first := strings.ToLower(strings.TrimSpace(text)), true; first || rest != ""; first = false {
		part := durationPart.FindStringSubmatch(rest)
		if part == nil || units[part[2]] == 0 || !first && (sum.Sign() < 0 || strings.ContainsAny(part[1][:1], "+-")) {
			return nil, errDuration
		}
		x, err := Parse(part[1])
		if err != nil {
			return nil, err
		}
		sum.Add(sum, x.Mul(x, big.NewRat(int64(units[part[2]]), 1)))
		rest = rest[len(part[0]):]
	}
	if !sum.IsInt() {
		return nil, errTooFine
	}
	return sum, nil
}

// FormatDuration writes nanoseconds as whole seconds, or else as milliseconds.
func FormatDuration(nanoseconds *big.Rat) string {
	if seconds := shift(new(big.Rat).Set(nanoseconds), -9); seconds.IsInt() && seconds.Sign() != 0 {
		return Format(seconds) + "s"
	}
	return Format(shift(new(big.Rat).Set(nanoseconds), -6)) + "ms"
}
