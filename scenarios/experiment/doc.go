// Package experiment turns scenario files into scenarios.
//
// An [Experiment] is one YAML or JSON document, under the environment and the
// flags, with the axes over which it is swept. [Load] checks everything before
// it returns, and lists every mistake with its place.
//
// A file goes through these steps: its YAML becomes a tree with positions
// (tree.go); the tree becomes a layer of settings (reader.go), by the table in
// keys.go; the layers are stacked (layers.go); data files are read (data.go);
// and the cells that could fail are built and checked (check.go).
package experiment
