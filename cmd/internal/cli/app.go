// Package cli is the barsim command line: flags in, rows out. Each command has
// a file of its own.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/barsim/barsim/cmd/internal/table"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1 // an expectation or a validation failed, or the run could not finish
	exitBadInput    = 2
	exitInterrupted = 130
)

// app is what every command shares. Results go to stdout, and all else to stderr.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	environ        []string
	format         table.Format
	// log takes notices at warn level, and progress at info and debug.
	log *zap.Logger
	// started is false while cobra can still refuse the command line.
	started bool
}

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput marks an error as the user's to mend, for exit status 2.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// Main runs the process's command line, and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)   // a second Ctrl-C ends the process at once
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error, and saved results are closed in order
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, environ: os.Environ()}
	return a.execute(ctx, os.Args[1:])
}

func (a *app) execute(ctx context.Context, args []string) int {
	root := rootCommand(a)
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	cmd, err := root.ExecuteContextC(ctx)
	status := exitFailed
	switch {
	case err == nil || errors.Is(err, syscall.EPIPE):
		return exitDone
	case ctx.Err() != nil:
		status = exitInterrupted
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
	case !a.started:
		status, err = exitBadInput, fmt.Errorf("%w\nSee `%s --help`", err, cmd.CommandPath())
	case errors.As(err, new(inputError)):
		status = exitBadInput
	}
	for line := range strings.Lines(err.Error()) {
		_, _ = fmt.Fprintln(a.stderr, strings.TrimRight(table.Printable(line), " ")) // nowhere left to report to
	}
	return status
}

// start checks the flags that all commands take.
func (a *app) start(format, level string) error {
	switch a.format = table.Format(strings.ToLower(format)); a.format {
	case table.Human, table.CSV, table.JSONL:
	default:
		return fmt.Errorf("--format: %q is not table, csv or jsonl", format)
	}
	least, err := zapcore.ParseLevel(level)
	if err != nil {
		return fmt.Errorf("--log-level: %q is not debug, info, warn or error", level)
	}
	encoder := zapcore.NewConsoleEncoder(zapcore.EncoderConfig{
		LevelKey: "level", MessageKey: "message", ConsoleSeparator: " ",
		EncodeDuration: zapcore.StringDurationEncoder,
		EncodeLevel: func(l zapcore.Level, out zapcore.PrimitiveArrayEncoder) {
			out.AppendString(strings.Replace(l.String(), "warn", "notice", 1) + ":")
		},
	})
	a.log = zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(a.stderr)), least))
	a.started = true
	return nil
}

// notice tells the user something that does not stop the command.
func (a *app) notice(text string) { a.log.Warn(table.Printable(text)) }

// print writes text for a person to stdout.
func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return err
}

// choices completes a flag from a fixed list.
func choices(cmd *cobra.Command, flag string, words ...string) {
	// This fails only for a flag that does not exist, which the completion tests would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}
