package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/store"
)

func mergeCommand(a *app) *cobra.Command {
	var job batchJob
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of a run into the results of a single run",
		Long: `Join the folders that runs with --shard I/N saved. A DIR is such a folder, or one that holds
several. The rows are printed as a single run prints them; --out also saves them, with the report.

A repeated shard is taken once. Missing and unfinished shards are named, with exit status 1.
Shards of a different experiment or program version are refused.`,
		Example: `  barsim merge part-1 part-2 part-3 --out results
  barsim merge results --out results         with the shards in results/1, results/2, ...
  barsim merge results --format csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name the folders of the shards, or a folder that holds them")
			}
			return nil
		},
		ValidArgsFunction: completeFolders,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if job.shards, err = store.Gather(cmd.Context(), args, programVersion()); err != nil {
				return folderError(err)
			}
			job.experiments = job.shards.Experiments
			if err := job.ask(job.shards.Manifest.Question); err != nil {
				return err
			}
			if err := a.runBatch(cmd.Context(), job); err != nil {
				return err
			}
			if job.flags.out == "" {
				a.notice("nothing was saved: add --out DIR for results.csv and the report")
			}
			return nil
		},
	}
	job.flags.registerUnsharded(cmd)
	return cmd
}
