package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

const partialSuffix = ".partial"

// File is a file that appears under its name only once it is whole.
type File struct {
	partial *os.File
	path    string
}

// Create starts a file, and the folders above it. The caller holds the lock of
// its folder, so one name for the partial file will do, and what a killed run
// left behind is replaced.
func Create(path string) (*File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	if err := os.Remove(path + partialSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	partial, err := os.OpenFile(path+partialSuffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{partial, path}, nil
}

func (f *File) Write(p []byte) (int, error) { return f.partial.Write(p) }

// Commit gives the file its name.
func (f *File) Commit() error {
	if err := errors.Join(f.partial.Sync(), f.partial.Close()); err != nil {
		return err
	}
	return os.Rename(f.partial.Name(), f.path)
}

// Discard removes a file that was not committed.
func (f *File) Discard() {
	_ = f.partial.Close() // both fail after a Commit, as they should
	_ = os.Remove(f.partial.Name())
}

// WriteFile writes a whole file, or leaves the old one.
func WriteFile(path string, content []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write(content); err != nil {
		return err
	}
	return f.Commit()
}
