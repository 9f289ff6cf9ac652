package store

import (
	"context"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"

	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/scenarios/experiment"
)

// Read returns what a folder is about, if it holds all cells of a batch. Any
// version of the program may have written it.
func Read(ctx context.Context, dir string) (*Manifest, []*experiment.Experiment, error) {
	m, err := readManifest(dir)
	switch {
	case err != nil:
		return nil, nil, err
	case m == nil:
		return nil, nil, refuse("%s is not a results folder: it has no %s. A run with --out DIR makes one", dir, manifestName)
	case m.Shard != batch.Whole:
		return nil, nil, refuse("%s holds only shard %s: join the shards with `barsim merge` first", dir, m.Shard)
	}
	experiments, err := m.load(dir)
	if err != nil {
		return nil, nil, err
	}
	saved, _, err := scan(ctx, dir, m.Cells)
	if err == nil && saved < m.Cells {
		err = fmt.Errorf("%s is unfinished, with %d of %d cells: the command that made it resumes it", dir, saved, m.Cells)
	}
	return m, experiments, err
}

// Cells yields the cells of a finished folder in order, each time it is ranged over.
func Cells(ctx context.Context, dir string, count int) iter.Seq2[rows.Cell, error] {
	const chunk = 256
	return func(yield func(rows.Cell, error) bool) {
		r := newReader(dir, math.MaxInt64)
		for r.place < count {
			cells, err := r.decode(ctx, min(chunk, count-r.place))
			if err != nil {
				yield(rows.Cell{}, err)
				return
			}
			for _, c := range cells {
				if !yield(c, nil) {
					return
				}
			}
		}
	}
}

// decode reads the next n cells, on all cores.
func (r *Reader) decode(ctx context.Context, n int) (cells []rows.Cell, err error) {
	records := make([]Record, n)
	for i := range records {
		if records[i], err = r.nextSaved(); err != nil {
			return nil, err
		}
	}
	err = batch.Ordered(ctx, runtime.GOMAXPROCS(0), slices.Values(records),
		func(_ context.Context, record Record) (rows.Cell, error) { return record.Decode() },
		func(c rows.Cell) error {
			cells = append(cells, c)
			return nil
		})
	return cells, err
}
