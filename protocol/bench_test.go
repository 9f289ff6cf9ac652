package protocol

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"

	"github.com/barsim/barsim/sim"
)

// unequal gives validator i a stake in proportion to 1/(i+1), and sets the
// quorum to just over two thirds.
func unequal(cfg Config) Config {
	cfg = singles(cfg)
	for i := range cfg.Groups {
		cfg.Groups[i].Stake = Units(1e12 / uint64(i+1))
	}
	_, total := cfg.Validators()
	cfg.Quorum = Units(total.lo*2/3 + 1)
	return cfg
}

// realNetworks returns n honest validators under several conditions.
func realNetworks(n int) map[string]Config {
	uniform := ideal(2*n/3+1, group(n, always(Honest)))
	uniform.Network.Latency = must(sim.UniformLatency(10*ms, 100*ms))
	logNormal, drops, regions := uniform, uniform, singles(uniform)
	logNormal.Network.Latency = must(sim.LogNormalLatency(50*ms, 0.5))
	drops.Network.Drop = 0.05
	const places = 21
	regions.Network = sim.Network{Latency: must(sim.UniformLatency(0, 10*ms)), Regions: make([][]sim.Time, places)}
	for from := range places {
		for to := range places {
			delay := sim.Time(2+7*max(from-to, to-from)+from%3) * ms
			regions.Network.Regions[from] = append(regions.Network.Regions[from], delay)
		}
	}
	for i := range regions.Groups {
		regions.Groups[i].Region = i % places
	}
	return map[string]Config{"uniform": uniform, "log-normal": logNormal, "regions": regions, "drops": drops, "stake": unequal(uniform)}
}

// idealNetworks returns the paper's game with traps, a tenth Byzantine and half blind.
func idealNetworks() map[string]Config {
	game := func(n int) Config {
		cfg := ideal(2*n/3+1, group(4*n/10, always(Honest)), group(n/2, always(Blind)), byzantine(n/10, saboteur()))
		cfg.Incentives.TrapProbability = 0.02
		return cfg
	}
	mixed := singles(game(200))
	groups, order := slices.Clone(mixed.Groups), make([]int32, 200)
	sim.NewKey(1).Shuffle(order)
	order[slices.Index(order, 0)], order[7] = order[7], 0 // validator 7 is honest, as in the other two
	for i, from := range order {
		mixed.Groups[i] = groups[from]
	}
	return map[string]Config{"100": game(100), "1000000": game(1e6), "200 stakes": unequal(mixed)}
}

func each(b *testing.B, configs map[string]Config, run func(*testing.B, *Chain)) {
	for _, name := range slices.Sorted(maps.Keys(configs)) {
		b.Run(name, func(b *testing.B) { run(b, must(NewChain(configs[name]))) })
	}
}

func reportMessages(b *testing.B, messages int64) {
	b.ReportMetric(float64(b.Elapsed())/float64(messages), "ns/message")
}

func BenchmarkRealNetwork(b *testing.B) {
	for _, n := range []int{100, 1000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			each(b, realNetworks(n), func(b *testing.B, c *Chain) {
				for b.Loop() {
					c.Play()
				}
				reportMessages(b, c.Record().Messages)
			})
		})
	}
}

func BenchmarkIdealNetwork(b *testing.B) {
	odds := &[Kinds]float64{0.5, 0.25, 0.25}
	for _, mode := range []struct {
		name string
		step func(c *Chain, number int64)
	}{
		{"Play", func(c *Chain, _ int64) { c.Play() }},
		{"Advance", func(c *Chain, _ int64) { c.Advance() }},
		{"Sample", func(c *Chain, number int64) { c.Sample(number, odds) }},
		{"Sample and two replays", func(c *Chain, number int64) {
			c.Sample(number, odds)
			_, played := c.Played(7)
			c.Gain(7, played, c.Replay(7, Blind))
			c.Gain(7, played, c.Replay(7, Abstain))
		}},
	} {
		b.Run(mode.name, func(b *testing.B) {
			each(b, idealNetworks(), func(b *testing.B, c *Chain) {
				for number := int64(0); b.Loop(); number++ {
					mode.step(c, number)
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "rounds/s")
			})
		})
	}
}

// BenchmarkReplay adds both deviations of none, one and all of 200 unequal
// validators to a round. In a tight slot many of them are close to pivotal.
func BenchmarkReplay(b *testing.B) {
	roomy := realNetworks(200)["stake"]
	tight := roomy
	tight.Timeout = 105 * ms
	configs := map[string]Config{"roomy": roomy, "tight": tight, "ideal": unequal(ideal(1, group(200, always(Honest))))}
	for _, validators := range []int{0, 1, 200} {
		b.Run(fmt.Sprint("validators=", validators), func(b *testing.B) {
			each(b, configs, func(b *testing.B, c *Chain) {
				for b.Loop() {
					c.Play()
					for v := range validators {
						c.Replay(v, Blind)
						c.Replay(v, Abstain)
					}
				}
				b.ReportMetric(float64(c.Level())/float64(b.N), "accepted")
			})
		})
	}
}

// BenchmarkMemory reports all that a chain of 10,000 allocates, from its making
// to the end of a round.
func BenchmarkMemory(b *testing.B) {
	cfg := realNetworks(10_000)["regions"]
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		play(cfg, 1)
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(b.N), "MB")
}
