package nfg

import (
	"fmt"
	"strings"
	"unicode"
)

type kind int

const (
	end kind = iota
	word
	quoted
	unclosedQuote
	openBrace
	closeBrace
	comma
)

type token struct {
	kind kind
	text string
	line int
}

// String describes the token in an error message.
func (t token) String() string {
	switch t.kind {
	case end:
		return "the end of the file"
	case unclosedQuote:
		return "a quotation mark that is never closed"
	case quoted:
		return fmt.Sprintf("the quoted text %.30q", t.text)
	}
	return fmt.Sprintf("%.30q", t.text)
}

// scanner splits text into tokens, and holds the next one.
type scanner struct {
	next token
	rest string
	line int
}

func newScanner(text string) *scanner {
	s := &scanner{rest: text, line: 1, next: token{line: 1}}
	s.take()
	return s
}

// take returns the next token and scans the one after it.
func (s *scanner) take() token {
	taken := s.next
	s.skip(len(s.rest) - len(strings.TrimLeftFunc(s.rest, isBlank)))
	if s.rest == "" {
		s.next = token{kind: end, line: taken.line} // where the content stops, not the blank lines after it
		return taken
	}
	kind, length := s.measure()
	s.next = token{kind: kind, text: s.rest[:length], line: s.line}
	if kind == quoted {
		s.next.text = unescape(s.rest[1 : length-1])
	}
	s.skip(length)
	return taken
}

// accept takes the next token if it is of that kind.
func (s *scanner) accept(k kind) bool {
	if s.next.kind != k {
		return false
	}
	s.take()
	return true
}

// expected is the error for a next token that does not fit.
func (s *scanner) expected(what string) error {
	return fmt.Errorf("line %d: expected %s, found %s", s.next.line, what, s.next)
}

func (s *scanner) skip(length int) {
	s.line += strings.Count(s.rest[:length], "\n")
	s.rest = s.rest[length:]
}

// measure returns the kind and the length of the token that starts the rest.
func (s *scanner) measure() (kind, int) {
	switch s.rest[0] {
	case '{':
		return openBrace, 1
	case '}':
		return closeBrace, 1
	case ',':
		return comma, 1
	case '"':
		for i := 1; i < len(s.rest); i++ {
			switch s.rest[i] {
			case '\\':
				i++
			case '"':
				return quoted, i + 1
			}
		}
		return unclosedQuote, len(s.rest)
	}
	if length := strings.IndexFunc(s.rest, endsWord); length >= 0 {
		return word, length
	}
	return word, len(s.rest)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' }

func endsWord(r rune) bool { return r == '{' || r == '}' || r == ',' || r == '"' || isBlank(r) }

var (
	unescape = strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace
	escape   = strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace
)
