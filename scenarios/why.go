package scenarios

import "github.com/barsim/barsim/protocol"

// why puts in words the reason for a deviation that the engine has found to pay.
// It reads the situation under the paper's adversary, and decides nothing.
func (s *Scenario) why(from protocol.Strategy, t temptation) string {
	valid, invalid := t.situation.Valid[0], t.situation.Invalid[1]
	in := s.Incentives
	allValid := s.Byzantine == 0 && toFloat(in.TrapProbability) == 0
	switch {
	case from == protocol.Abstain && valid == protocol.Accepted:
		return "abstaining forgoes the reward for valid blocks"
	case from == protocol.Abstain && valid == protocol.Pivotal:
		return "one more endorsement gets valid blocks accepted, and rewarded"
	case from == protocol.Abstain:
		return "endorsing invalid blocks is rewarded"
	case from == protocol.Blind && invalid == protocol.Pivotal && toFloat(in.Loss)-toFloat(in.Reward) > toFloat(in.Fine):
		return "one blind endorsement is what gets invalid blocks accepted"
	case from == protocol.Blind && t.to == protocol.Honest:
		return "the fines for invalid blocks cost more than the check"
	case from == protocol.Blind && valid == protocol.Rejected:
		return "valid blocks are rejected anyway, so endorsing only risks fines"
	case from == protocol.Blind:
		return "the fines for invalid blocks outweigh the rewards"
	case valid == protocol.Rejected:
		return "valid blocks are rejected anyway, so checking earns nothing"
	case t.to == protocol.Abstain:
		return "the rewards do not pay for the check"
	case allValid:
		return "every block is valid, so the check is wasted"
	case invalid == protocol.Accepted:
		return "invalid blocks are accepted anyway, so the check is wasted"
	case invalid == protocol.Pivotal:
		return "the loss and the fine it risks cost less than the check"
	case toFloat(in.Fine) == 0:
		return "the others reject invalid blocks anyway, and there is no fine"
	}
	return "the fines it risks cost less than the check"
}
