package cli

import (
	"github.com/spf13/cobra"

	"github.com/barsim/barsim/scenarios/experiment"
)

func schemaCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of a scenario file, for editors",
		Long: `schema prints a JSON Schema with which an editor can complete and check a scenario's keys.
With the YAML language server, name the saved schema on the scenario's first line:

  # yaml-language-server: $schema=barsim.schema.json`,
		Example: `  barsim schema > barsim.schema.json`,
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return a.print(string(experiment.Schema())) },
	}
}
