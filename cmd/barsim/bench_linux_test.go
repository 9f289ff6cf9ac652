package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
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
			rounds := 500_000_000 / (n * n)
			// A validator's own endorsement has no arrival to draw, so it does not count.
			perMessage := func(rational int, network string) float64 {
				took, _ := measure(b, 1, "run -", fmt.Sprintf(
					"{validators: {total: %d, rational: %d}, network: {%s}, simulation: {rounds: %d, profiles: honest}}", n, rational, network, rounds))
				return float64(took) / float64(rounds*n*(n-1))
			}
			for b.Loop() {
				baseline, plain := heapBaseline(b, n), perMessage(0, uniform)
				b.ReportMetric(plain, "ns/message")
				b.ReportMetric(baseline/plain, "heap/uniform")
				b.ReportMetric(perMessage(0, "latency: {distribution: lognormal, median: 50ms, sigma: 0.5}")/plain, "lognormal/uniform")
				b.ReportMetric(perMessage(0, regions())/plain, "regions/uniform")
				b.ReportMetric(perMessage(n*8/10, uniform)/plain, "tested/uniform")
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
	const sweep = "sweep fine-vs-traps --vary seed=1..5"
	for b.Loop() {
		one, _ := measure(b, 1, sweep, "")
		two, _ := measure(b, 2, sweep, "")
		b.ReportMetric(float64(one)/float64(two), "one/two")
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
