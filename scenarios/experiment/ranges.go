package experiment

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/barsim/barsim/scenarios/internal/number"
)

var (
	rangeFields = []string{"from", "to", "step", "points", "scale"}
	pointCount  = wholes("1", strconv.Itoa(maxCells))
)

// rangeAxis reads {from, to} with a step, or with points and a scale.
func (r *reader) rangeAxis(origin setting, n *node) *Axis {
	key, before := origin.key.String(), r.count
	if class := table[origin.key].kind.class; class == classWord {
		r.add(n.at, key, "takes words, so it has no range; expected a list of "+table[origin.key].kind.expects)
		return nil
	}
	s, log, seen := &span{origin: origin}, false, map[string]bool{}
	for _, p := range n.pairs {
		switch name := p.name(); {
		case !slices.Contains(rangeFields, name):
			r.add(p.key.at, key, fmt.Sprintf("a range has no %s; the nearest is %s", quote(name), nearest(name, rangeFields)))
		case seen[name]:
			r.add(p.key.at, key, name+" "+givenTwice(place{}))
		case name == "points":
			points, _ := r.scalar(join(key, name), &pointCount, p.value)
			s.points = int(points.whole)
		case name == "scale":
			word, _ := r.scalar(join(key, name), &scale, p.value)
			log = word.text == "log"
		default:
			r.rangeNumber(s, name, p.value)
		}
		seen[p.name()] = true
	}
	if r.count > before {
		return nil
	}
	a, err := s.settle(log)
	if err != nil {
		r.add(n.at, key, err.Error())
	}
	return a
}

// rangeNumber reads from, to or step. If one of them is a share, all are.
func (r *reader) rangeNumber(s *span, name string, n *node) {
	x, share, err := s.kind().quantity(n.text)
	if err != nil {
		problem := fmt.Sprintf("%s %v", quote(n.text), err)
		if n.shape != shapeScalar {
			problem = n.shape.String()
		}
		r.add(n.at, join(s.origin.key.String(), name), problem+"; expected "+s.kind().expects)
	}
	s.share = s.share || share
	switch name {
	case "from":
		s.from = x
	case "to":
		s.to = x
	default:
		s.step = x
	}
}

// settle checks a range as it was given, and works out its step and its points.
func (s *span) settle(log bool) (*Axis, error) {
	if err := s.checkForm(log); err != nil {
		return nil, err
	}
	s.given = s.to
	width := new(big.Rat).Sub(s.to, s.from)
	switch {
	case log:
	case s.points > 0:
		s.step = width.Quo(width, big.NewRat(int64(max(s.points-1, 1)), 1))
	default:
		if err := s.countSteps(width); err != nil {
			return nil, err
		}
	}
	if s.counts() && !log && !s.step.IsInt() {
		return nil, fmt.Errorf("the points lie %s apart, which is not a whole number; expected %s", number.Format(s.step), s.kind().expects)
	}
	a := s.axis()
	if !s.distinct(a) {
		return nil, errors.New("the points lie so close that some round to the same value; ask for fewer")
	}
	for _, i := range []int{0, min(1, s.points-1), s.points - 1} {
		if _, err := s.kind().parse(a.Value(i)); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (s *span) checkForm(log bool) error {
	switch {
	case s.from == nil || s.to == nil:
		return errors.New("a range needs from and to; expected " + axisForms)
	case s.step != nil && s.points > 0:
		return errors.New("a range takes a step or points, not both")
	case log && s.points == 0:
		return errors.New("a log range needs points, and takes no step")
	case log && s.from.Sign() <= 0:
		return errors.New("a log range cannot reach 0; start it above 0, or list the values")
	case s.from.Cmp(s.to) > 0:
		return errors.New("from is above to; a range rises, and a list can have any order")
	case s.points == 1 && s.from.Cmp(s.to) != 0:
		return errors.New("one point cannot be both ends of a range; ask for 2 or more")
	}
	for _, end := range []*big.Rat{s.from, s.to} {
		if err := s.kind().admits(end, s.share); err != nil {
			return fmt.Errorf("the range's end %s %w; expected %s", s.kind().of(end, s.share).text, err, s.kind().expects)
		}
	}
	return nil
}

// countSteps finds the points of a range with a step, and ends it at the last.
func (s *span) countSteps(width *big.Rat) error {
	if s.step == nil {
		if s.share || s.kind().class == classDuration || !width.IsInt() {
			return errors.New("steps of 1 do not fit this range; give it a step or points")
		}
		s.step = one
	}
	if s.step.Sign() <= 0 || width.Sign() > 0 && s.step.Cmp(width) > 0 {
		return errors.New("the step must be above 0, and no wider than the range")
	}
	steps := number.Floor(new(big.Rat).Quo(width, s.step))
	if steps.Cmp(big.NewInt(maxCells)) >= 0 {
		return fmt.Errorf("the range has more points than the limit of %d cells; take a wider step", maxCells)
	}
	s.points = int(steps.Int64()) + 1
	if last := s.exact(s.points - 1); last.Cmp(s.to) != 0 {
		if s.to = s.tidy(last); s.to.Cmp(last) == 0 {
			s.given = s.to
		}
	}
	return nil
}
