package nfg

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a file's text as UTF-8 with LF line ends.
func decode(data []byte) (string, error) {
	if enc := encodingOf(data); enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", notText(1)
		}
	}
	text := strings.TrimRight(string(data), "\x1a") // DOS tools end a file with Ctrl-Z
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", notText(1 + strings.Count(before, "\n"))
	}
	return text, nil
}

func notText(line int) error {
	return fmt.Errorf("line %d: expected the text of a .nfg file, found binary data", line)
}

// encodingOf returns nil for UTF-8. A file starts with an ASCII character, so
// the zero bytes around it show a wide encoding even with no byte-order mark.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	zero := func(i int) bool { return i < len(data) && data[i] == 0 }
	switch {
	case zero(2) && zero(3):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case zero(0) && zero(1):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe") || zero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || zero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return nil
	case starts("\ufeff"):
		return unicode.UTF8BOM
	}
	// A guess, but a wrong one can only garble names.
	return charmap.Windows1252
}
