package textfile

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func asUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func asUTF32(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, r := range text {
		data = order.AppendUint32(data, uint32(r))
	}
	return string(data)
}

const clean = "name,stake\nZoë 🚀,10\n\n東京,20\n"

var savedForms = map[string]string{
	"UTF-8":             clean,
	"UTF-8, marked":     "\ufeff" + clean,
	"marked twice":      "\ufeff\ufeff" + clean,
	"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":                strings.ReplaceAll(clean, "\n", "\r"),
	"Ctrl-Z":            clean + "\x1a",
	"UTF-16LE":          asUTF16(binary.LittleEndian, clean),
	"UTF-16BE":          asUTF16(binary.BigEndian, clean),
	"UTF-16LE, marked":  asUTF16(binary.LittleEndian, "\ufeff"+clean),
	"UTF-16BE, marked":  asUTF16(binary.BigEndian, "\ufeff"+clean),
	"UTF-16 and Ctrl-Z": asUTF16(binary.LittleEndian, "\ufeff"+clean) + "\x1a",
	"UTF-32LE, marked":  asUTF32(binary.LittleEndian, "\ufeff"+clean),
	"UTF-32BE, marked":  asUTF32(binary.BigEndian, "\ufeff"+clean),
}

var notText = map[string]string{
	"PK\x03\x04rest":   "spreadsheet",
	"\xd0\xcf\x11\xe0": "Excel",
	"\x1f\x8b\x08":     "gzip",
	"%PDF-1.7":         "PDF",
	"\xff\xfea\x00b":   "middle of a character",
	"a long line of text with one \x00 in it": "NUL",
}

func TestDecodeGivesTheSameTextHoweverItWasSaved(t *testing.T) {
	for name, data := range savedForms {
		if got, err := Decode([]byte(data)); got != clean || err != nil || IsLegacy([]byte(data)) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeReadsOnlyInvalidBytesAsWindows1252(t *testing.T) {
	data := []byte("Zoë # caf\xe9 \x80\n")
	got, err := Decode(data)
	if want := "Zoë # café €\n"; got != want || err != nil || !IsLegacy(data) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestDecodeSaysWhatABinaryFileIs(t *testing.T) {
	for data, want := range notText {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", data, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte{})
	for _, data := range savedForms {
		f.Add([]byte(data))
	}
	for data := range notText {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || strings.HasPrefix(text, "\ufeff") {
			t.Fatalf("%q is not plain UTF-8", text)
		}
		again, err := Decode([]byte(asUTF16(binary.BigEndian, "\ufeff"+text)))
		if again != text || err != nil {
			t.Fatalf("%q came back from UTF-16 as %q, %v", text, again, err)
		}
	})
}
