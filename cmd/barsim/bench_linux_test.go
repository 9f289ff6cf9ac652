package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// These benchmarks run whole commands, start-up included, as a user does.

var peakLine = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// measure runs a command line on some cores, with a scenario on standard input.
// It returns the time taken, and the peak of resident memory in megabytes.
func measure(b *testing.B, cores int, line, scenario string) (took time.Duration, peak float64) {
	b.Helper()
	cmd := exec.Command("barsim", strings.Fields(line)...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stdin, cmd.Stderr = b.TempDir(), strings.NewReader(scenario), &stderr
	cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	start, done := time.Now(), make(chan error)
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	go func() { done <- cmd.Wait() }()
	// The exit status has a peak too, but that starts from this process's own.
	for tick := time.Tick(20 * time.Millisecond); ; {
		select {
		case err := <-done:
			if err != nil {
				b.Fatalf("%s: %v\n%s", line, err, &stderr)
			}
			return time.Since(start), peak
		case <-tick:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it may just have ended
			if found := peakLine.FindSubmatch(status); found != nil {
				kilobytes, _ := strconv.ParseFloat(string(found[1]), 64)
				peak = kilobytes * 1024 / 1e6
			}
		}
	}
}

// fastest takes turns at some timings and returns the least of each, so that a
// busy moment on the machine does not end up in a ratio.
func fastest(timings ...func() float64) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, len(timings))
	for range 4 {
		for i, timing := range timings {
			best[i] = min(best[i], timing())
		}
	}
	return best
}

const uniform = "latency: {distribution: uniform, min: 10ms, max: 100ms}"

// regions returns a network of 21 regions, with jitter.
func regions() string {
	var matrix strings.Builder
	for from := range 21 {
		fmt.Fprintf(&matrix, "r%d: {", from)
		for to := range 21 {
			fmt.Fprintf(&matrix, "r%d: %dms, ", to, 2+7*max(from-to, to-from)+from%3)
		}
		matrix.WriteString("}, ")
	}
	return "latency: {distribution: uniform, min: 0ms, max: 10ms}, regions: {measure: one-way, matrix: {" + matrix.String() + "}}"
}

func BenchmarkMessages(b *testing.B) {
	for _, n := range []int{100, 1000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			rounds := 300_000_000 / (n * n)
			// A validator's own endorsement has no arrival to draw, so it does not count.
			perMessage := func(rational int, network string) float64 {
				took, _ := measure(b, 1, "run -", fmt.Sprintf(
					"{validators: {total: %d, rational: %d}, network: {%s}, simulation: {rounds: %d, profiles: honest}}", n, rational, network, rounds))
				return float64(took) / float64(rounds*n*(n-1))
			}
			for b.Loop() {
				best := fastest(
					func() float64 { return perMessage(0, uniform) },
					func() float64 { return heapBaseline(b, n) },
					func() float64 { return perMessage(0, "latency: {distribution: lognormal, median: 50ms, sigma: 0.5}") },
					func() float64 { return perMessage(0, regions()) },
					func() float64 { return perMessage(n*8/10, uniform) },
				)
				b.ReportMetric(best[0], "ns/message")
				for i, name := range []string{"heap", "lognormal", "regions", "tested"} {
					b.ReportMetric(best[i+1]/best[0], name+"/uniform")
				}
			}
		})
	}
}

func BenchmarkIdealRounds(b *testing.B) {
	const rounds = 50_000_000
	for _, n := range []int{100, 1_000_000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			for b.Loop() {
				took, peak := measure(b, 1, "run -", fmt.Sprintf(`{validators: {total: %d, byzantine: 10%%, rational: 80%%},
					incentives: {fine: 1000, trap_probability: 2%%}, simulation: {rounds: %d, profiles: honest}}`, n, rounds))
				b.ReportMetric(rounds/took.Seconds()/1e6, "Mrounds/s")
				b.ReportMetric(peak, "MB")
			}
		})
	}
}

func BenchmarkCores(b *testing.B) {
	on := func(cores int) func() float64 {
		return func() float64 {
			took, _ := measure(b, cores, "sweep fine-vs-traps --vary seed=1..3", "")
			return took.Seconds()
		}
	}
	for b.Loop() {
		best := fastest(on(1), on(2))
		b.ReportMetric(best[0]/best[1], "one/two")
	}
}

func BenchmarkCommands(b *testing.B) {
	const traps = "incentives: {fine: 1000, trap_probability: 2%}"
	million := "{validators: {total: 100, rational: 80}, simulation: {rounds: 100, profiles: honest}}"
	const axes = " --vary incentives.fine=1..1000 --vary incentives.trap_probability=0..0.999,step=0.001"
	for _, c := range []struct{ name, line, scenario string }{
		{"verifiers-dilemma", "run verifiers-dilemma", ""},
		{"fine-vs-traps", "sweep fine-vs-traps --out results", ""},
		{"validate", "validate", ""},
		{"validate-100", "validate --n 100", ""},
		{"stability-100", "solve - --stability --vary simplex", "{validators: {total: 100}, incentives: {fine: 100}}"},
		{"equilibria-1000", "equilibria -", "validators: {total: 1200, byzantine: 100, rational: 1000}"},
		{"rare-traps", "run -", "{validators: {total: 100, rational: 80}, incentives: {fine: 1e7, trap_probability: 1e-6}, network: {" + uniform + "}}"},
		{"regions-2310", "run -", "{validators: {total: 2310, stakes: {distribution: zipf}, rational: rest}, " + traps + ", network: {" + regions() + "}}"},
		{"network-10000", "run -", "{validators: {total: 10000, rational: 8000}, " + traps + ", simulation: {profiles: honest}, network: {" + uniform + "}}"},
		{"network-20000", "run -", "{validators: {total: 20000, rational: 16000}, " + traps + ", simulation: {profiles: honest}, network: {" + uniform + "}}"},
		{"equal-1000000", "run -", "{validators: {total: 1000000, byzantine: 10%, rational: rest}, " + traps + "}"},
		{"stakes-100000", "run -", "{validators: {total: 100000, stakes: {distribution: zipf}, byzantine: 10%, rational: rest}, " + traps + "}"},
		{"stakes-1000000", "run -", "{validators: {total: 1000000, stakes: {distribution: zipf}, byzantine: 10%, rational: rest}, " + traps + "}"},
		{"million-cells", "sweep - --format csv" + axes, million},
		{"million-cells-saved", "sweep - --out results" + axes, million},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				took, peak := measure(b, 2, c.line, c.scenario)
				b.ReportMetric(took.Seconds(), "s")
				b.ReportMetric(peak, "MB")
			}
		})
	}
}
