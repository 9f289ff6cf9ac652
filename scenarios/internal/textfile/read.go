package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
)

// probeBytes is how many leading NULs show a stream to be no text at all.
const probeBytes = 512

// Read returns all of r, or an error as soon as r has given more than limit
// bytes. An endless stream of NULs is refused at its start.
func Read(r io.Reader, limit int64) ([]byte, error) {
	in := bufio.NewReader(io.LimitReader(r, min(limit, math.MaxInt64-1)+1))
	head, err := in.Peek(probeBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.Count(head, []byte{0}) == probeBytes {
		return nil, errNUL
	}
	if err != nil {
		// The input has ended, and a terminal would wait if it were read again.
		return withinLimit(head, limit)
	}
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	return withinLimit(data, limit)
}

func withinLimit(data []byte, limit int64) ([]byte, error) {
	if int64(len(data)) > limit {
		return nil, tooLarge(limit)
	}
	return data, nil
}

// ReadFile is Read for a file or named pipe. A file over the limit is refused
// by its size, unread. Errors begin with the path and wrap the system's error.
func ReadFile(path string, limit int64) ([]byte, error) {
	data, err := readFile(path, limit)
	if err != nil {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err // it would repeat the path
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readFile(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written, so nothing can be lost
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a directory, not a file")
	case info.Size() > limit:
		return nil, tooLarge(limit)
	}
	return Read(f, limit)
}

func tooLarge(limit int64) error {
	size := fmt.Sprintf("%d bytes", limit)
	switch {
	case limit > 0 && limit%(1<<20) == 0:
		size = fmt.Sprintf("%d MiB", limit>>20)
	case limit > 0 && limit%(1<<10) == 0:
		size = fmt.Sprintf("%d KiB", limit>>10)
	}
	return fmt.Errorf("the file is larger than the limit of %s", size)
}
