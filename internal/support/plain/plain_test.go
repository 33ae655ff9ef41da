package plain

import "testing"

func TestTextCanOnlyBeDisplayed(t *testing.T) {
	for text, want := range map[string]string{
		"bus Ω 母线 🙂":         "bus Ω 母线 🙂",
		"a\tb\r\nc":          "a b  c",
		"\x1b[2Jx\x07\x00":   "?[2Jx??",
		"\u009b31m":          "?31m",
		"abc\u202edef\u2028": "abc?def?",
		"bad\xff\xfebytes":   "bad??bytes",
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}
