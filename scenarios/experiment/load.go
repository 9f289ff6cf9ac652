package experiment

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/internal/textfile"
)

// Options are the layers above a scenario's file.
type Options struct {
	// Set holds KEY=VALUE. A value for a swept key takes the place of its axis.
	Set []string
	// Vary holds KEY=SPEC, or "simplex". Each adds an axis, or replaces the file's.
	Vary []string
	// Environ is as os.Environ gives it. Its BARSIM_ variables set keys.
	Environ []string
	// Stdin is what the source "-" reads.
	Stdin io.Reader
}

// Load reads and checks the scenarios of files, folders, bundled names and "-".
// Its error lists every mistake, one a line.
func Load(sources []string, o Options) ([]*Experiment, error) {
	b := newBatch(o)
	for _, name := range sources {
		b.source(name)
	}
	return b.finish()
}

// Parse is Load for the content of one file. Its name stands in messages, and
// data files are looked for beside it.
func Parse(name string, data []byte, o Options) ([]*Experiment, error) {
	b := newBatch(o)
	b.parse(b.open(name), data)
	return b.finish()
}

// batch is the sources that are loaded together.
type batch struct {
	overlay *overlay
	library library
	stdin   io.Reader
	files   []*sourceFile
}

// sourceFile is one file, with what it gave.
type sourceFile struct {
	report
	name      string
	documents []document
	notices   []string
}

type document struct {
	at place
	*reader
}

func newBatch(o Options) *batch {
	return &batch{overlay: readOverlay(o), stdin: o.Stdin, library: library{map[string][]byte{}, map[string]*stakeSet{}, new(memos)}}
}

func (b *batch) open(name string) *sourceFile {
	f := &sourceFile{name: name}
	b.files = append(b.files, f)
	return f
}

func (f *sourceFile) refuse(problem string) { f.add(place{source: f.name}, "", problem) }

func (b *batch) parse(f *sourceFile, data []byte) {
	if len(data) > maxFileBytes {
		f.refuse(fmt.Sprintf("the file is larger than the limit of %d MiB", maxFileBytes>>20))
		return
	}
	text, err := textfile.Decode(data)
	if err != nil {
		f.refuse(err.Error())
		return
	}
	if line := overlongList(text); line > 0 {
		f.add(place{f.name, line, 1}, "", fmt.Sprintf("a list has more than the limit of %d values", scenarios.MaxValidators))
		return
	}
	for _, n := range (&treeBuilder{report: &f.report, source: f.name, lines: true}).documents(text) {
		if n.shape != shapeMapping {
			f.add(n.at, "", fmt.Sprintf("the document %s, not a scenario; expected keys with values, such as validators: {total: 100}", n.shape))
			continue
		}
		r := newReader(&f.report, rankFile, filepath.Dir(f.name))
		r.mapping("", n)
		f.documents = append(f.documents, document{n.at, r})
		if name, guessed := r.guessedName(data); guessed {
			f.notices = append(f.notices, fmt.Sprintf("%s is not UTF-8, so a name was read as Windows-1252: %s; if that is wrong, save the file as UTF-8",
				f.name, quote(name)))
		}
	}
	if f.documents == nil && f.mistakes == nil {
		f.refuse("the file holds no scenario; the least is validators: {total: 100}")
	}
}

// overlongList returns the line on which a list passes the limit, or 0. Parsing
// it first would take hundreds of megabytes.
func overlongList(text string) int {
	commas := 0
	for i := range len(text) {
		switch text[i] {
		case '[', ']':
			commas = 0
		case ',':
			if commas++; commas >= scenarios.MaxValidators && !strings.HasPrefix(strings.TrimSpace(text[i+1:]), "]") {
				return 1 + strings.Count(text[:i], "\n")
			}
		}
	}
	return 0
}

// guessedName reports whether the scenario's name stands in a legacy code page,
// which a file does not identify.
func (r *reader) guessedName(data []byte) (string, bool) {
	for _, v := range r.values {
		if v.key == keyName && utf8.RuneCountInString(v.text) < len(v.text) {
			wide := bytes.IndexByte(data, 0) >= 0
			return v.text, !wide && !utf8.Valid(data) && !bytes.Contains(data, []byte(v.text))
		}
	}
	return "", false
}

func (b *batch) finish() ([]*Experiment, error) {
	var experiments []*Experiment
	reports := []*report{&b.overlay.report}
	for _, f := range b.withoutDataFiles() {
		reports = append(reports, &f.report)
		for i, d := range f.documents {
			if f.full() {
				break
			}
			e := newExperiment(defaultName(f.name, i), d.at, d.reader, b.overlay, &b.library)
			e.Notices = append(e.Notices, f.notices...)
			experiments = append(experiments, e)
		}
	}
	if err := joinMistakes(reports); err != nil {
		return nil, err
	}
	if experiments == nil {
		return nil, errors.New("no scenario is given; name a file, a folder or a bundled scenario, or - for standard input")
	}
	noticeNamesakes(experiments)
	return experiments, nil
}

// withoutDataFiles leaves out the files that a scenario of the batch takes its data from.
func (b *batch) withoutDataFiles() []*sourceFile {
	data, refers := map[string]bool{}, map[*sourceFile]bool{}
	for _, path := range slices.Concat(b.overlay.environ.paths, b.overlay.flags.paths) {
		data[identity(path)] = true
	}
	for _, f := range b.files {
		for _, d := range f.documents {
			for _, path := range d.paths {
				data[identity(path)], refers[f] = true, true
			}
		}
	}
	return slices.DeleteFunc(b.files, func(f *sourceFile) bool { return len(data) > 0 && !refers[f] && data[identity(f.name)] })
}

// identity returns the same text for all paths to one file, as far as it can tell.
func identity(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func defaultName(path string, document int) string {
	base := filepath.Base(path)
	runes := []rune(strings.TrimSuffix(base, filepath.Ext(base)))
	runes = slices.DeleteFunc(runes[:min(len(runes), maxLabel-10)], unicode.IsControl)
	name := cmp.Or(strings.TrimSpace(plainSpaces(string(runes))), "scenario")
	if document > 0 {
		return fmt.Sprintf("%s-%d", name, document+1)
	}
	return name
}

func noticeNamesakes(experiments []*Experiment) {
	seen := map[string]int{}
	for _, e := range experiments {
		if seen[e.Name]++; seen[e.Name] == 2 {
			e.Notices = append(e.Notices, "several scenarios have this name, so only their order tells their rows apart; give each a name")
		}
	}
}
