package store

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/barsim/barsim/cmd/internal/rows"
)

// A journal has a line for each finished cell, in the order of finishing:
//
//	{"crc32":"0badf00d","place":17,"cell":{...}}
//
// The checksum covers all that follows its comma, with the newline. The place
// counts the shard's cells from 0. A journal ends at the first line that fails
// its checksum.
const (
	checksumForm = `{"crc32":"%08x",`
	checksumSize = len(`{"crc32":"0badf00d",`)
	placeKey     = `"place":`
	cellKey      = `,"cell":`
	lineEnd      = "}\n"
)

// Record is a cell as it is saved. Encoding and decoding take about as long as
// solving a cell does, so they are left to the caller's workers.
type Record []byte

// Encode returns the record of a cell.
func Encode(c rows.Cell) (Record, error) {
	r, err := json.Marshal(c)
	if err != nil {
		return nil, fmt.Errorf("saving a cell: %w", err)
	}
	return r, nil
}

// Decode returns the cell.
func (r Record) Decode() (c rows.Cell, err error) {
	if err := json.Unmarshal(r, &c); err != nil {
		return c, fmt.Errorf("reading a saved cell: %w", err)
	}
	return c, nil
}

func formatLine(place int, r Record) []byte {
	line := make([]byte, checksumSize, len(r)+64)
	line = strconv.AppendInt(append(line, placeKey...), int64(place), 10)
	line = append(append(append(line, cellKey...), r...), lineEnd...)
	copy(line, checksum(line))
	return line
}

func checksum(line []byte) []byte {
	return fmt.Appendf(nil, checksumForm, crc32.ChecksumIEEE(line[checksumSize:]))
}

func parseLine(line []byte) (place int, r Record, ok bool) {
	if len(line) < checksumSize || !bytes.HasPrefix(line, checksum(line)) {
		return 0, nil, false
	}
	digits, rest, _ := bytes.Cut(bytes.TrimPrefix(line[checksumSize:], []byte(placeKey)), []byte(cellKey))
	place, err := strconv.Atoi(string(digits))
	r, ended := bytes.CutSuffix(rest, []byte(lineEnd))
	return place, r, ended && err == nil
}

// unopened is a file that is open only during a read, so that a merge can read a
// thousand journals side by side. One that does not exist is empty.
type unopened string

func (path unopened) ReadAt(p []byte, offset int64) (int, error) {
	f, err := os.Open(string(path))
	if errors.Is(err, fs.ErrNotExist) {
		return 0, io.EOF
	}
	if err != nil {
		return 0, err
	}
	defer func() { _ = f.Close() }() // it was only read
	return f.ReadAt(p, offset)
}

// Reader reads a journal's records in the order of their places.
//
// A cell finishes at most one window of batch.Ordered ahead of its turn, so the
// reader has to remember where at most that many lines are.
type Reader struct {
	file   unopened
	lines  *bufio.Reader // nil after the last good line
	offset int64         // where the good lines so far end
	place  int           // of the next record
	ahead  map[int]span
}

type span struct {
	offset int64
	size   int
}

func newReader(dir string, size int64) *Reader {
	const buffer = 16 << 10
	file := unopened(filepath.Join(dir, journalName))
	return &Reader{file: file, lines: bufio.NewReaderSize(io.NewSectionReader(file, 0, size), buffer), ahead: map[int]span{}}
}

// Next returns the record at the next place, or nil if that cell is not saved.
func (r *Reader) Next() (Record, error) {
	wanted := r.place
	r.place++
	if at, ok := r.ahead[wanted]; ok {
		delete(r.ahead, wanted)
		return r.reread(at)
	}
	for r.lines != nil {
		line, err := r.lines.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		place, record, ok := parseLine(line)
		if !ok {
			r.lines = nil
			break
		}
		at := span{r.offset, len(line)}
		r.offset += int64(at.size)
		if place == wanted {
			return record, nil
		}
		if place > wanted {
			r.ahead[place] = at
		}
	}
	return nil, nil
}

func (r *Reader) reread(at span) (Record, error) {
	line := make([]byte, at.size)
	if _, err := r.file.ReadAt(line, at.offset); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	_, record, ok := parseLine(line)
	if !ok {
		return nil, fmt.Errorf("%s changed while it was being read", r.file)
	}
	return record, nil
}

// nextSaved is Next for a journal that was found to be complete.
func (r *Reader) nextSaved() (Record, error) {
	record, err := r.Next()
	if record == nil && err == nil {
		err = fmt.Errorf("%s changed while it was being read", r.file)
	}
	return record, err
}

// scan returns how many of a shard's cells are saved, and where its good lines end.
func scan(ctx context.Context, dir string, cells int) (saved int, end int64, err error) {
	r := newReader(dir, math.MaxInt64)
	for r.place < cells && (r.lines != nil || len(r.ahead) > 0) {
		record, err := r.Next()
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return 0, 0, err
		}
		if record != nil {
			saved++
		}
	}
	return saved, r.offset, nil
}
