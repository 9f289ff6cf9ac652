package datafile

import (
	"cmp"
	"fmt"
	"strings"
)

const knownForms = "a CometBFT /validators reply, a Cosmos staking validators reply, a genesis file, " +
	"Tezos listings, or CSV with a stake column"

// jsonReader fills a page from a list of at most room items.
type jsonReader struct {
	page
	room int
}

func readJSON(text string, o StakeOptions, room int) (page, error) {
	switch {
	case o.Column != "":
		return page{}, fmt.Errorf("the file is JSON, and %s applies only to CSV", keyStakeColumn)
	case o.RegionColumn != "":
		return page{}, fmt.Errorf("the file is JSON, and %s applies only to CSV", keyRegionColumn)
	}
	root, err := parseJSON(text)
	if err != nil {
		return page{}, err
	}
	r := jsonReader{room: room}
	r.readReply(root)
	return r.page, root.doc.err
}

// readReply goes down through the wrappers that servers put around the list.
func (r *jsonReader) readReply(v value) {
	const mostWrappers = 2 // result.genesis
	for range mostWrappers + 1 {
		if v.isList() {
			r.readList(v)
			return
		}
		o := v.object()
		r.height = cmp.Or(o.get("block_height", "height").scalar(), r.height)
		switch {
		case o.get("app_state", "genesis_time", "consensus").present():
			r.readGenesis(o)
			return
		case o.get("validators").present():
			r.readList(o.get("validators"))
			r.readPagination(o)
			return
		}
		if v = o.get("result", "genesis"); !v.present() {
			refuse(o)
			return
		}
	}
	v.failf("no validators found; expected %s", knownForms)
}

// refuse says what an object holds in place of validators.
func refuse(o object) {
	reason := o.get("error", "message")
	if reason.isObject() {
		reason = reason.object().get("data", "message")
	}
	if reason.present() {
		o.failf("the file holds a server's error, not validators: %s", quote(unquote(reason.text)))
	}
	o.failf("no validators found%s; expected %s", amongKeys(o), knownForms)
}

func amongKeys(o object) string {
	var keys []string
	for _, m := range o.members {
		keys = append(keys, m.key)
	}
	if keys == nil {
		return ""
	}
	return " among the keys " + quoteAll(keys)
}

func (r *jsonReader) readPagination(o object) {
	pagination := o.get("pagination").object()
	r.paginated = pagination.present()
	r.nextKey = pagination.get("next_key").scalar()
	r.total = max(o.get("total").count(), pagination.get("total").count())
}

// readList reads validators in the form that the first of them shows.
func (r *jsonReader) readList(list value) {
	first := list.first().object()
	var stakeKey string
	switch {
	case !first.present():
		return
	case first.get("tokens", "operator_address").present():
		r.form, stakeKey = formCosmos, "tokens"
	case first.get("pkh").present() && !first.get("rolls").present(),
		first.get("rolls").present() && first.get("voting_power").present():
		r.form, stakeKey = formTezos, "voting_power"
	case first.get("rolls").present():
		r.form, stakeKey = formTezosRolls, "rolls"
	case first.get("power").present():
		r.form, stakeKey = formGenesis, "power"
	case first.get("voting_power").present():
		r.form, stakeKey = formComet, "voting_power"
	default:
		first.failf("no stake (voting_power, tokens, power or rolls)%s; expected %s", amongKeys(first), knownForms)
	}
	r.reserve(list)
	for item := range list.items() {
		o := item.object()
		e := identify(o)
		e.stake = o.get(stakeKey).number("stake")
		if r.form == formCosmos {
			e.status = readStatus(o)
		}
		r.entries = append(r.entries, e)
	}
}

// identify returns an entry with the name and address that o gives.
func identify(o object) entry {
	address := o.get("operator_address", "validator_address", "address", "pkh").scalar()
	moniker := o.get("description").object().get("moniker").scalar()
	name := cmp.Or(tidy(moniker), tidy(o.get("name").scalar()), tidy(address))
	// The copy lets the file's text be freed once the pages are joined.
	return entry{name: strings.Clone(name), address: address}
}

// reserve counts a list first, to refuse one that is too long before it takes memory.
func (r *jsonReader) reserve(list value) {
	n := 0
	for range list.items() {
		if n++; n > r.room {
			list.failf("%w", errTooMany)
			return
		}
	}
	r.entries = make([]entry, 0, n)
}
