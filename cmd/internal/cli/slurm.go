package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/shell"
	"github.com/barsim/barsim/cmd/internal/slurm"
	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
)

// slurmFlags send a batch to a cluster.
type slurmFlags struct {
	shards      int
	options     []slurm.Option
	printScript bool
}

func (f *slurmFlags) register(cmd *cobra.Command) {
	cmd.Flags().Func("slurm", "submit the cells as a Slurm job array of `N` shards, and a job that merges them",
		countUpTo(&f.shards, slurm.MaxShards, ", the highest task number under Slurm's default array limit of 1001"))
	cmd.Flags().Func("sbatch", "pass an `OPTION` on to sbatch, as in --sbatch=--time=2:00:00; may be repeated", func(text string) error {
		options, err := slurm.ParseOptions(text)
		f.options = append(f.options, options...)
		return err
	})
	cmd.Flags().BoolVar(&f.printScript, "print-script", false, "with --slurm: prepare the folder and print the array's script, but submit nothing")
	choices(cmd, "slurm")
	choices(cmd, "sbatch")
}

func (f *slurmFlags) check(flags batchFlags) error {
	switch {
	case f.shards == 0 && (f.printScript || f.options != nil):
		return errors.New("--sbatch and --print-script need --slurm N")
	case f.shards > 0 && flags.out == "":
		return errors.New("--slurm needs --out DIR, on a file system that the nodes share")
	case f.shards > 0 && flags.shard != batch.Shard{}:
		return errors.New("--slurm runs every shard: leave out --shard")
	}
	return nil
}

// submit hands the job to Slurm, or prints the script that would.
func (a *app) submit(ctx context.Context, job batchJob, f slurmFlags) error {
	if !f.printScript {
		if err := slurm.Available(); err != nil {
			return err
		}
	}
	plan, merged, err := prepareSubmission(ctx, job, f)
	switch {
	case err != nil:
		return folderError(err)
	case merged:
		a.notice(fmt.Sprintf("nothing to submit: %s is complete", job.flags.out))
		if f.printScript {
			return nil
		}
		return a.printOutcome(slurm.Outcome{}, job.flags.out)
	case f.printScript:
		return a.printScript(ctx, plan)
	}
	outcome, err := plan.Submit(ctx)
	if printErr := a.printOutcome(outcome, job.flags.out); err == nil {
		return printErr
	}
	return folderError(err)
}

// prepareSubmission saves the resolved scenarios, which are all that the nodes read.
func prepareSubmission(ctx context.Context, job batchJob, f slurmFlags) (plan *slurm.Plan, merged bool, err error) {
	plan = &slurm.Plan{Shards: f.shards, Jobs: job.flags.jobs, Options: f.options}
	if plan.Program, err = os.Executable(); err != nil {
		return nil, false, fmt.Errorf("finding barsim's own path: %w", err)
	}
	if plan.Dir, err = filepath.Abs(job.flags.out); err != nil {
		return nil, false, err
	}
	if plan.Manifest, err = job.describe(); err != nil {
		return nil, false, err
	}
	folder, err := store.Open(ctx, job.flags.out, plan.Manifest, nil)
	if err != nil {
		return nil, false, err
	}
	merged = folder.Saved == job.cells()
	for _, name := range []string{store.ResultsName, reportName} {
		if _, err := os.Stat(filepath.Join(plan.Dir, name)); err != nil {
			merged = false
		}
	}
	return plan, merged, folder.Close()
}

func (a *app) printScript(ctx context.Context, plan *slurm.Plan) error {
	script, mergePath, err := plan.Scripts(ctx)
	if err != nil {
		return folderError(err)
	}
	if script == "" {
		a.notice("all shards are finished; merge them with: " + shell.Join("sbatch", mergePath))
		return nil
	}
	a.notice("nothing was submitted; after this script, submit the merge: " + shell.Join("sbatch", "--dependency=afterany:JOB", mergePath))
	return a.print(script)
}

// printOutcome lists the new jobs. It is also called after an error, which the array may have survived.
func (a *app) printOutcome(o slurm.Outcome, dir string) error {
	if len(o.Waiting) > 0 {
		a.notice(fmt.Sprintf("still queued or running, and not submitted again: shards %s", batch.Ranges(o.Waiting)))
	}
	if o.QueuedMerge != "" {
		a.notice(fmt.Sprintf("nothing to submit: job %s will merge the shards", o.QueuedMerge))
	}
	var text string
	var list [][]table.Value
	if o.Array != "" {
		shards := batch.Ranges(o.Submitted)
		text += fmt.Sprintf("Job %s runs %s: %s.\n", o.Array, table.Count(len(o.Submitted), "shard"), shards)
		list = append(list, []table.Value{table.Number(o.Array), table.Text("array"), table.Text(shards)})
	}
	if o.Merge != "" {
		text += fmt.Sprintf("Job %s merges all shards into %s. Logs go to %s.\n", o.Merge, table.Printable(dir), table.Printable(filepath.Join(dir, slurm.FolderName)))
		list = append(list, []table.Value{table.Number(o.Merge), table.Text("merge"), {}})
	}
	if a.format == table.Human {
		return a.print(text)
	}
	return table.WriteAll(a.stdout, a.format, []string{"job", "kind", "shards"}, list)
}
