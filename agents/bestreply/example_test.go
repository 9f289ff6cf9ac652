package bestreply_test

import (
	"fmt"
	"math/big"

	"github.com/barsim/barsim/agents/bestreply"
	"github.com/barsim/barsim/protocol"
)

// What should one of 80 rational validators do, if the other 79 are blind?
func Example() {
	game := bestreply.Equal{
		Validators: 100, Byzantine: 10, Rational: 80, Quorum: 67,
		Incentives: bestreply.Incentives{
			Reward: big.NewRat(10, 1), CheckCost: big.NewRat(1, 1), Loss: big.NewRat(10000, 1), Fine: big.NewRat(1000, 1),
		},
	}
	payoffs := game.Payoffs(bestreply.Counts{protocol.Blind: 79})
	gain, to := payoffs.Gain(protocol.Blind)
	fmt.Println(to, "pays", payoffs[to].RatString(), "and gains", gain.RatString())
	// Output: honest pays -992 and gains 98
}
