package datafile

import (
	"errors"
	"strings"
)

// status is the bond status of a Cosmos validator. As a number it has two
// meanings: up to Cosmos SDK 0.39, 0 is unbonded, 1 unbonding and 2 bonded;
// from 0.40 each is one higher.
type status uint8

const (
	bonded status = iota // also every validator of a form with no status
	notBonded
	codeZero
	codeTwo
	codeTwoNewKey // with its key as an object, which came with 0.40
	codeThree
)

func readStatus(o object) status {
	v := o.get("status")
	switch strings.TrimPrefix(strings.ToUpper(v.scalar()), "BOND_STATUS_") {
	case "BONDED":
		return bonded
	case "UNBONDED", "UNBONDING", "UNSPECIFIED", "1":
		return notBonded
	case "0":
		return codeZero
	case "2":
		if o.get("consensus_pubkey").isObject() {
			return codeTwoNewKey
		}
		return codeTwo
	case "3":
		return codeThree
	case "":
		v.failf("the status is missing, so it is unknown whether the validator is bonded")
	default:
		v.failf("unknown status %s; expected BOND_STATUS_BONDED, _UNBONDING or _UNBONDED, or 0 to 3", quote(v.scalar()))
	}
	return notBonded
}

// resolveStatuses turns each numeric status into bonded or notBonded, by the
// numbering that all pages together show.
func resolveStatuses(pages []page) error {
	var seen [codeThree + 1]bool
	for _, p := range pages {
		for _, e := range p.entries {
			seen[e.status] = true
		}
	}
	if seen[codeZero] && seen[codeThree] {
		return errors.New("the statuses include both 0 and 3, so it is unknown whether 2 or 3 means bonded")
	}
	twoIsBonded := seen[codeZero] || !seen[codeThree] && !seen[codeTwoNewKey]
	for _, p := range pages {
		for i, e := range p.entries {
			isTwo := e.status == codeTwo || e.status == codeTwoNewKey
			p.entries[i].status = notBonded
			if e.status == bonded || e.status == codeThree || isTwo && twoIsBonded {
				p.entries[i].status = bonded
			}
		}
	}
	return nil
}
