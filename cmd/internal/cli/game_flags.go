package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/agents/game"
	"github.com/barsim/barsim/cmd/internal/nfg"
)

type gameFlags struct {
	prescribed                        []string
	byzantinePlayers, rationalPlayers []string
	byzantine, rational               string // as text, since an integer flag reads 010 as 8
	stability, strong                 bool
	norm                              string
	given                             func(flag string) bool
}

func (f *gameFlags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.StringSliceVar(&f.prescribed, "prescribed", nil, "the prescribed `STRATEGY`: one for all, or a list with one a player")
	set.StringSliceVar(&f.byzantinePlayers, "byzantine-players", nil, "a `LIST` of the Byzantine players (default none)")
	set.StringSliceVar(&f.rationalPlayers, "rational-players", nil, "a `LIST` of the rational players (default all others)")
	set.StringVar(&f.byzantine, "byzantine", "", "the `COUNT` of Byzantine players in a symmetric game (default 0)")
	set.StringVar(&f.rational, "rational", "", "the `COUNT` of rational players in a symmetric game (default rest)")
	set.BoolVar(&f.stability, "stability", false, "add how far the counts can change before a BARNE breaks")
	set.StringVar(&f.norm, "norm", "max", "the `NORM` for --stability: max, euclidean or simplex")
	set.BoolVar(&f.strong, "strong", false, "add both conditions of BAR-strong equilibrium, with witnesses")
	choices(cmd, "norm", "max", "euclidean", "simplex")
}

func (f gameFlags) byCounts() bool { return f.given("byzantine") || f.given("rational") || f.stability }

// check refuses flags that do not go together, whatever the game.
func (f gameFlags) check() error {
	named := f.given("byzantine-players") || f.given("rational-players")
	switch {
	case named && f.stability:
		return errors.New("--stability is defined for counts of players, not named ones: use --byzantine and --rational")
	case named && f.byCounts():
		return errors.New("either count the players (--byzantine, --rational) or name them (--byzantine-players, --rational-players)")
	case f.given("norm") && !f.stability:
		return errors.New("--norm needs --stability")
	}
	return nil
}

func (f gameFlags) question(source string, parsed *nfg.Game) (q *gameQuestion, err error) {
	q = &gameQuestion{source: source, game: parsed, stability: f.stability, strong: f.strong}
	for _, player := range parsed.Names.Players {
		q.players = append(q.players, player.Name)
		q.strategies = append(q.strategies, distinctLabels(player.Strategies))
	}
	q.players = distinctLabels(q.players)
	if q.norm, err = game.ParseNorm(f.norm); err != nil {
		return nil, fmt.Errorf("--norm: %w", err)
	}
	if f.byCounts() {
		err = f.countRoles(q)
	} else {
		err = f.nameRoles(q)
	}
	if err != nil {
		return nil, err
	}
	if err := f.prescribe(q); err != nil {
		return nil, fmt.Errorf("--prescribed: %w", err)
	}
	return q, nil
}

func (f gameFlags) countRoles(q *gameQuestion) (err error) {
	n := len(q.players)
	if f.given("byzantine") {
		if q.f, err = countOfPlayers("byzantine", f.byzantine, n); err != nil {
			return err
		}
	}
	q.g = n - q.f
	if f.given("rational") && f.rational != "rest" {
		if q.g, err = countOfPlayers("rational", f.rational, n-q.f); err != nil {
			return err
		}
	}
	if q.symmetric, err = game.AsSymmetric(q.game); err != nil {
		return fmt.Errorf("%s: %w\nCounts of players and --stability need a symmetric game: "+
			"name the players with --byzantine-players and --rational-players", q.source, err)
	}
	return nil
}

func countOfPlayers(flag, text string, most int) (int, error) {
	count, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || count < 0 || count > most {
		return 0, fmt.Errorf("--%s: %q is not a count from 0 to %d; to name players, use --%[1]s-players", flag, text, most)
	}
	return count, nil
}

func (f gameFlags) nameRoles(q *gameQuestion) (err error) {
	if q.roles.Byzantine, err = findPlayers(q.players, f.byzantinePlayers, nil); err != nil {
		return fmt.Errorf("--byzantine-players: %w", err)
	}
	if q.roles.Rational, err = findPlayers(q.players, f.rationalPlayers, q.roles.Byzantine); err != nil {
		return fmt.Errorf("--rational-players: %w", err)
	}
	for player := range q.players {
		if !f.given("rational-players") && !slices.Contains(q.roles.Byzantine, player) {
			q.roles.Rational = append(q.roles.Rational, player)
		}
	}
	q.f, q.g = len(q.roles.Byzantine), len(q.roles.Rational)
	return nil
}

func findPlayers(labels, words []string, byzantine []int) ([]int, error) {
	var players []int
	for _, word := range words {
		player, err := findLabel(labels, word, "the players")
		switch {
		case err != nil:
			return nil, err
		case slices.Contains(players, player):
			return nil, fmt.Errorf("%q is listed twice", labels[player])
		case slices.Contains(byzantine, player):
			return nil, fmt.Errorf("%q is already Byzantine", labels[player])
		}
		players = append(players, player)
	}
	slices.Sort(players)
	return players, nil
}

// prescribe has no default wherever the prescribed strategy can change the answer.
func (f gameFlags) prescribe(q *gameQuestion) (err error) {
	n := len(q.players)
	q.prescribed, q.hasPrescribed = make([]int, n), len(f.prescribed) > 0
	switch {
	case q.hasPrescribed && len(f.prescribed) != 1 && len(f.prescribed) != n:
		return fmt.Errorf("%d strategies for %d players: give one for all, or one a player", len(f.prescribed), n)
	case q.hasPrescribed:
	case q.f+q.g < n:
		return errors.New("needed, to say what the honest players play")
	case q.stability:
		return errors.New("needed with --stability, to say what honest players play at other counts")
	case q.strong && q.f > 0:
		return errors.New("needed with --strong, to say what the Byzantine players deviate from")
	default:
		return nil
	}
	for player, labels := range q.strategies {
		word := f.prescribed[player%len(f.prescribed)]
		if q.prescribed[player], err = findLabel(labels, word, "the strategies of "+q.players[player]); err != nil {
			return err
		}
	}
	if q.symmetric != nil && slices.Min(q.prescribed) != slices.Max(q.prescribed) {
		return errors.New("counts of players need one strategy for all, at one place in each player's list: " +
			"name the players with --byzantine-players and --rational-players")
	}
	return nil
}

// findLabel looks a word up as a name, and failing that as a number from 1.
func findLabel(labels []string, word, among string) (int, error) {
	word = strings.TrimSpace(word)
	if i := slices.Index(labels, word); i >= 0 {
		return i, nil
	}
	if number, err := strconv.Atoi(word); err == nil && number >= 1 && number <= len(labels) {
		return number - 1, nil
	}
	return 0, fmt.Errorf("%q is not among %s: give a number from 1 to %d, or a name (%.200s)",
		word, among, len(labels), strings.Join(labels, ", "))
}

// distinctLabels adds each name's number to it, if some are empty or alike.
func distinctLabels(names []string) []string {
	labels := make([]string, len(names))
	for i, name := range names {
		labels[i] = strings.Join(strings.Fields(name), " ")
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(labels))); len(distinct) < len(labels) || distinct[0] == "" {
		for i := range labels {
			labels[i] += "#" + strconv.Itoa(i+1)
		}
	}
	return labels
}
