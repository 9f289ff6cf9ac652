package cli

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/batch"
)

// maxJobs is above the cores of any one machine.
const maxJobs = 4096

// batchFlags say how cells are run and where they are saved. The zero value runs
// all of them on all cores, and saves nothing.
type batchFlags struct {
	jobs  int
	out   string
	shard batch.Shard
}

// register adds --jobs, --out and --shard.
func (f *batchFlags) register(cmd *cobra.Command) {
	f.registerUnsharded(cmd)
	cmd.Flags().Func("shard", "run only share `I/N` of the cells, with I from 1; barsim merge joins the shares", func(text string) (err error) {
		f.shard, err = batch.ParseShard(text)
		return err
	})
	choices(cmd, "shard")
}

func (f *batchFlags) registerJobs(cmd *cobra.Command) {
	cmd.Flags().Func("jobs", "work on at most `N` cells at a time (default: one for each core)", countUpTo(&f.jobs, maxJobs, ""))
	choices(cmd, "jobs")
}

func (f *batchFlags) registerUnsharded(cmd *cobra.Command) {
	f.registerJobs(cmd)
	f.registerOut(cmd, "save rows, figures and a report in the folder `DIR`; the same command resumes there")
}

func (f *batchFlags) registerOut(cmd *cobra.Command, usage string) {
	cmd.Flags().Func("out", usage, func(dir string) error {
		if f.out = dir; dir == "" {
			return errors.New("expected the name of a folder")
		}
		return nil
	})
	_ = cmd.MarkFlagDirname("out") // the flag was just added
}

// countUpTo reads a flag's count in decimal, where pflag would take 010 for 8.
func countUpTo(count *int, most int, why string) func(string) error {
	return func(text string) (err error) {
		if *count, err = strconv.Atoi(text); err != nil || *count < 1 || *count > most {
			return fmt.Errorf("expected a whole number from 1 to %d%s", most, why)
		}
		return nil
	}
}

func (f *batchFlags) cores() int { return cmp.Or(f.jobs, runtime.GOMAXPROCS(0)) }

func (f *batchFlags) share() batch.Shard { return cmp.Or(f.shard, batch.Whole) }

// needScenarios checks the arguments of a command that takes one or more scenarios.
func needScenarios(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name a scenario: a file, a folder, - for standard input, or one that `barsim examples` lists")
	}
	return nil
}

func completeFolders(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}
