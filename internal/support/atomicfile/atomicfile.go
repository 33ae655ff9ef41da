// Package atomicfile writes a file so that it holds either its old contents or
// all of its new ones, whatever fails and whenever the user interrupts.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, through [Buffered]. A
// file that is replaced keeps its permissions, and a symbolic link keeps
// pointing at it.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	draft, target, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	defer discard(draft)
	steps := []func() error{
		func() error { return Buffered(ctx, draft, fill) }, draft.Sync, draft.Close, ctx.Err,
		func() error { return os.Rename(draft.Name(), target) },
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return describe(path, err)
		}
	}
	return nil
}

// Buffered gives fill a writer to w that is buffered, fails once ctx has ended,
// and remembers its first error, so fill need not check each write.
func Buffered(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	const bufferSize = 256 << 10
	buffered := bufio.NewWriterSize(cancellable{ctx, w}, bufferSize)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// Check reports why [Write] could not create path. It changes nothing.
func Check(path string) error {
	draft, _, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	discard(draft)
	return nil
}

// begin creates an empty draft beside the file that path leads to.
func begin(path string) (draft *os.File, target string, err error) {
	target = resolve(path)
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, "", err
	case old.IsDir():
		return nil, "", errors.New("it is a folder")
	case !old.Mode().IsRegular():
		return nil, "", errors.New("it is not an ordinary file")
	case old.Mode().Perm()&0o222 == 0:
		return nil, "", errors.New("it is read-only")
	}
	folder := filepath.Dir(target)
	// Unlike os.CreateTemp, this leaves a new file's permissions to the umask.
	draft, err = os.OpenFile(filepath.Join(folder, ".sglab-"+rand.Text()[:10]+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if _, missing := os.Stat(folder); err != nil && errors.Is(missing, fs.ErrNotExist) {
		return nil, "", fmt.Errorf("the folder %s does not exist", folder)
	}
	if err == nil && old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return draft, target, err
}

// resolve follows symbolic links, even to a file that is yet to be made.
func resolve(path string) string {
	const maxLinks = 40
	for range maxLinks {
		// Cleaning a path, as filepath.Dir and Join do, would misplace a .. after a link.
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder); err == nil {
			folder, path = resolved+string(filepath.Separator), filepath.Join(resolved, name)
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = link
		if !filepath.IsAbs(link) {
			path = folder + link
		}
	}
	return path
}

// discard does nothing to a draft that has been renamed.
func discard(draft *os.File) {
	draft.Close()
	os.Remove(draft.Name())
}

// describe names the user's path in place of the draft's.
func describe(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
