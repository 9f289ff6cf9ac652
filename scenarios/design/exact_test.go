package design

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/sim"
)

func rat(text string) *big.Rat {
	x, _ := new(big.Rat).SetString(text)
	return x
}

func (r Range) String() string { return fmt.Sprintf("[%s, %s]", show(r.From), show(r.To)) }

func show(x *big.Rat) string {
	if x == nil {
		return "-"
	}
	return x.RatString()
}

// paper returns n equal validators with the default incentives and quorum.
func paper(n, f, g int, fine, traps string) *scenarios.Scenario {
	return &scenarios.Scenario{
		Seed: 1, Total: n,
		Conditions: scenarios.Conditions{
			Byzantine: f, Rational: g, Quorum: protocol.Units(uint64(2*n/3 + 1)), Timeout: sim.Time(time.Second),
			Incentives: bestreply.Incentives{
				Reward: rat("10"), CheckCost: rat("1"), Loss: rat("10000"), Fine: rat(fine), TrapProbability: rat(traps),
			},
		},
		Simulation: scenarios.Simulation{
			Profiles: []scenarios.Profile{scenarios.Pure(protocol.Honest)}, MaxRounds: 2e6, Confidence: 0.999, Tolerance: rat("0.01"),
		},
	}
}

func withStakes(s *scenarios.Scenario, stakes ...uint64) *scenarios.Scenario {
	var total uint64
	for _, stake := range stakes {
		s.Members, total = append(s.Members, scenarios.Member{Stake: protocol.Units(stake)}), total+stake
	}
	s.Quorum = protocol.Units(2*total/3 + 1)
	return s
}

func TestExactByHand(t *testing.T) {
	poor := paper(100, 20, 80, "1000", "0")
	poor.Incentives.Reward = rat("1")
	for _, c := range []struct {
		s      *scenarios.Scenario
		target Target
		want   string // honest, obstacle, blind until, paper's bound
	}{
		{paper(100, 20, 80, "1000", "0"), TrapProbability, "[1/1000, 7/8]  1/990 11/1000"},
		{paper(1e6, 2e5, 8e5, "1000", "0"), TrapProbability, "[1/1000, 7/8]  1/990 11/1000"},
		{paper(100, 20, 80, "0", "0.02"), Fine, "[50, -]  60 550"},
		{paper(100, 20, 40, "1000", "0"), TrapProbability, "[1/1000, 7/8]  1/1000 11/1000"},
		{paper(100, 20, 0, "1000", "0"), TrapProbability, "[0, 1]  - 11/1000"},
		{paper(100, 34, 60, "1000", "0"), TrapProbability, "[-, -] byzantine-veto 1/1000 11/1000"},
		{paper(100, 20, 80, "0", "0"), TrapProbability, "[-, -] no-fine - -"},
		{paper(100, 20, 80, "0", "0"), Fine, "[-, -] no-traps - -"},
		{paper(100, 20, 40, "1.1", "0"), TrapProbability, "[-, -] fine-too-small 100/111 10"},
		{paper(100, 20, 40, "0", "0.9"), Fine, "[-, -] reward-too-small 10/9 110/9"},
		// Blind yields to abstain first, where (1 − p)·1 = p·(1000 − 1).
		{poor, TrapProbability, "[-, -] reward-too-small 1/1000 1/500"},
		// The large validators weigh 1.24, so blind lasts until 1/(1.24·990).
		{withStakes(paper(5, 0, 5, "1000", "0"), 31, 31, 31, 31, 1), TrapProbability, "[-, -] stake-too-small 5/6138 11/1000"},
	} {
		f, err := Exact(c.s, c.target)
		if got := fmt.Sprint(f.Honest, " ", f.Obstacle, " ", show(f.BlindUntil), " ", show(f.PaperBound)); err != nil || got != c.want {
			t.Errorf("%s of %+v: got %q, %v; want %q", c.target, c.s.Setting(), got, err, c.want)
		}
	}
}

func TestExactRefusesABadScenario(t *testing.T) {
	if _, err := Exact(paper(10, 8, 8, "1", "0"), Fine); err == nil {
		t.Error("16 of 10 validators were accepted")
	}
}

// stays asks the engine which of the rational validators [first, first+g) keep to a profile.
func stays(s *scenarios.Scenario, in bestreply.Incentives, profile protocol.Strategy, f, first, g int) (each []bool, all bool) {
	game := bestreply.Game{Validators: s.Total, Quorum: s.Quorum, Incentives: in}
	for i := range s.Total {
		part := &game.Honest
		if i < f {
			part = &game.Byzantine
		} else if i >= first && i < first+g {
			part = &game.Rational
		}
		*part = part.Plus(s.Member(i).Stake)
	}
	all = true
	for i := first; i < first+g; i++ {
		own := s.Member(i).Stake
		var others bestreply.Tally
		others[profile] = game.Rational.Minus(own)
		best := game.Payoffs(own, game.Situation(own, others)).Best()[profile]
		each, all = append(each, best), all && best
	}
	return each, all
}

// bruteForce reports whether a profile is a BARNE everywhere and somewhere within the bounds.
func bruteForce(s *scenarios.Scenario, in bestreply.Incentives, profile protocol.Strategy) (everywhere, somewhere bool) {
	everywhere = true
	for f := 0; f <= s.Byzantine; f++ {
		for g := 1; g <= s.Rational; g++ {
			for _, first := range []int{f, s.Byzantine} {
				_, holds := stays(s, in, profile, f, first, g)
				everywhere, somewhere = everywhere && holds, somewhere || holds
			}
		}
	}
	return everywhere, somewhere
}

// randomScenario draws from small values that make ties, vetoes and loss < reward common.
func randomScenario(r *rand.Rand) *scenarios.Scenario {
	pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
	n := 1 + r.IntN(8)
	f := r.IntN(n)
	s := paper(n, f, 1+r.IntN(n-f), pick("0", "2", "7", "50", "1000"), pick("0", "1/100", "1/4", "9/10", "1"))
	s.Incentives.Reward, s.Incentives.CheckCost = rat(pick("0", "3", "10", "10")), rat(pick("0", "1", "1", "1/2"))
	s.Incentives.Loss = rat(pick("0", "2", "10", "10000"))
	total := n
	if r.IntN(2) == 0 {
		total = 0
		for range n {
			stake := 1 + r.IntN(1+r.IntN(30))
			withStakes(s, uint64(stake))
			total += stake
		}
	}
	s.Quorum = protocol.Units(uint64(1 + r.IntN(total)))
	return s
}

// around returns values at, just inside and just outside each end, and a few far from them.
func around(target Target, r Range) (values []*big.Rat) {
	candidates := []*big.Rat{rat("0"), rat("1/3"), rat("1"), rat("1e9")}
	for _, end := range []*big.Rat{r.From, r.To} {
		if end != nil {
			candidates = append(candidates, end, new(big.Rat).Add(end, rat("1e-9")), new(big.Rat).Sub(end, rat("1e-9")))
		}
	}
	for _, x := range candidates {
		if target.domain().Contains(x) {
			values = append(values, x)
		}
	}
	return values
}

func TestAgainstBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		s, target := randomScenario(r), Target(i%2)
		f, err := Exact(s, target)
		if err != nil {
			t.Fatal(err)
		}
		check := func(what string, got Range, want func(bestreply.Incentives) bool) {
			for _, x := range around(target, got) {
				if got.Contains(x) != want(target.With(s.Incentives, x)) {
					t.Fatalf("%s %v is wrong at %s = %v, for %+v with %v", what, got, target, x, s.Setting(), s.Members)
				}
			}
		}
		check("honest", f.Honest, func(in bestreply.Incentives) bool { ok, _ := bruteForce(s, in, protocol.Honest); return ok })
		check("blind", f.Blind, func(in bestreply.Incentives) bool { _, ok := bruteForce(s, in, protocol.Blind); return ok })
		for profile := range protocol.Candidates {
			check(profile.String()+" at f and g", Holds(s, profile, target), func(in bestreply.Incentives) bool {
				_, ok := stays(s, in, profile, s.Byzantine, s.Byzantine, s.Rational)
				return ok
			})
		}
		share := big.NewRat(int64(1+r.IntN(4)), 4)
		kept, err := Keep(t.Context(), s, target, share)
		if err != nil {
			t.Fatal(err)
		}
		check("kept", kept.Range, func(in bestreply.Incentives) bool { return keptShare(s, in).Cmp(share) >= 0 })
	}
}

func keptShare(s *scenarios.Scenario, in bestreply.Incentives) *big.Rat {
	leaves := make([]bool, s.Rational)
	for f := 0; f <= s.Byzantine; f++ {
		each, _ := stays(s, in, protocol.Honest, f, s.Byzantine, s.Rational)
		for i, ok := range each {
			leaves[i] = leaves[i] || !ok
		}
	}
	var kept protocol.Stake
	for i, left := range leaves {
		if !left {
			kept = kept.Plus(s.Member(s.Byzantine + i).Stake)
		}
	}
	return new(big.Rat).SetFrac(kept.Int(), s.Game().Rational.Int())
}

func TestKeepByHand(t *testing.T) {
	// The mean stake is 25, so the weights are 2, 1.16, 0.8 and 0.04.
	s := withStakes(paper(4, 0, 4, "1000", "0"), 50, 29, 20, 1)
	s.Incentives.Loss = rat("10") // as much as the reward, so that being pivotal changes nothing
	for share, want := range map[string]string{
		"0.99": "[1/800, 7/8] 1/800 0.99 [true true true false] 1 1 false",
		"1":    "[-, -] 1/800 0.99 [true true true false] 1 1 false",
		"0.5":  "[1/2000, 19/20] 1/2000 0.5 [true false false false] 3 1 true",
	} {
		k, err := Keep(t.Context(), s, TrapProbability, rat(share))
		if got := fmt.Sprintf("%v %s %v %v %d %d %t", k.Range, show(k.Value), k.Share, k.Stays, k.Leaving, k.Hopeless, k.Unravels); err != nil || got != want {
			t.Errorf("keeping %s: got %q, %v; want %q", share, got, err, want)
		}
	}
}

func zipf(n, f int) *scenarios.Scenario {
	stakes := make([]uint64, n)
	for i := range stakes {
		stakes[i] = 1e16 / uint64(i+10)
	}
	return withStakes(paper(n, f, n-f, "1000", "0"), stakes...)
}

func BenchmarkExact(b *testing.B) {
	for name, s := range map[string]*scenarios.Scenario{
		"100 equal": paper(100, 20, 80, "1000", "0"), "1000000 equal": paper(1e6, 2e5, 8e5, "1000", "0"),
		"2310 unequal": zipf(2310, 10), "2310 unequal, 700 Byzantine": zipf(2310, 700),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Exact(s, TrapProbability); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkKeep(b *testing.B) {
	s := zipf(2310, 10)
	for b.Loop() {
		if _, err := Keep(b.Context(), s, TrapProbability, rat("0.99")); err != nil {
			b.Fatal(err)
		}
	}
}
