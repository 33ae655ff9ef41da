// Package text is the one place where bytes become lines, fields and numbers.
package text

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/sglab/sglab/loaders/internal/note"
)

// Decode returns raw as UTF-8 without a byte-order mark, with each line ended
// by "\n" or "\r\n". It reuses raw, so that a large file is not copied.
func Decode(raw []byte, notes *note.List) (string, error) {
	if name, wide := wideEncoding(raw); wide != nil {
		var err error
		if raw, err = wide.NewDecoder().Bytes(raw); err != nil {
			return "", fmt.Errorf("reading it as %s: %w", name, err)
		}
		notes.Add("the text is read as %s", name)
	} else if !utf8.Valid(raw) {
		raw = fromWindows1252(raw)
		notes.Add("the text is not valid UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	// DOS ends a file with Ctrl-Z, and loggers pad fields and blocks with zeros.
	raw = bytes.TrimRight(bytes.TrimLeft(raw, "\uFEFF"), "\x1a\x00")
	if bytes.IndexByte(raw, 0) >= 0 {
		raw = bytes.ReplaceAll(raw, []byte{0}, []byte{' '})
	}
	for rest := raw; ; {
		at := bytes.IndexByte(rest, '\r')
		if at < 0 {
			break
		}
		returns := rest[at:]
		rest = bytes.TrimLeft(returns, "\r")
		if len(rest) == 0 || rest[0] != '\n' {
			for i := range len(returns) - len(rest) {
				returns[i] = '\n'
			}
		}
	}
	return stripCodeFence(unsafe.String(unsafe.SliceData(raw), len(raw))), nil
}

// fromWindows1252 keeps whatever is valid UTF-8, for a file edited in both.
func fromWindows1252(raw []byte) []byte {
	decoded := make([]byte, 0, len(raw)+len(raw)/8)
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(raw[0])
		}
		decoded, raw = utf8.AppendRune(decoded, r), raw[size:]
	}
	return decoded
}

// stripCodeFence empties the lines of a Markdown code fence around s.
func stripCodeFence(s string) string {
	inner, closed := strings.CutSuffix(strings.TrimSpace(s), "\n```")
	if at := strings.IndexByte(inner, '\n'); closed && at >= 0 && strings.HasPrefix(inner, "```") {
		return inner[at:]
	}
	return s
}

// Plausible reports whether a file that starts with head may be text.
func Plausible(head []byte) bool {
	_, wide := wideEncoding(head)
	head = bytes.TrimRight(head, "\x00")
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < '\x1a' {
			controls++
		}
	}
	return wide != nil || len(head) > 0 && controls <= 1+len(head)/32
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16
// without one by the zero halves of its ASCII characters.
func wideEncoding(raw []byte) (string, encoding.Encoding) {
	var zeros [2]int
	head := raw[:min(len(raw), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(half int) bool { return zeros[half] > len(head)/4 && zeros[1-half] <= len(head)/32 }
	starts := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), mostlyZero(1):
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostlyZero(0):
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return "", nil
}
