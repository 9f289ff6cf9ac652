package scenarios

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// Profile is what the rational validators play. Profiles are comparable, and
// the zero value is honest.
type Profile struct {
	kind     profileKind
	strategy protocol.Strategy
	counts   bestreply.Counts
	mix      bestreply.Mix
	assumed  int
}

type profileKind uint8

const (
	pure profileKind = iota
	split
	mixed
	correlated
)

// Pure is the profile in which all play one of honest, blind and abstain.
func Pure(s protocol.Strategy) Profile { return Profile{strategy: s} }

// Split is the profile in which so many play honest, blind and abstain, in that order.
func Split(counts bestreply.Counts) Profile { return Profile{kind: split, counts: counts} }

// ProfileForms lists what ParseProfile reads.
const ProfileForms = `honest, blind, abstain, "split H:B:A", "mix H:B:A" or "correlated F"`

// mixSlack is how far from 1 the odds of a mix may sum, as rounded decimals do.
const mixSlack = 1e-6

// ParseProfile reads a profile, in any letter case:
//
//	honest, blind, abstain
//	split 24:56:0     how many play honest, blind and abstain
//	mix 0.76:0.24:0   the odds with which each plays them, anew every round
//	correlated 10     roles dealt by a device that assumes 10 Byzantine validators
func ParseProfile(text string) (Profile, error) {
	word, rest, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), " ")
	parts := strings.Split(strings.ReplaceAll(rest, " ", ""), ":")
	switch word {
	case "split":
		return parseSplit(parts)
	case "mix":
		return parseMix(parts)
	case "correlated":
		assumed, err := strconv.Atoi(strings.TrimSpace(rest))
		if err != nil || assumed < 0 || assumed > MaxValidators {
			return Profile{}, fmt.Errorf(`%q needs the number of Byzantine validators assumed, as in "correlated 10"`, text)
		}
		return Profile{kind: correlated, assumed: assumed}, nil
	}
	for s := range protocol.Candidates {
		if word == s.String() && rest == "" {
			return Pure(s), nil
		}
	}
	return Profile{}, fmt.Errorf("%q is not a profile: expected %s", text, ProfileForms)
}

func parseSplit(parts []string) (Profile, error) {
	p := Profile{kind: split}
	ok := len(parts) == len(p.counts)
	for i := 0; ok && i < len(parts); i++ {
		count, err := strconv.Atoi(parts[i])
		p.counts[i], ok = count, err == nil && count >= 0 && count <= MaxValidators
	}
	if !ok {
		return Profile{}, fmt.Errorf(`a split needs three counts, honest:blind:abstain, as in "split 24:56:0"; got %q`, strings.Join(parts, ":"))
	}
	return p, nil
}

func parseMix(parts []string) (Profile, error) {
	p, sum := Profile{kind: mixed}, 0.0
	ok := len(parts) == len(p.mix)
	for i := 0; ok && i < len(parts); i++ {
		p.mix[i], ok = parseOdds(parts[i])
		sum += p.mix[i]
	}
	if !ok || math.Abs(sum-1) > mixSlack {
		return Profile{}, fmt.Errorf(`a mix needs three probabilities that sum to 1, honest:blind:abstain, as in "mix 0.75:0.25:0"; got %q`, strings.Join(parts, ":"))
	}
	return p, nil
}

func parseOdds(text string) (float64, bool) {
	number, percent := strings.CutSuffix(text, "%")
	above, below, fraction := strings.Cut(number, "/")
	odds, err := strconv.ParseFloat(above, 64)
	if fraction && err == nil {
		var divisor float64
		divisor, err = strconv.ParseFloat(below, 64)
		odds /= divisor
	}
	if percent {
		odds /= 100
	}
	return odds, err == nil && odds >= 0 && odds <= 1
}

// String returns the profile as ParseProfile reads it.
func (p Profile) String() string {
	switch p.kind {
	case split:
		return fmt.Sprintf("split %d:%d:%d", p.counts[0], p.counts[1], p.counts[2])
	case mixed:
		return fmt.Sprintf("mix %v:%v:%v", p.mix[0], p.mix[1], p.mix[2])
	case correlated:
		return fmt.Sprintf("correlated %d", p.assumed)
	}
	return p.strategy.String()
}

// odds returns the mix, scaled to sum to 1.
func (p Profile) odds() bestreply.Mix {
	m, sum := p.mix, p.mix[0]+p.mix[1]+p.mix[2]
	for s := range m {
		m[s] /= sum
	}
	return m
}

func toFloat(x *big.Rat) float64 {
	if x == nil {
		return 0
	}
	f, _ := x.Float64()
	return f
}
