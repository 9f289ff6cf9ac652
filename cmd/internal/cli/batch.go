package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"syscall"
	"time"

	"go.uber.org/zap"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

// batchJob is a batch of experiments, and what to do with each cell.
type batchJob struct {
	experiments []*experiment.Experiment
	kind        rows.Kind
	options     scenarios.Options
	flags       batchFlags
	// sink takes the cells. If it is nil, they are printed as --format says.
	sink cellSink
	// shards, in a merge, has the cells already.
	shards *store.Shards
}

// cellSink takes cells in order. It is closed only if all of them came.
type cellSink interface {
	Add(rows.Cell) error
	Close() error
}

// batchRun is a batchJob under way. Cells go to sink or to printer, whichever is set.
type batchRun struct {
	batchJob
	log        *zap.Logger
	layout     *rows.Layout
	folder     *outFolder // nil without --out
	printer    *rowPrinter
	progress   *progress
	missed     missedExpectations
	pipeClosed bool
}

// runBatch runs the job's cells, prints them in order and saves them if asked to.
func (a *app) runBatch(ctx context.Context, job batchJob) (err error) {
	r := &batchRun{batchJob: job, log: a.log, layout: rows.NewLayout(job.experiments, job.kind)}
	cells, saved, start := job.cells(), 0, time.Now()
	if job.flags.out != "" {
		if r.folder, err = a.openOut(ctx, &job, r.layout); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, r.folder.close()) }()
		saved = r.folder.Saved
	}
	a.log.Info("starting", zap.Int("cells", cells), zap.Stringer("shard", job.flags.share()), zap.Int("jobs", job.flags.cores()))
	if shard := job.flags.share(); shard != batch.Whole && a.format == table.Human {
		a.notice(fmt.Sprintf("maps and counts below cover only shard %s, with %s", shard, table.Count(cells, "cell")))
	}
	r.progress = a.startProgress(cells, saved)
	if r.sink == nil && a.format == table.Human {
		r.sink = view.NewPrinter(r.progress, job.experiments)
	} else if r.sink == nil {
		r.printer = newRowPrinter(r.progress, a.format, r.layout.Columns())
	}

	if err := r.runCells(ctx); err != nil {
		return r.explain(ctx, err)
	}
	a.log.Info("finished", zap.Int("cells", cells), zap.Duration("took", time.Since(start).Round(time.Millisecond)))
	if r.folder != nil {
		if err := r.folder.finish(ctx); err != nil {
			return r.explain(ctx, err)
		}
	}
	return r.missed.err()
}

func (r *batchRun) runCells(ctx context.Context) error {
	defer keepGarbage()()
	err := batch.Ordered(ctx, r.flags.cores(), r.tasks, r.work, r.emit)
	var printErr error
	if r.printer != nil {
		printErr = r.printer.close(err == nil)
	}
	r.progress.stop()
	if r.sink != nil && err == nil && !r.pipeClosed {
		printErr = r.sink.Close()
	}
	if err != nil {
		return err
	}
	return r.printed(printErr)
}

// emit takes the cells in order, one at a time.
func (r *batchRun) emit(c finishedCell) error {
	r.missed.add(r.experiments[c.Experiment], c.Cell)
	if r.folder != nil {
		if err := r.folder.add(c); err != nil {
			return err
		}
	}
	switch {
	case r.pipeClosed:
		return nil
	case r.printer != nil:
		return r.printed(r.printer.write(c.rows))
	}
	return r.printed(r.sink.Add(c.Cell))
}

// printed lets a run that saves go on after its reader has left. Ending quietly
// there would report success for a folder without results.
func (r *batchRun) printed(err error) error {
	if r.folder != nil && errors.Is(err, syscall.EPIPE) {
		r.pipeClosed = true
		return nil
	}
	return err
}

// explain words the error that stopped a run.
func (r *batchRun) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	switch {
	case errors.Is(err, syscall.EPIPE):
		return r.missed.err()
	case r.folder == nil || errors.As(err, new(inputError)):
		return err
	}
	return fmt.Errorf("%w\nFinished cells are saved in %s: run the same command again to resume", err, r.flags.out)
}

// missedExpectations counts the verdicts that were not the expected ones, and words the first few.
type missedExpectations struct {
	count int
	lines []string
}

func (m *missedExpectations) add(e *experiment.Experiment, c rows.Cell) {
	const mostLines = 20
	for i := range c.Results {
		result := &c.Results[i]
		if !result.Unexpected() {
			continue
		}
		if m.count++; m.count <= mostLines {
			m.lines = append(m.lines, fmt.Sprintf("  %s: %s: expected %s, got %s",
				cellTitle(e, c.Swept), result.Profile, result.Expected, result.Test.Verdict))
		}
	}
}

func (m *missedExpectations) err() error {
	if m.count == 0 {
		return nil
	}
	text := table.Count(m.count, "expectation") + " failed:\n" + strings.Join(m.lines, "\n")
	if more := m.count - len(m.lines); more > 0 {
		text += fmt.Sprintf("\n  and %d more", more)
	}
	return errors.New(text)
}

// cellTitle names a cell in a message.
func cellTitle(e *experiment.Experiment, swept []string) string {
	title := e.Name
	for i, value := range swept {
		title += " " + e.Axes[i].Key + "=" + value
	}
	return table.Printable(title)
}
