package sim

import "math/bits"

// Key names a family of random draws. Two keys built from different labels, or
// from the same labels in another order, give unrelated draws.
type Key uint64

// The odd constant nearest 2^64 divided by the golden ratio: its multiples
// spread consecutive labels as far apart as they can be.
const golden = 0x9e3779b97f4a7c15

// scramble is the output function of SplitMix64 (Steele, Lea and Flood, 2014).
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// NewKey returns the root key of a seed.
func NewKey(seed uint64) Key { return Key(scramble(seed + golden)) }

// With returns the key for one label under k.
func (k Key) With(label uint64) Key { return Key((^k).Draw(label)) }

// Draw returns the 64 uniform random bits that k holds at an index.
func (k Key) Draw(index uint64) uint64 { return scramble(uint64(k) + (index+1)*golden) }

// Float returns the draw at an index as a uniform number in [0, 1).
func (k Key) Float(index uint64) float64 { return float64(int64(k.Draw(index)>>11)) * 0x1p-53 }

// Below returns the draw at an index as a uniform whole number in [0, n).
func (k Key) Below(index uint64, n int) int {
	scaled, _ := bits.Mul64(k.Draw(index), uint64(n))
	return int(scaled)
}

// Shuffle fills order with a uniform random permutation of its own indexes.
func (k Key) Shuffle(order []int32) {
	for i := range order {
		j := k.Below(uint64(i), i+1)
		order[i] = order[j]
		order[j] = int32(i)
	}
}
