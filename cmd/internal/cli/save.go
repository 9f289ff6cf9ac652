package cli

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/barsim/barsim/cmd/internal/store"
	"github.com/barsim/barsim/cmd/internal/table"
)

// saving gives --out to a command that has rows, but no cells to resume or draw.
// Its answer is the same every time, so it runs once to save and once to print.
func (a *app) saving(cmd *cobra.Command) *cobra.Command {
	var flags batchFlags
	flags.registerOut(cmd, "also save the rows as results.csv in the folder `DIR`")
	answer := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.out == "" {
			return answer(cmd, args)
		}
		shown := *a
		var input bytes.Buffer
		err := saveRows(flags.out, func(file io.Writer) error {
			a.stdin, a.stdout, a.format = io.TeeReader(shown.stdin, &input), file, table.CSV
			return answer(cmd, args)
		})
		if *a = shown; err != nil {
			return err
		}
		a.notice("saved " + filepath.Join(flags.out, store.ResultsName))
		a.stdin, a.log = &input, zap.NewNop() // the notices have been given
		return answer(cmd, args)
	}
	return cmd
}

// saveRows writes dir/results.csv. The folder may hold nothing else, and no other rows.
func saveRows(dir string, write func(io.Writer) error) error {
	refusal := badInput(fmt.Errorf("--out: %s holds other results or files; choose a new or empty folder", dir))
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return badInput(fmt.Errorf("--out: %w", err))
	}
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != store.ResultsName }) {
		return refusal
	}
	path := filepath.Join(dir, store.ResultsName)
	if len(entries) > 0 {
		saved, err := os.ReadFile(path)
		sum := sha256.New()
		if err = errors.Join(err, write(sum)); err == nil && [sha256.Size]byte(sum.Sum(nil)) != sha256.Sum256(saved) {
			return refusal
		}
		return err
	}
	if err != nil {
		defer func() { _ = os.Remove(dir) }() // which works only if bad input has left it empty
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return badInput(fmt.Errorf("--out: %w", err))
	}
	file, err := store.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}

// notAnInput refuses to write over one of the sources, or what may be a scenario or its data.
func notAnInput(flag, path string, sources []string) error {
	target, err := os.Stat(path)
	if err != nil {
		return nil // there is nothing to lose
	}
	isSource := func(source string) bool {
		info, err := os.Stat(source)
		return err == nil && os.SameFile(info, target)
	}
	if slices.ContainsFunc(sources, isSource) || slices.Contains([]string{".yaml", ".yml", ".csv"}, strings.ToLower(filepath.Ext(path))) {
		return badInput(fmt.Errorf("%s: %s looks like an input, and would be overwritten; name another file", flag, path))
	}
	return nil
}
