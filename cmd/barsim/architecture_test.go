package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/barsim/barsim/"
	root   = "../.."
)

// layers is the top-level folders. Imports point down this list, never up.
var layers = []string{"cmd", "scenarios", "agents", "protocol", "sim"}

func layer(pkg string) int { return slices.Index(layers, strings.Split(pkg, "/")[0]) }

// sources returns the project's files by package, tests aside.
func sources(t *testing.T) map[string][]*ast.File {
	t.Helper()
	packages := map[string][]*ast.File{}
	for _, folder := range layers {
		must(t, filepath.WalkDir(filepath.Join(root, folder), func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "testdata") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
			pkg := path.Dir(strings.TrimPrefix(filepath.ToSlash(name), root+"/"))
			packages[pkg] = append(packages[pkg], file)
			return err
		}))
	}
	return packages
}

func imports(files []*ast.File) (paths []string) {
	for _, file := range files {
		for _, spec := range file.Imports {
			paths = append(paths, strings.Trim(spec.Path.Value, `"`))
		}
	}
	return paths
}

func TestImportsPointDown(t *testing.T) {
	for pkg, files := range sources(t) {
		for _, imported := range imports(files) {
			if own, ok := strings.CutPrefix(imported, module); ok && layer(own) < layer(pkg) {
				t.Errorf("%s imports %s", pkg, own)
			}
		}
		if !slices.ContainsFunc(files, func(f *ast.File) bool { return f.Doc != nil }) {
			t.Errorf("%s has no doc comment", pkg)
		}
	}
}

// The measurement is evidence only if it cannot borrow the answer.
func TestTheDeviationTestCannotReachTheEngine(t *testing.T) {
	packages := sources(t)
	reached := []string{"scenarios/internal/deviation"}
	for i := 0; i < len(reached); i++ {
		for _, imported := range imports(packages[reached[i]]) {
			if own, ok := strings.CutPrefix(imported, module); ok && !slices.Contains(reached, own) {
				reached = append(reached, own)
			}
		}
	}
	slices.Sort(reached)
	if want := []string{"protocol", "scenarios/internal/betting", "scenarios/internal/deviation", "sim"}; !slices.Equal(reached, want) {
		t.Errorf("the deviation test depends on %v, want %v", reached, want)
	}
}

func TestTheCoreIsAPureStateMachine(t *testing.T) {
	forbidden := []string{"sync", "sync/atomic", "time", "os", "io/fs", "net", "context", "math/rand", "math/rand/v2", "crypto/rand", "maps", "unsafe"}
	for pkg, files := range sources(t) {
		if layer(pkg) < layer("agents") {
			continue
		}
		for _, imported := range imports(files) {
			if slices.Contains(forbidden, imported) {
				t.Errorf("%s imports %s", pkg, imported)
			}
		}
		for _, file := range files {
			ast.Inspect(file, func(node ast.Node) bool {
				switch node.(type) {
				case *ast.GoStmt, *ast.ChanType, *ast.SelectStmt:
					t.Errorf("%s has a goroutine or a channel", pkg)
				}
				return true
			})
		}
	}
}
