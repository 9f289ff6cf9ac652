package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/barsim/barsim/agents"
	"github.com/barsim/barsim/cmd/internal/table"
	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/sim"
)

// A fact is one thing that is said of a scenario, with the keys that it depends on.
type fact struct {
	text string
	keys string // a prefix of them
}

func exact(x float64) string { return table.Float(x).String() }

func facts(s *scenarios.Scenario) []fact {
	in := s.Setting()
	said := []fact{
		{table.Count(in.Total, "validator"), "validators.total"},
		{fmt.Sprint(in.Byzantine, " Byzantine"), "validators.byzantine"},
		{fmt.Sprint(in.Rational, " rational"), "validators.rational"},
		{"quorum " + in.Quorum, "protocol.quorum"},
		{"reward " + exact(in.Reward), "incentives.reward"},
		{"check " + exact(in.CheckCost), "incentives.check_cost"},
		{"loss " + exact(in.Loss), "incentives.loss"},
		{orNone(in.Fine, "fine"), "incentives.fine"},
		{orNone(in.TrapProbability, "traps"), "incentives.trap_probability"},
	}
	say := func(applies bool, text, keys string) {
		if applies {
			said = append(said, fact{text, keys})
		}
	}
	_, equal := s.Equal()
	say(!equal, "unequal stakes", "validators.stakes")
	say(s.Network.Regions != nil, table.Count(len(s.Network.Regions), "region"), "network.regions")
	say(s.Network.Latency != sim.Latency{}, "median latency "+time.Duration(s.Network.Latency.Median()).String(), "network.latency")
	say(!s.Network.Instant() || s.CheckTime > 0, "timeout "+time.Duration(s.Timeout).String(), "protocol.timeout")
	say(s.CheckTime > 0, "check time "+time.Duration(s.CheckTime).String(), "protocol.check_time")
	say(s.Network.Drop > 0, table.Percent(s.Network.Drop)+" of messages lost", "network.drop_probability")
	say(s.Downtime > 0, table.Percent(s.Downtime)+" downtime", "network.downtime")
	say(s.Crashed > 0, fmt.Sprint(s.Crashed, " crashed"), "validators.crashed")
	say(s.Partition.Last > 0 || len(s.Partition.Regions) > 0, "a partition", "network.partition")
	say(s.Adversary != agents.Sabotage, attacks[s.Adversary], "adversary.behaviour")
	say(s.EmptyAfter > 0, "empty blocks after "+table.Count(s.EmptyAfter, "rejection"), "protocol.empty_after")
	say(s.Learning.Memory > 0, "a memory of "+table.Count(s.Learning.Memory, "round"), "rational.memory")
	say(s.Learning.Prescribed, "ties go to honest", "rational.ties")
	say(s.Learning.Tremble > 0, "trembles "+exact(s.Learning.Tremble), "rational.tremble")
	say(s.Learning.Temperature > 0, "logit "+exact(s.Learning.Temperature), "rational.logit")
	return said
}

var attacks = map[agents.Attack]string{
	agents.Silent: "a silent adversary", agents.Equivocate: "an equivocating adversary", agents.Delay: "a delaying adversary",
}

func orNone(x float64, name string) string {
	if x == 0 {
		return "no " + name
	}
	return name + " " + exact(x)
}

// Heading returns a title with a scenario's parameters: who takes part on the
// first line, and the rest below. Those that swept keys change are left out.
func Heading(title string, s *scenarios.Scenario, swept ...string) string {
	// Shares of the total move with it, or with who holds the stake.
	if slices.Contains(swept, "validators.total") || s.Members != nil && slices.ContainsFunc(swept, movesStake) {
		swept = append(slices.Clone(swept), "validators.byzantine", "validators.rational", "validators.crashed", "protocol.quorum")
	}
	if slices.Contains(swept, "validators.byzantine") && s.Byzantine+s.Rational == s.Total {
		swept = append(slices.Clone(swept), "validators.rational") // it may be "the rest"
	}
	var who, rest []string
	for _, f := range facts(s) {
		switch {
		case slices.ContainsFunc(swept, func(key string) bool { return strings.HasPrefix(key, f.keys) }):
		case strings.HasPrefix(f.keys, "validators.") || f.keys == "protocol.quorum":
			who = append(who, f.text)
		default:
			rest = append(rest, f.text)
		}
	}
	heading := table.Hang("", title+": "+strings.Join(who, ", "))
	if len(rest) == 0 {
		return heading
	}
	return heading + table.Wrap("  ", strings.Join(rest, ", "))
}

// changes says what is new in a phase of a timeline, and what has ended.
func changes(before, after *scenarios.Scenario) string {
	was, is := facts(before), facts(after)
	var texts []string
	for _, f := range is {
		if !slices.Contains(was, f) {
			texts = append(texts, f.text)
		}
	}
	for _, f := range was {
		if !slices.ContainsFunc(is, func(now fact) bool { return now.keys == f.keys }) {
			texts = append(texts, "no longer "+f.text)
		}
	}
	return cmp.Or(strings.Join(texts, ", "), "a change of conditions")
}

func movesStake(key string) bool {
	return key == "seed" || key == "validators.order" || strings.HasPrefix(key, "validators.stakes")
}

// confidence returns a level as a percentage, with all its nines.
func confidence(level float64) string {
	percent, _ := strconv.ParseFloat(strconv.FormatFloat(100*level, 'g', 12, 64), 64)
	return exact(percent) + "%"
}
