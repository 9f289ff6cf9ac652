package datafile

import (
	"errors"
	"math/big"
)

// Matrix holds the latency between each pair of regions.
type Matrix struct {
	Regions []string
	Values  [][]*big.Rat // [from][to], in the file's own unit
}

// ReadMatrix reads a square CSV table of latencies.
func ReadMatrix(f File, decimal string) (Matrix, error) {
	if _, err := f.text(); err != nil {
		return Matrix{}, err
	}
	return Matrix{}, errors.ErrUnsupported
}

// Find returns the index of the region that name stands for.
func (m Matrix) Find(name string) (int, error) { return 0, errors.ErrUnsupported }
