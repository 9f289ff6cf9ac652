package scenarios_test

import (
	"fmt"
	"testing"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
)

// benchmarkRounds reports the time of one round of Run, live play aside.
func benchmarkRounds(b *testing.B, s *scenarios.Scenario, rounds int64) {
	s.Simulation.Rounds = rounds
	for b.Loop() {
		must(scenarios.Run(b.Context(), s, scenarios.Options{SkipLive: true}))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(int64(b.N)*rounds), "ns/round")
}

// BenchmarkUnequal tests one validator of 200 unequal ones, and then all of them.
func BenchmarkUnequal(b *testing.B) {
	for _, network := range []string{"ideal", "real"} {
		for _, tested := range []int{1, 200} {
			b.Run(fmt.Sprintf("%s/tested=%d", network, tested), func(b *testing.B) {
				s, total, rounds := paper(200, 0, tested, 0, "1000", "0.02", honest), uint64(0), int64(200_000)
				for k := range uint64(200) {
					withStakes(s, 1_000_000/(k+1))
					total += 1_000_000 / (k + 1)
				}
				if s.Quorum = protocol.Units(total*2/3 + 1); network == "real" {
					s.Network.Latency, rounds = uniformLatency(10, 100), 1000
				}
				benchmarkRounds(b, s, rounds)
			})
		}
	}
}
