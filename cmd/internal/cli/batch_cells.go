package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"go.uber.org/zap"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
)

// maxCellsWithHistory is the largest experiment that records the course of live
// play, which takes far more room than the rest of a cell.
const maxCellsWithHistory = 64

// cellTask is a cell to be run, or to be read back.
type cellTask struct {
	experiment, cell int
	place            int          // among the cells of the shard
	saved            store.Record // from the --out folder
	merged           store.Record // from a shard's folder
	err              error        // of reading those
}

// finishedCell comes with its rows, if they are needed, so that workers make them.
type finishedCell struct {
	rows.Cell
	rows [][]table.Value
}

// cells returns how many cells the job has, in its shard.
func (j *batchJob) cells() int {
	all := 0
	for _, e := range j.experiments {
		all += e.Cells - e.Skipped
	}
	return j.flags.share().Size(all)
}

// tasks yields the shard's cells in order.
func (r *batchRun) tasks(yield func(cellTask) bool) {
	shard, dealt := r.flags.share(), 0
	for i, e := range r.experiments {
		for cell := range e.Cells {
			if e.Skips(cell) {
				continue
			}
			index, place := batch.Deal(dealt, shard.Count)
			dealt++
			if index == shard.Index && !yield(r.withRecords(cellTask{experiment: i, cell: cell, place: place})) {
				return
			}
		}
	}
}

func (r *batchRun) withRecords(t cellTask) cellTask {
	if r.folder != nil {
		t.saved, t.err = r.folder.earlier.Next()
	}
	if r.shards != nil && t.err == nil {
		t.merged, t.err = r.shards.Next()
	}
	return t
}

// work finishes one cell. Many run at once.
func (r *batchRun) work(ctx context.Context, t cellTask) (c finishedCell, err error) {
	switch {
	case t.err != nil:
		err = t.err
	case t.saved != nil:
		c.Cell, err = t.saved.Decode()
	case t.merged != nil:
		c.Cell, err = t.merged.Decode()
	default:
		c.Cell, err = r.compute(ctx, t.experiment, t.cell)
	}
	if err == nil && t.saved == nil {
		err = r.save(t, c.Cell)
		r.progress.advance()
	}
	if err == nil && (r.printer != nil || r.folder != nil) {
		c.rows = r.layout.Rows(c.Cell)
	}
	return c, err
}

func (r *batchRun) save(t cellTask, c rows.Cell) (err error) {
	if r.log.Level() <= zap.DebugLevel {
		r.log.Debug("finished " + cellTitle(r.experiments[c.Experiment], c.Swept))
	}
	if r.folder == nil {
		return nil
	}
	record := t.merged
	if record == nil {
		if record, err = store.Encode(c); err != nil {
			return err
		}
	}
	return r.folder.Save(t.place, record)
}

// compute simulates or solves one cell of an experiment.
func (j *batchJob) compute(ctx context.Context, experiment, cell int) (rows.Cell, error) {
	e, options := j.experiments[experiment], j.options
	c := rows.Cell{Experiment: experiment, Number: cell, Swept: e.Values(cell)}
	s, err := e.Scenario(cell)
	if err != nil {
		return c, badInput(err)
	}
	if j.kind == rows.Simulated {
		options.History = e.Cells <= maxCellsWithHistory
		c.Results, err = scenarios.Run(ctx, s, options)
	} else {
		c.Results, err = scenarios.Solve(s, options)
	}
	if err == nil {
		return c, nil
	}
	err = fmt.Errorf("%s: %w", cellTitle(e, c.Swept), err)
	if errors.As(err, new(*scenarios.KeyError)) {
		err = badInput(err)
	}
	return c, err
}

// keepGarbage makes the collector wait for more garbage until the returned
// function is called. With the few megabytes that a sweep keeps alive it would
// run hundreds of times a second, and stop every core each time. Unlike a higher
// GOGC, a block that is never touched adds a fixed amount and not a multiple.
func keepGarbage() (release func()) {
	ballast := make([]byte, 16<<20)
	return func() { runtime.KeepAlive(ballast) }
}
