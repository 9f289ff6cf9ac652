// Package datafile parses the data files that a scenario refers to: validators'
// stakes, as CSV or as the JSON that chains publish, and latency matrices.
//
// Formats are recognised by content. Numbers are exact and never pass through
// floating point. What is ambiguous is refused, naming the scenario key that
// settles it. The package takes bytes and opens no file.
package datafile

import (
	"fmt"

	"github.com/barsim/barsim/scenarios/internal/textfile"
)

// Limits on the input, set well above real use.
const (
	MaxBytes      = 128 << 20 // in one file
	MaxValidators = 1_000_000 // in all pages together
	MaxRegions    = 1000
)

// File is a file's content, with the name by which messages refer to it.
type File struct {
	Name string
	Data []byte
}

func (f File) text() (string, error) {
	if len(f.Data) > MaxBytes {
		return "", fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	return textfile.Decode(f.Data)
}
