package sim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func must(l Latency, err error) Latency {
	if err != nil {
		panic(err)
	}
	return l
}

// sampleMillis returns the sorted delays of the messages that are not lost.
func sampleMillis(n Network, messages int) (delays []float64) {
	for i := range messages {
		if delay := n.Delay(NewKey(1), Node{ID: uint32(i + 1)}, Node{}); delay < Never {
			delays = append(delays, float64(delay)/float64(Millisecond))
		}
	}
	slices.Sort(delays)
	return delays
}

func TestLatenciesFollowTheirDistributions(t *testing.T) {
	const ms, messages, drop = Millisecond, 200_000, 0.25
	for name, c := range map[string]struct {
		latency Latency
		want    interface {
			Mean() float64
			StdDev() float64
			ExKurtosis() float64
			CDF(float64) float64
		}
	}{
		"uniform":    {must(UniformLatency(10*ms, 100*ms)), distuv.Uniform{Min: 10, Max: 100}},
		"normal":     {must(NormalLatency(100*ms, 15*ms)), distuv.Normal{Mu: 100, Sigma: 15}},
		"log-normal": {must(LogNormalLatency(50*ms, 0.6)), distuv.LogNormal{Mu: math.Log(50), Sigma: 0.6}},
		"Pareto":     {must(ParetoLatency(20*ms, 5)), distuv.Pareto{Xm: 20, Alpha: 5}},
	} {
		t.Run(name, func(t *testing.T) {
			// With drops, which share a draw with the latency and must not bend it.
			delays := sampleMillis(Network{Latency: c.latency, Drop: drop}, messages)
			n := float64(len(delays))
			near := func(what string, got, want, standardError float64) {
				if math.Abs(got-want) > 4.5*standardError {
					t.Errorf("%s is %g, want %g ± %g", what, got, want, standardError)
				}
			}
			near("share lost", 1-n/messages, drop, math.Sqrt(drop*(1-drop)/messages))
			mean, stddev := stat.MeanStdDev(delays, nil)
			near("mean", mean, c.want.Mean(), c.want.StdDev()/math.Sqrt(n))
			near("stddev", stddev, c.want.StdDev(), c.want.StdDev()*math.Sqrt((c.want.ExKurtosis()+2)/(4*n)))
			for _, p := range []float64{0.0005, 0.01, 0.25, 0.5, 0.9, 0.997, 0.9995} {
				near("CDF at a quantile", c.want.CDF(delays[int(p*n)]), p, math.Sqrt(p*(1-p)/n))
			}
			if least := float64(c.latency.Least()) / float64(ms); delays[0] < least {
				t.Errorf("a delay of %g ms is below Least, %g ms", delays[0], least)
			}
		})
	}
}

func TestCurveStaysCloseToAHeavyTail(t *testing.T) {
	c := must(ParetoLatency(Millisecond, 1)).curve
	for piece := uint64(curveTail); piece < curvePieces-curveTail; piece++ {
		want := 1e6 / (1 - (float64(piece)+0.5)/curvePieces)
		if got := c.body((2*piece + 1) << (63 - curveBits)); math.Abs(float64(got)/want-1) > 0.004 {
			t.Fatalf("the middle of piece %d is %d, want %.0f", piece, got, want)
		}
	}
}

func TestLatenciesStayBetweenZeroAndNever(t *testing.T) {
	if delays := sampleMillis(Network{Latency: must(NormalLatency(0, Millisecond))}, 1000); delays[0] != 0 || delays[400] != 0 || delays[600] == 0 {
		t.Error("half of a normal latency of mean 0 should be exactly 0")
	}
	if delays := sampleMillis(Network{Latency: must(ConstantLatency(7 * Millisecond))}, 100); delays[0] != 7 || delays[99] != 7 {
		t.Errorf("a constant 7 ms runs from %g to %g", delays[0], delays[99])
	}
	for _, wild := range []Latency{must(ParetoLatency(1, 1e-9)), must(LogNormalLatency(1, 1e9))} {
		for i := range uint32(10_000) {
			if delay := (&Network{Latency: wild}).Delay(1, Node{ID: i + 1}, Node{}); delay < 0 || delay > Never {
				t.Fatalf("a delay of %d", delay)
			}
		}
	}
}

func TestBadLatenciesAreRefused(t *testing.T) {
	refused := func(_ Latency, err error) bool { return err != nil }
	for i, ok := range []bool{
		refused(ConstantLatency(-1)), refused(UniformLatency(2, 1)), refused(UniformLatency(0, Never)),
		refused(NormalLatency(1, -1)), refused(LogNormalLatency(0, 1)), refused(LogNormalLatency(1, math.NaN())),
		refused(ParetoLatency(0, 1)), refused(ParetoLatency(1, 0)), refused(ParetoLatency(1, math.NaN())),
	} {
		if !ok {
			t.Errorf("case %d was accepted", i)
		}
	}
}
