package datafile

import (
	"slices"
	"strings"
)

// readGenesis reads the first of the places where a genesis file can list
// validators. An exported genesis lists the same set twice, in different units.
func (r *jsonReader) readGenesis(genesis object) {
	state := genesis.get("app_state").object()
	staking := state.get("staking").object()
	transactions := state.get("genutil").object().get("gen_txs", "gentxs")
	if !transactions.present() {
		transactions = state.get("gen_txs", "gentxs")
	}
	lists := slices.DeleteFunc([]value{
		genesis.get("validators"), genesis.get("consensus").object().get("validators"),
		staking.get("validators"), transactions,
	}, func(list value) bool { return !list.first().present() })
	switch {
	case len(lists) == 0:
		genesis.failf("the genesis file has no validators in validators, consensus.validators, " +
			"app_state.staking.validators or app_state.genutil.gen_txs")
		return
	case lists[0] == transactions:
		r.readTransactions(transactions)
		seats := staking.get("params").object().get("max_validators").count()
		if 0 < seats && seats < len(r.entries) {
			r.notef("all %d validators of %s are read, but max_validators lets only the largest %d be bonded",
				len(r.entries), transactions.path(), seats)
		}
	default:
		r.readList(lists[0])
	}
	for _, unused := range lists[1:] {
		r.notef("the validators are those of %s; %s is not used", lists[0].path(), unused.path())
	}
	r.form = formGenesis
}

// readTransactions reads the self-delegation of each validator that is created.
func (r *jsonReader) readTransactions(list value) {
	var denom string
	others := 0
	r.reserve(list)
	for tx := range list.items() {
		before := len(r.entries)
		for item := range messages(tx.object()).items() {
			message, ok := createValidator(item.object())
			if !ok {
				others++
				continue
			}
			coin := message.get("value", "delegation").object()
			e := identify(message)
			e.stake = coin.get("amount").number("stake")
			unit := coin.get("denom")
			if len(r.entries) > 0 && unit.scalar() != denom {
				unit.failf("the stake is in %s, but those before it are in %s", quote(unit.scalar()), quote(denom))
			}
			denom = unit.scalar()
			r.entries = append(r.entries, e)
		}
		if len(r.entries) == before {
			tx.failf("the transaction has no MsgCreateValidator")
		}
	}
	if others > 0 {
		r.notef("%s: only MsgCreateValidator counts toward stake; passed over %s",
			list.path(), plural(others, "other message"))
	}
}

// messages returns those of a transaction in protobuf or the older amino JSON.
func messages(tx object) value {
	return tx.get("body", "value").object().get("messages", "msg")
}

// createValidator returns the fields of a message, if it creates a validator.
func createValidator(message object) (object, bool) {
	if kind := message.get("@type"); kind.present() {
		return message, strings.HasSuffix(kind.scalar(), "MsgCreateValidator")
	}
	if !strings.HasSuffix(message.get("type").scalar(), "MsgCreateValidator") {
		return message, false
	}
	return message.get("value").object(), true
}
