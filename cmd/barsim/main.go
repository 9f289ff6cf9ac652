// Command barsim simulates quorum-based consensus among Byzantine, honest and
// rational validators, and reports which strategy profiles stay put.
package main

import (
	"os"

	"github.com/barsim/barsim/cmd/internal/cli"
)

func main() { os.Exit(cli.Main()) }
