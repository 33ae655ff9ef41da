package atomicfile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/sglab/sglab/internal/support/atomicfile"
)

func TestOtherUsersFiles(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("needs root, to make the files of two users")
	}
	const root, user, other, group = 0, 61001, 61002, 61003
	for _, c := range []struct {
		name          string
		writer, owner int
		file, folder  fs.FileMode
		want          string
	}{
		{"root keeps the owner", root, other, 0o640, 0o755, "new"},
		{"one's own file keeps its group", user, user, 0o640, 0o777, "new"},
		{"a shared file", user, other, 0o666, 0o777, "new"},
		{"a shared file in a sticky folder", user, other, 0o666, 0o777 | fs.ModeSticky, "new"},
		{"a protected file", user, other, 0o644, 0o777, "old"},
		{"a protected file in a sticky folder", user, other, 0o644, 0o777 | fs.ModeSticky, "old"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := oldFile(t, c.file)
			folder := filepath.Dir(path)
			t.Chdir(folder) // the user may not pass through the folders above
			err := errors.Join(os.Chown(path, c.owner, group), os.Chmod(path, c.file), os.Chmod(folder, c.folder), syscall.Seteuid(c.writer))
			var checked, written error
			if err == nil {
				checked, written = atomicfile.Check(filepath.Base(path)), atomicfile.Write(t.Context(), filepath.Base(path), writeNew)
			}
			if err := errors.Join(err, syscall.Seteuid(root)); err != nil {
				t.Skip("cannot act as another user: ", err)
			}
			for _, err := range []error{checked, written} {
				if errors.Is(err, fs.ErrPermission) != (c.want == "old") {
					t.Errorf("got %v", err)
				}
			}
			wantAlone(t, path, c.want)
			var info syscall.Stat_t
			if err := syscall.Stat(path, &info); err != nil || int(info.Uid) != c.owner || info.Gid != group || fs.FileMode(info.Mode).Perm() != c.file {
				t.Errorf("the file has owner %d, group %d and mode %o (%v)", info.Uid, info.Gid, info.Mode, err)
			}
		})
	}
}
