package datafile

import (
	"errors"
	"math/big"
)

// Validator is one entry of a stake file.
type Validator struct {
	Name   string // the moniker, else the address; may be empty or repeated
	Stake  *big.Rat
	Region string
}

// StakeOptions settles what a CSV file leaves open.
type StakeOptions struct {
	Column, RegionColumn string
	Decimal              string // "", "point" or "comma"
}

// Stakes is a validator set, in file order.
type Stakes struct {
	Validators []Validator
	Notices    []string
}

// ReadStakes reads one stake file, or the pages of one reply.
func ReadStakes(pages []File, o StakeOptions) (Stakes, error) {
	return Stakes{}, errors.ErrUnsupported
}
