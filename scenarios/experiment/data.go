package experiment

import (
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barsim/barsim/protocol"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/datafile"
	"github.com/barsim/barsim/scenarios/internal/textfile"
)

// library reads and parses each data file once for a whole batch.
type library struct {
	contents map[string][]byte
	stakes   map[string]*stakeSet
	made     *memos
}

func (l *library) read(paths []string) ([]datafile.File, error) {
	files := make([]datafile.File, len(paths))
	for i, path := range paths {
		data, read := l.contents[path]
		if !read {
			var err error
			if data, err = textfile.ReadFile(path, datafile.MaxBytes); err != nil {
				return nil, err
			}
			l.contents[path] = data
		}
		files[i] = datafile.File{Name: path, Data: data}
	}
	return files, nil
}

// stakeSet is the validators of a list or a file, with whole stakes.
type stakeSet struct {
	datafile.Stakes
	members []scenarios.Member
	unit    *big.Rat // nil if the stakes were whole
}

// readStakes reads the stakes, and makes validators.total agree with them.
func (d *draft) readStakes(l *library) {
	v := d.base[keyStakes]
	if v == nil {
		if d.base[keyTotal] == nil && !d.broken[keyTotal] && !d.broken[keyStakes] {
			d.add(d.at, keyTotal.String(), "is missing; give the number of validators, or a file or a list as validators.stakes")
		}
		d.broken[keyTotal] = d.broken[keyTotal] || d.base[keyTotal] == nil
		return
	}
	set, err := d.stakeSet(l, v)
	if err != nil {
		d.fail(v, err)
		return
	}
	d.members, d.unit, d.fileValidators = set.members, set.unit, set.Validators
	for _, text := range set.Notices {
		d.notice(text)
	}
	total := &setting{key: keyTotal, at: v.at, rank: v.rank, scalar: headCount.of(big.NewRat(int64(len(set.members)), 1), false)}
	for _, given := range d.base[keyTotal].variety() {
		if given.whole != total.whole {
			d.fail(given, fmt.Errorf("is %s, but %s has %s validators with stake; leave it out", given.text, v.key, total.text))
			return
		}
	}
	if d.base[keyTotal] == nil {
		d.base[keyTotal] = total
	}
}

func (d *draft) fail(v *setting, err error) {
	d.add(v.at, v.key.String(), err.Error())
	d.broken[v.key] = true
}

func (d *draft) stakeSet(l *library, v *setting) (*stakeSet, error) {
	if !v.inFiles() {
		return wholeStakes(listedStakes(v.stakes))
	}
	files, err := l.read(v.files)
	if err != nil && strings.EqualFold(filepath.Base(v.files[0]), "zipf") {
		return nil, fmt.Errorf("%w; for generated stakes, write {distribution: zipf}", err)
	} else if err != nil {
		return nil, err
	}
	d.files[v] = files
	options := datafile.StakeOptions{
		Column: d.base.word(keyStakeColumn), RegionColumn: d.base.word(keyRegionColumn), Decimal: d.base.word(keyStakeDecimal),
	}
	id := fmt.Sprintf("%q %q", v.files, options)
	if l.stakes[id] == nil {
		stakes, err := datafile.ReadStakes(files, options)
		if err != nil {
			return nil, err
		}
		if l.stakes[id], err = wholeStakes(stakes); err != nil {
			return nil, err
		}
	}
	return l.stakes[id], nil
}

func listedStakes(stakes []*big.Rat) (listed datafile.Stakes) {
	for _, stake := range stakes {
		if stake.Sign() > 0 {
			listed.Validators = append(listed.Validators, datafile.Validator{Stake: stake})
		}
	}
	if left := len(stakes) - len(listed.Validators); left > 0 {
		listed.Notices = []string{fmt.Sprintf("%s: validators with no stake are left out: %d of %d", keyStakes, left, len(stakes))}
	}
	return listed
}

var errTooMuchStake = errors.New("the total stake, counted in its smallest fraction, passes the limit of 2^127; use a larger unit or fewer decimals")

// wholeStakes scales stakes by their least common denominator.
func wholeStakes(stakes datafile.Stakes) (*stakeSet, error) {
	if len(stakes.Validators) == 0 {
		return nil, errors.New("no validator has stake; expected a stake above 0")
	}
	const maxScaleBits = 1000 // beyond any that could pass the limit on the total
	scale := big.NewInt(1)
	for _, v := range stakes.Validators {
		if !v.Stake.IsInt() {
			shared := new(big.Int).GCD(nil, nil, scale, v.Stake.Denom())
			if scale.Mul(scale, shared.Quo(v.Stake.Denom(), shared)).BitLen() > maxScaleBits {
				return nil, errTooMuchStake
			}
		}
	}
	set := &stakeSet{Stakes: stakes, members: make([]scenarios.Member, len(stakes.Validators))}
	var units, total big.Int
	for i, v := range stakes.Validators {
		units.Quo(units.Mul(v.Stake.Num(), scale), v.Stake.Denom())
		total.Add(&total, &units)
		set.members[i].Name = v.Name
		set.members[i].Stake, _ = protocol.NewStake(&units) // if one is too large, so is the total
	}
	if _, err := protocol.NewStake(&total); err != nil {
		return nil, errTooMuchStake
	}
	if scale.BitLen() > 1 {
		set.unit = new(big.Rat).SetFrac(big.NewInt(1), scale)
	}
	return set, nil
}

// placeByColumn puts validators in the regions that their file names, if it does.
func (d *draft) placeByColumn() {
	hasRegion := func(v datafile.Validator) bool { return v.Region != "" }
	if d.base[keyPlacement] != nil || d.broken[keyPlacement] || !slices.ContainsFunc(d.fileValidators, hasRegion) {
		return
	}
	const mostListed = 20
	d.members, d.placed = slices.Clone(d.members), true
	found, unknown := map[string]int{}, 0
	for i, v := range d.fileValidators {
		region, seen := found[v.Region]
		if !seen {
			var err error
			if region, err = d.regions.Find(v.Region); err != nil {
				d.fail(d.base[keyStakes], fmt.Errorf("%s: row %d: %w; mend it, or set %s", v.File, v.Row, err, keyPlacement))
				if unknown++; unknown == mostListed {
					return
				}
			}
			found[v.Region] = region
		}
		d.members[i].Region = region
	}
}
