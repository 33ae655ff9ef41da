package cli

import (
	"path/filepath"
	"testing"
)

func TestTheStateFolderIsTheSystemsOwn(t *testing.T) {
	absolute := t.TempDir()
	for _, test := range []struct {
		system string
		env    map[string]string
		want   string // empty for none
	}{
		{"linux", map[string]string{"HOME": "h", "XDG_STATE_HOME": absolute}, absolute},
		{"linux", map[string]string{"HOME": "h", "XDG_STATE_HOME": "relative"}, filepath.Join("h", ".local", "state")},
		{"darwin", map[string]string{"HOME": "h"}, filepath.Join("h", "Library", "Application Support")},
		{"windows", map[string]string{"LocalAppData": "l"}, "l"},
		{"linux", nil, ""},
	} {
		got, ok := stateFolder(test.system, func(name string) string { return test.env[name] })
		if ok != (test.want != "") || ok && got != test.want {
			t.Errorf("%s with %v: got %q, %t", test.system, test.env, got, ok)
		}
	}
}
