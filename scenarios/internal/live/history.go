package live

import "github.com/barsim/barsim/agents/bestreply"

// Moment is the population after a number of rounds or revisions.
type Moment struct {
	Step   int64
	Counts bestreply.Counts
}

const maxMoments = 256

// A history keeps evenly spaced moments, and the last. When it is full it drops
// every other one, so its size does not depend on how long play lasts.
type history struct {
	on      bool
	moments []Moment
	thinned uint // how many times
	last    Moment
}

func (h *history) add(step int64, counts bestreply.Counts) {
	if !h.on {
		return
	}
	if h.last = (Moment{step, counts}); step%(1<<h.thinned) != 0 {
		return
	}
	if len(h.moments) == maxMoments {
		for i := range maxMoments / 2 {
			h.moments[i] = h.moments[2*i]
		}
		h.moments = h.moments[:maxMoments/2]
		h.thinned++
	}
	h.moments = append(h.moments, h.last)
}

func (h *history) end() []Moment {
	if n := len(h.moments); n > 0 && h.moments[n-1] != h.last {
		return append(h.moments, h.last)
	}
	return h.moments
}
