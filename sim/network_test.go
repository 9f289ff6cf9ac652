package sim

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestDeliverEqualsDelay(t *testing.T) {
	latencies := []Latency{{}, must(UniformLatency(5, 5000)), must(LogNormalLatency(1000, 2)), must(ParetoLatency(10, 0.1))}
	rapid.Check(t, func(t *rapid.T) {
		n := Network{
			Latency: rapid.SampledFrom(latencies).Draw(t, "latency"),
			Drop:    rapid.SampledFrom([]float64{0, 0.3, 1}).Draw(t, "drop"),
			Regions: rapid.SampledFrom([][][]Time{nil, {{1, 200}, {3000, 40}}}).Draw(t, "regions"),
		}
		inbox := NewKey(rapid.Uint64().Draw(t, "seed"))
		messages := make([]Message, 300)
		for i := range messages {
			messages[i] = Message{From: Node{ID: uint32(3 * i), Region: uint32(i % 2)}, Sent: Time(i)}
		}
		to, own := Node{ID: 1, Region: 1}, rapid.IntRange(-1, 3).Draw(t, "own")
		if own >= 0 {
			to = messages[own].From
		}
		arrivals := make([]Time, len(messages))
		n.Deliver(inbox, messages, to, own, arrivals)
		for i, m := range messages {
			if want := m.Sent + n.Delay(inbox, m.From, to); min(arrivals[i], Never) != min(want, Never) {
				t.Fatalf("message %d arrives at %d, want %d", i, arrivals[i], want)
			}
		}
	})
}

func TestRegionsAreReadFromSenderToReceiver(t *testing.T) {
	n := Network{Latency: must(ConstantLatency(1)), Regions: [][]Time{{10, 20}, {30, 40}}}
	a, b := Node{ID: 0, Region: 0}, Node{ID: 1, Region: 1}
	if got, want := [3]Time{n.Delay(0, a, b), n.Delay(0, b, a), n.Delay(0, b, b)}, [3]Time{21, 31, 0}; got != want {
		t.Errorf("there, back and to itself take %v, want %v", got, want)
	}
}

func TestBadNetworksAreRefused(t *testing.T) {
	for _, n := range []Network{{Drop: -0.1}, {Drop: math.NaN()}, {Regions: [][]Time{{1, 2}}}, {Regions: [][]Time{{-1}}}} {
		if n.Check() == nil {
			t.Errorf("%+v was accepted", n)
		}
	}
}
