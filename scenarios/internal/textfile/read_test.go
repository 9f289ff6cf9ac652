package textfile

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

// endless repeats one byte and counts how many it has given.
type endless struct {
	fill  byte
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.fill
	}
	e.given += len(p)
	return len(p), nil
}

func TestReadAcceptsUpToTheLimit(t *testing.T) {
	for _, size := range []int64{1, probeBytes - 1, probeBytes, probeBytes + 1, 10_000} {
		text := strings.Repeat("x", int(size))
		for _, limit := range []int64{size, math.MaxInt64} {
			if got, err := Read(iotest.OneByteReader(strings.NewReader(text)), limit); string(got) != text || err != nil {
				t.Errorf("%d bytes, limit %d: got %d bytes, %v", size, limit, len(got), err)
			}
		}
		if _, err := Read(strings.NewReader(text), size-1); err == nil {
			t.Errorf("%d bytes passed a limit of one less", size)
		}
	}
}

func TestReadStopsEarlyOnAnEndlessStream(t *testing.T) {
	for _, c := range []struct {
		fill byte
		want string
		most int
	}{{'y', "limit of 1 MiB", 1<<20 + 1}, {0, "NUL", 4096}} {
		stream := &endless{fill: c.fill}
		if _, err := Read(stream, 1<<20); err == nil || !strings.Contains(err.Error(), c.want) || stream.given > c.most {
			t.Errorf("got %v after %d bytes, want %q within %d", err, stream.given, c.want, c.most)
		}
	}
}

func TestReadPassesOnAFailure(t *testing.T) {
	for _, before := range []int{0, 2 * probeBytes} {
		r := io.MultiReader(strings.NewReader(strings.Repeat("x", before)), iotest.ErrReader(io.ErrClosedPipe))
		if _, err := Read(r, 1<<20); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("after %d bytes: got %v", before, err)
		}
	}
}

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	file, absent := filepath.Join(dir, "stakes.csv"), filepath.Join(dir, "absent.csv")
	text := strings.Repeat("x", 2048)
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile(file, 2048); string(got) != text || err != nil {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
	for path, want := range map[string]string{
		file: ": the file is larger than the limit of 1 KiB",
		dir:  ": is a directory, not a file",
	} {
		if _, err := ReadFile(path, 1024); err == nil || err.Error() != path+want {
			t.Errorf("got %v, want %s", err, path+want)
		}
	}
	if _, err := ReadFile(absent, 1024); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), absent) != 1 {
		t.Errorf("got %v, want a missing file that is named once", err)
	}
}
