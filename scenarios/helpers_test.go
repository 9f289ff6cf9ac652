package scenarios_test

import (
	"encoding/csv"
	"math/big"
	"os"
	"strconv"
	"testing"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/sim"
)

var honest, blind, abstain = scenarios.Pure(protocol.Honest), scenarios.Pure(protocol.Blind), scenarios.Pure(protocol.Abstain)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rat(text string) *big.Rat {
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return x
}

// paper returns a scenario on the ideal network, with the default reward, cost and loss.
func paper(n, f, g, quorum int, fine, traps string, profiles ...scenarios.Profile) *scenarios.Scenario {
	if profiles == nil {
		profiles = []scenarios.Profile{honest, blind, abstain}
	}
	return &scenarios.Scenario{
		Seed: 1, Total: n,
		Conditions: scenarios.Conditions{
			Byzantine: f, Rational: g, Quorum: protocol.Units(uint64(quorum)), Timeout: 1000 * sim.Millisecond,
			Incentives: bestreply.Incentives{Reward: rat("10"), CheckCost: rat("1"), Loss: rat("10000"), Fine: rat(fine), TrapProbability: rat(traps)},
		},
		Simulation: scenarios.Simulation{Profiles: profiles, MaxRounds: 2_000_000, Confidence: 0.999, Tolerance: rat("0.01")},
	}
}

func withStakes(s *scenarios.Scenario, stakes ...uint64) *scenarios.Scenario {
	for _, stake := range stakes {
		s.Members = append(s.Members, scenarios.Member{Stake: protocol.Units(stake)})
	}
	return s
}

func uniformLatency(least, most sim.Time) sim.Latency {
	return must(sim.UniformLatency(least*sim.Millisecond, most*sim.Millisecond))
}

func run(t testing.TB, s *scenarios.Scenario) []scenarios.Result {
	t.Helper()
	results, err := scenarios.Run(t.Context(), s, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// eachCase visits the rows of a file of expected gains, which come from a separate implementation.
func eachCase(t *testing.T, path string, visit func(s *scenarios.Scenario, row map[string]string)) {
	t.Helper()
	file := must(os.Open(path))
	records := must(csv.NewReader(file).ReadAll())
	if err := file.Close(); err != nil || len(records) < 2 {
		t.Fatalf("%s has no cases: %v", path, err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		count := func(name string) int { return must(strconv.Atoi(row[name])) }
		s := paper(count("total"), count("byzantine"), count("rational"), count("quorum"), row["fine"], row["trap_probability"])
		s.Incentives.Reward, s.Incentives.CheckCost, s.Incentives.Loss = rat(row["reward"]), rat(row["check_cost"]), rat(row["loss"])
		visit(s, row)
	}
}
