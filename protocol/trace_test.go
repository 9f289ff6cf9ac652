package protocol

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

// An auditor works out a round from its events alone.
type auditor struct {
	t          *rapid.T
	cfg        Config // one group for each validator
	last       Event
	checked    map[int]bool
	endorsed   map[int]bool
	signatures map[[2]int]bool     // by validator and half
	held       map[[2]int]*big.Int // likewise
	accepted   [2]bool
}

func (a *auditor) note(e Event) {
	if e.Type == RoundStarted {
		*a = auditor{a.t, a.cfg, e, map[int]bool{}, map[int]bool{}, map[[2]int]bool{}, map[[2]int]*big.Int{}, [2]bool{}}
	}
	if e.Time < a.last.Time || (e.Time >= a.cfg.Timeout) != (e.Type == RoundEnded) {
		a.t.Fatalf("%+v follows %+v", e, a.last)
	}
	a.last = e
	at := [2]int{e.Validator, e.Half}
	if a.held[at] == nil {
		a.held[at] = new(big.Int)
	}
	switch e.Type {
	case CheckStarted:
		a.checked[e.Validator] = true
	case BlockEndorsed:
		if a.signatures[at] {
			a.t.Fatalf("%+v happens twice", e)
		}
		a.endorsed[e.Validator], a.signatures[at] = true, true
	case EndorsementReceived:
		if !a.signatures[[2]int{e.From, e.Half}] {
			a.t.Fatalf("%+v was never signed", e)
		}
		a.held[at].Add(a.held[at], a.cfg.Groups[e.From].Stake.Int())
	case BlockDecided:
		if a.held[at].Cmp(a.cfg.Quorum.Int()) < 0 {
			a.t.Fatalf("%+v with only %s", e, a.held[at])
		}
	case RoundEnded:
		a.close()
	}
}

func (a *auditor) close() {
	allByzantine := len(nonByzantine(a.cfg)) == 0
	for at, held := range a.held {
		if held.Cmp(a.cfg.Quorum.Int()) >= 0 && (allByzantine || !a.cfg.Groups[at[0]].Byzantine) {
			a.accepted[at[1]] = true
		}
	}
}

// payoff is the model's formula.
func (a *auditor) payoff(v int, empty bool) float64 {
	one := map[bool]float64{true: 1}
	g, in := a.cfg.Groups[v], a.cfg.Incentives
	accepted := one[a.accepted[0] || a.accepted[1]]
	if a.last.Block == TwinBlocks && !g.Byzantine {
		accepted = one[a.accepted[int(one[g.SecondHalf])]]
	}
	endorsed, checked, invalid := one[a.endorsed[v]], one[a.checked[v] && !empty], one[a.last.Block == InvalidBlock]
	n, total := a.cfg.Validators()
	share := g.Stake.Float() / (total.Float() / float64(n))
	return accepted*(endorsed*in.Reward-invalid*in.Loss)*share - checked*in.CheckCost - endorsed*invalid*in.Fine*share
}

func TestTheTraceAccountsForEveryOutcomeAndPayment(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cfg := anyConfig(t)
		a := &auditor{t: t, cfg: singles(cfg)}
		cfg.Trace = a.note
		c := must(NewChain(cfg))
		payoffs, rejections := make([]float64, len(a.cfg.Groups)), int64(0)
		for round := range int64(6) {
			o := c.Play()
			if o.Accepted != (a.accepted[0] || a.accepted[1]) || a.last.Round != cfg.FirstRound+round {
				t.Fatalf("round %d: %+v, but quorums were %v and the last event %+v", round, o, a.accepted, a.last)
			}
			for v := range payoffs {
				payoffs[v] += a.payoff(v, cfg.EmptyAfter > 0 && rejections >= cfg.EmptyAfter)
			}
			if rejections++; o.Accepted {
				rejections = 0
			}
		}
		for v, want := range payoffs {
			if got := c.Account(v).Net(); math.Abs(got-want) > 1e-7 {
				t.Fatalf("validator %d has %g, want %g", v, got, want)
			}
		}
	})
}
