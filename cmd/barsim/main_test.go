package main

import (
	"bytes"
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// TestMain puts a copy of the test binary on the PATH as barsim. Under that name it runs main.
func TestMain(m *testing.M) {
	name := "barsim"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	self, err := os.Executable()
	if filepath.Base(self) == name {
		main()
	}
	program, readErr := os.ReadFile(self)
	bin, dirErr := os.MkdirTemp("", "barsim-bin")
	if err := errors.Join(err, readErr, dirErr); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	path := bin + string(os.PathListSeparator) + os.Getenv("PATH")
	if err := errors.Join(os.WriteFile(filepath.Join(bin, name), program, 0o777), os.Setenv("PATH", path)); err != nil {
		log.Fatal(err)
	}
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // else each process waits a second under -race
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// process is a command whose output is kept.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

// command prepares a process in the folder dir. It is killed if the test ends first.
func command(t *testing.T, dir, name string, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), name, args...)}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, &p.stderr
	return p
}

// ends runs the process to its end, checks its exit status (-1 for a signal) and
// that stderr has the given texts, and returns stdout.
func (p *process) ends(t *testing.T, status int, texts ...string) string {
	t.Helper()
	if p.Process == nil {
		must(t, p.Start())
	}
	if err := p.Wait(); !errors.As(err, new(*exec.ExitError)) {
		must(t, err)
	}
	if got := p.ProcessState.ExitCode(); got != status {
		t.Fatalf("%q: exit status %d, want %d\n%s", p.Args, got, status, &p.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(p.stderr.String(), text) {
			t.Fatalf("%q: no %q in\n%s", p.Args, text, &p.stderr)
		}
	}
	return p.stdout.String()
}

// barsim prepares a command line that splits at its spaces, followed by further arguments.
func barsim(t *testing.T, dir, line string, more ...string) *process {
	return command(t, dir, "barsim", append(strings.Fields(line), more...)...)
}

// workspace returns a new folder with files, given as name, content, name, ...
func workspace(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		must(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o777))
	}
	return dir
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

func sameText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Fatalf("%s differs: got %d bytes, want %d\ngot  %.600s\nwant %.600s", what, len(got), len(want), got, want)
	}
}

// await polls a condition. Its deadline only keeps a broken test from hanging.
func await(t *testing.T, what string, met func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !met(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// savedCells counts the lines of a folder's journal.
func savedCells(dir ...string) int {
	text, _ := os.ReadFile(filepath.Join(append(dir, "cells.jsonl")...))
	return bytes.Count(text, []byte("\n"))
}
