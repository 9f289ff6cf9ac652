package protocol

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func anyInt(t *rapid.T, bits int) *big.Int {
	n := new(big.Int).SetBytes(rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "bytes"))
	return n.Rsh(n, uint(rapid.IntRange(128-bits, 128).Draw(t, "shift")))
}

func TestStakeAgreesWithBigInt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, small := anyInt(t, 127), anyInt(t, 127), anyInt(t, 96)
		s, u := must(NewStake(a)), must(NewStake(b))
		check := func(what string, got Stake, want *big.Int) {
			if got.Int().Cmp(want) != 0 {
				t.Fatalf("%s gives %s, want %s", what, got.Int(), want)
			}
		}
		check("NewStake", s, a)
		check("Plus", s.Plus(u), new(big.Int).Add(a, b))
		check("Minus", s.Plus(u).Minus(u), a)
		if s.Less(u) != (a.Cmp(b) < 0) || s.Less(s) {
			t.Fatalf("Less is wrong for %s and %s", a, b)
		}
		if want, _ := a.Float64(); math.Abs(s.Float()-want) > want*0x1p-51 {
			t.Fatalf("Float gives %g, want %g", s.Float(), want)
		}
		draw := rapid.Uint64().Draw(t, "draw")
		product := new(big.Int).Mul(a, new(big.Int).SetUint64(draw))
		check("portion", s.portion(draw), product.Rsh(product, 64))

		each, n := must(NewStake(small)), rapid.IntRange(0, math.MaxInt32-1).Draw(t, "n")
		check("Times", each.Times(n), new(big.Int).Mul(small, big.NewInt(int64(n))))
		if small.Sign() > 0 && (each.Times(n).over(each) != n || each.Times(n+1).Minus(Units(1)).over(each) != n) {
			t.Fatalf("over is wrong around %d × %s", n, small)
		}
	})
}

func TestStakeOutOfRangeIsRefused(t *testing.T) {
	for _, n := range []*big.Int{big.NewInt(-1), new(big.Int).Lsh(big.NewInt(1), 127)} {
		if _, err := NewStake(n); err == nil {
			t.Errorf("%s was accepted", n)
		}
	}
}
