// Package protocol plays the rules of a quorum-based consensus: proposals,
// endorsements, timeouts, rounds and levels, trap blocks, fines, and the ledger.
//
// A round is one slot of time. A proposer is drawn by stake and sends a block.
// Each validator's [Agent] has picked a [Strategy], which says whether it checks
// the block and whether it endorses it. Endorsements go to everyone, and the
// block is accepted when a validator that is not Byzantine holds a quorum of
// them before the slot ends. Then everyone is paid (see [Entry]).
//
// Build a [Chain] from a [Config], call [Chain.Play] for each round, and read
// [Chain.Account] and [Chain.Record]. After a round, [Chain.Replay] tells what
// one validator would have been paid for another strategy, on the same draws.
//
// The rules are written once. Three carriers move the messages, and agree seed
// for seed: one event for each message (the reference, used when tracing), one
// pass for each receiver on a real network, and one sum on an instant network,
// where validators that act alike count as a single cohort.
package protocol
