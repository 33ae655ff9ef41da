package atomicfile_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/support/atomicfile"
)

func oldFile(t *testing.T, mode os.FileMode) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.txt")
	if err := os.WriteFile(path, []byte("old"), mode); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantAlone checks a file's contents, and that no draft is left beside it.
func wantAlone(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("the file holds %.20q (%v), want %q", got, err, want)
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	broken := errors.New("broken")
	for _, cause := range []error{broken, context.Canceled} {
		path := oldFile(t, 0o644)
		ctx, cancel := context.WithCancel(t.Context())
		err := atomicfile.Write(ctx, path, func(w io.Writer) error {
			if _, err := w.Write(make([]byte, 1<<20)); err != nil || errors.Is(cause, broken) {
				return broken
			}
			cancel()
			return nil
		})
		cancel()
		if !errors.Is(err, cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %v and the path", err, cause)
		}
		wantAlone(t, path, "old")
	}
}

func TestReplacingKeepsModeAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions and links")
	}
	path, link := oldFile(t, 0o600), filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(path, link); err != nil {
		t.Fatal(err)
	}
	if err := atomicfile.Write(t.Context(), link, writeNew); err != nil {
		t.Fatal(err)
	}
	wantAlone(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v (%v)", info, err)
	}
}

func TestLinkToAFileYetToBeMade(t *testing.T) {
	root := t.TempDir()
	dir, link := filepath.Join(root, "real"), filepath.Join(root, "link")
	if err := errors.Join(os.Mkdir(dir, 0o755), os.Symlink(filepath.Join("real", "out.txt"), link)); err != nil {
		t.Skip("needs links: ", err)
	}
	if err := atomicfile.Write(t.Context(), link, writeNew); err != nil {
		t.Fatal(err)
	}
	wantAlone(t, filepath.Join(dir, "out.txt"), "new")
}

func TestCheck(t *testing.T) {
	path := oldFile(t, 0o644)
	if err := atomicfile.Check(path); err != nil {
		t.Error(err)
	}
	wantAlone(t, path, "old")
	for path, want := range map[string]string{
		t.TempDir():                              "is a folder",
		filepath.Join(t.TempDir(), "no", "file"): "does not exist",
		oldFile(t, 0o444):                        "read-only",
	} {
		if err := atomicfile.Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%s) = %v, want %q", path, err, want)
		}
	}
}
