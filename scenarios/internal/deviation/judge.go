package deviation

import (
	"fmt"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios/internal/betting"
)

// judge is the part of a test that turns tallies into a verdict.
type judge struct {
	spans   [][protocol.Kinds]span // of each move
	scratch betting.Sample
	holdout int   // the move that last stood in the way of "stationary"
	escaped error // a gain outside its span, which would void the interval
}

// The interval is for the largest gain. Its lower end is too high if that of any
// move is, so the moves share half of Alpha. Its upper end is too low only if that
// of the truly best move is, so there each move has the whole other half.
func (t *test) alphaLow() float64  { return t.Alpha / 2 / float64(len(t.Moves)) }
func (t *test) alphaHigh() float64 { return t.Alpha / 2 }

// sample returns a move's weighted gains. It is valid until the next call.
func (t *test) sample(move int) *betting.Sample {
	t.scratch.Reset(t.bounds(move, onChain))
	current := onChain
	t.each(move, func(sc *scene, gain float64, count int64) {
		if sc.stage != current {
			current = sc.stage
			t.scratch.Rebound(t.bounds(move, current))
		}
		if s := t.spans[move][sc.kind]; gain < s.least || gain > s.most {
			t.escaped = fmt.Errorf("a gain of %g lies outside its bounds, %g to %g", gain, s.least, s.most)
		}
		t.scratch.Add(t.weight(current, sc.kind)*gain, count)
	})
	return &t.scratch
}

// decisive reports whether the interval would give a verdict, without finding its ends.
func (t *test) decisive() bool {
	for i := range t.Moves {
		if t.estimate(i) > 0 && t.sample(i).Above(0, t.alphaLow()) {
			return true
		}
	}
	for range t.Moves {
		if !t.sample(t.holdout).Below(t.Tolerance, t.alphaHigh()) {
			return false
		}
		t.holdout = (t.holdout + 1) % len(t.Moves)
	}
	return true
}

func (t *test) interval() (r Report) {
	best := 0
	for i := range t.Moves {
		if gain := t.estimate(i); i == 0 || gain > r.Gain {
			best, r.Gain = i, gain
		}
	}
	// Starting from the best move, few others can move either end.
	s := t.sample(best)
	r.Best, r.Low, r.High = t.Moves[best], s.Low(t.alphaLow()), s.High(t.alphaHigh())
	for i := range t.Moves {
		if i == best {
			continue
		}
		// The lower end holds as it is, so it is not worth a search to raise it by a hair.
		if s = t.sample(i); s.Above(r.Low+(r.High-r.Low)/1e4, t.alphaLow()) {
			r.Low = max(r.Low, s.Low(t.alphaLow()))
		}
		if !s.Below(r.High, t.alphaHigh()) {
			r.High = max(r.High, s.High(t.alphaHigh()))
		}
	}
	r.Low, r.High = min(r.Low, r.High), max(r.Low, r.High)
	r.Gain = min(max(r.Gain, r.Low), r.High)
	r.Deviates = r.Low > 0
	r.Stationary = !r.Deviates && r.High <= t.Tolerance
	return r
}
