package cli

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/barsim/barsim/agents/game"
	"github.com/barsim/barsim/cmd/internal/batch"
	"github.com/barsim/barsim/cmd/internal/rows"
	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/cmd/internal/view"
)

// outFolder is the folder of --out during a run.
type outFolder struct {
	*store.Folder
	app      *app
	job      *batchJob
	manifest *store.Manifest
	earlier  *store.Reader
	file     *store.File
	results  *table.Writer
	summary  *view.SeedSummary // nil for a shard, which has only some of the seeds
}

// describe returns the manifest of the job's folder.
func (j *batchJob) describe() (*store.Manifest, error) {
	q := store.Question{Command: "solve", SkipLive: j.options.SkipLive}
	switch j.kind {
	case rows.Simulated:
		q.Command = "run"
	case rows.SolvedWithStability:
		q.Norm = j.options.Norm.String()
	}
	m, err := store.Describe(j.experiments, q, j.flags.share(), programVersion())
	return m, badInput(err)
}

// ask sets the job to the question that a manifest records.
func (j *batchJob) ask(q store.Question) (err error) {
	j.options.SkipLive = q.SkipLive
	switch {
	case q.Command == "run":
		j.kind = rows.Simulated
	case q.Norm == "":
		j.kind = rows.Solved
	default:
		j.kind, j.options.Stability = rows.SolvedWithStability, true
		j.options.Norm, err = game.ParseNorm(q.Norm)
	}
	return badInput(err)
}

// folderError marks a folder that was refused as bad input.
func folderError(err error) error {
	if errors.As(err, new(store.Refusal)) {
		return badInput(err)
	}
	return err
}

func (a *app) openOut(ctx context.Context, job *batchJob, layout *rows.Layout) (*outFolder, error) {
	m, err := job.describe()
	if err != nil {
		return nil, err
	}
	var shards []string
	if job.shards != nil {
		shards = job.shards.Dirs
	}
	folder, err := store.Open(ctx, job.flags.out, m, shards)
	if err != nil {
		return nil, folderError(err)
	}
	f := &outFolder{Folder: folder, app: a, job: job, manifest: m, earlier: folder.Earlier()}
	if f.file, err = store.Create(filepath.Join(job.flags.out, store.ResultsName)); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	f.results = table.NewWriter(bufio.NewWriterSize(f.file, bulkBuffer), table.CSV, layout.Columns())
	if m.Shard == batch.Whole {
		f.summary = view.NewSeedSummary(job.experiments)
	}
	if f.Saved > 0 {
		a.notice(fmt.Sprintf("resuming %s, which has %d of %s", job.flags.out, f.Saved, table.Count(job.cells(), "cell")))
	}
	return f, nil
}

func (f *outFolder) add(c finishedCell) error {
	if f.summary != nil {
		f.summary.Add(c.Cell)
	}
	return writeRows(f.results, c.rows)
}

// finish writes what needs all the cells.
func (f *outFolder) finish(ctx context.Context) error {
	for _, step := range []func() error{f.Sync, f.results.Flush, f.file.Commit, f.writeSummary} {
		if err := step(); err != nil {
			return err
		}
	}
	dir := f.job.flags.out
	if f.manifest.Shard != batch.Whole {
		f.app.notice(fmt.Sprintf("saved shard %s in %s; `barsim merge` joins the shards and writes the report", f.manifest.Shard, dir))
		return nil
	}
	if _, err := writeReport(ctx, dir, f.manifest, f.job.experiments); err != nil {
		return err
	}
	f.app.notice(fmt.Sprintf("saved %s, and the report as %s", filepath.Join(dir, store.ResultsName), filepath.Join(dir, reportName)))
	return nil
}

func (f *outFolder) writeSummary() error {
	if f.summary == nil || f.summary.Empty() {
		return nil
	}
	var text bytes.Buffer
	if err := f.summary.Write(&text, table.CSV); err != nil {
		return err
	}
	return store.WriteFile(filepath.Join(f.job.flags.out, store.SummaryName), text.Bytes())
}

func (f *outFolder) close() error {
	f.file.Discard()
	return f.Close()
}
