package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/barsim/barsim/cmd/internal/nfg"
	"github.com/barsim/barsim/cmd/internal/table"
)

func gameCommand(app *app) *cobra.Command {
	var flags gameFlags
	cmd := &cobra.Command{
		Use:   "game FILE.nfg",
		Short: "Find every pure BARNE of a finite game in Gambit's format",
		Long: `Lists the pure BAR Nash equilibria (BARNE) of a game: the profiles in which each rational player
maximises its worst case over the Byzantine players' strategies, while honest players keep to the
prescribed strategy. FILE is in Gambit's .nfg format, or - for standard input.

Name the Byzantine and rational players, or in a symmetric game count them. By default nobody is
Byzantine and all others are rational. Players and strategies go by name, or by number from 1.`,
		Example: `  barsim game docs/examples/congestion.nfg
  barsim game docs/examples/congestion.nfg --byzantine-players Dan --prescribed B,B,A,A --strong
  barsim game docs/examples/congestion.nfg --byzantine 2 --rational 1 --prescribed A --stability`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			flags.given = cmd.Flags().Changed
			question, err := askGame(app.stdin, args[0], flags)
			if err != nil {
				return badInput(err)
			}
			answer, err := question.solve(cmd.Context())
			if err != nil {
				return badInput(fmt.Errorf("%s: %w", question.source, err))
			}
			if app.format == table.Human {
				return app.print(question.describe(answer))
			}
			return question.writeRows(app, answer)
		},
	}
	flags.register(cmd)
	return cmd
}

// askGame reads a game and puts the flags' question to it.
func askGame(stdin io.Reader, path string, flags gameFlags) (*gameQuestion, error) {
	if err := flags.check(); err != nil {
		return nil, err
	}
	source, in := "standard input", stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // it was only read
		source, in = path, file
	}
	data, err := io.ReadAll(io.LimitReader(in, nfg.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	parsed, err := nfg.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return flags.question(source, parsed)
}
