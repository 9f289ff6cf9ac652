package cli

import (
	"context"
	"errors"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/report"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/shell"
	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios/experiment"
)

const reportName = "report.html"

func reportCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the figures and report.html of a results folder",
		Long: `Draw the figures and write report.html again, from the cells that a run with --out DIR saved.
Nothing is simulated, and the folder may be from an earlier version of barsim.
The files that were written are listed.`,
		Example: `  barsim run fine-vs-traps --out results
  barsim report results`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one folder, which a run with --out DIR saved")
			}
			return nil
		},
		ValidArgsFunction: completeFolders,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.rebuildReport(cmd.Context(), args[0]) },
	}
}

func (a *app) rebuildReport(ctx context.Context, dir string) error {
	m, experiments, err := store.Read(ctx, dir)
	if err != nil {
		return folderError(err)
	}
	lock, err := store.Lock(dir)
	if err != nil {
		return folderError(err)
	}
	files, err := writeReport(ctx, dir, m, experiments)
	if err := errors.Join(err, lock.Unlock()); err != nil {
		return err
	}
	var list [][]table.Value
	var text strings.Builder
	for _, path := range files {
		list = append(list, []table.Value{table.Text(path)})
		text.WriteString(table.Printable(path) + "\n")
	}
	if a.format == table.Human {
		return a.print(text.String())
	}
	return table.WriteAll(a.stdout, a.format, []string{"file"}, list)
}

func writeReport(ctx context.Context, dir string, m *store.Manifest, experiments []*experiment.Experiment) ([]string, error) {
	// Drawing is the peak of a large sweep's memory, so garbage may not double it.
	defer debug.SetGCPercent(debug.SetGCPercent(30))
	return report.Write(ctx, dir, report.Input{
		Experiments: experiments,
		Cells:       store.Cells(ctx, dir, m.Cells),
		Version:     m.Version,
		Rerun:       func(c rows.Cell) string { return rerunCommand(m, experiments[c.Experiment], c) },
	})
}

// rerunCommand returns the command that runs one cell again, from inside its
// folder: a report must not depend on where the folder is.
func rerunCommand(m *store.Manifest, e *experiment.Experiment, c rows.Cell) string {
	words := append([]string{"barsim"}, strings.Fields(m.CommandLine())...)
	words = append(words, m.ScenarioFile(c.Experiment))
	for i, value := range c.Swept {
		words = append(words, "--set", e.Axes[i].Key+"="+value)
	}
	return shell.Join(words...)
}
