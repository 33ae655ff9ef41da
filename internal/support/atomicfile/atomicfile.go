// Package atomicfile writes a file so that it holds either its old contents or
// all of its new ones, whatever fails and whenever the user interrupts.
package atomicfile

import (
	"bufio"
	"cmp"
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
// file that is replaced must be one that the user may write. It keeps its
// permissions, owner and group, and a symbolic link keeps pointing at it.
//
// Only root may give a file away. So another user's file is overwritten from
// the finished draft, and only a failure of that copy can leave it cut short.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	d, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	defer d.discard()
	steps := []func() error{func() error { return Buffered(ctx, d, fill) }, d.Sync, ctx.Err, d.commit}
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
	d, err := begin(path)
	if err != nil {
		return describe(path, err)
	}
	d.discard()
	return nil
}

// A draft is a new file beside the one that it will replace.
type draft struct {
	*os.File
	target  string
	inPlace bool // whether it is to be copied into the target, not renamed
}

// begin creates an empty draft beside the file that path leads to.
func begin(path string) (draft, error) {
	target := resolve(path)
	old, err := os.Stat(target)
	if err == nil {
		err = checkWritable(target, old)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return draft{}, err
	}
	folder := filepath.Dir(target)
	// Unlike os.CreateTemp, this leaves a new file's permissions to the umask.
	file, err := os.OpenFile(filepath.Join(folder, ".sglab-"+rand.Text()[:10]+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if _, missing := os.Stat(folder); err != nil && errors.Is(missing, fs.ErrNotExist) {
		return draft{}, fmt.Errorf("the folder %s does not exist", folder)
	}
	d := draft{File: file, target: target}
	if err == nil && old != nil {
		d.inPlace = copyOwner(file, old) != nil
		mode := old.Mode().Perm()
		if d.inPlace {
			mode = 0o600 // its group may not be the target's
		}
		_ = file.Chmod(mode) // some file systems have no permissions
	}
	return d, err
}

func checkWritable(path string, info fs.FileInfo) error {
	switch {
	case info.IsDir():
		return errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return errors.New("it is not an ordinary file")
	case info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// commit puts the draft's contents in the target's place.
func (d draft) commit() error {
	if !d.inPlace {
		if err := d.Close(); err != nil {
			return err
		}
		return os.Rename(d.Name(), d.target)
	}
	if _, err := d.Seek(0, io.SeekStart); err != nil {
		return err
	}
	target, err := os.OpenFile(d.target, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, d.File)
	return cmp.Or(err, target.Sync(), target.Close())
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
func (d draft) discard() {
	d.Close()
	os.Remove(d.Name())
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
