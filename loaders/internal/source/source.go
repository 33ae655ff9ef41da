// Package source opens an input, whether it is a plain file, a gzipped one, a
// pipe, a stream or a member of an archive, as bytes that can be read in any order until a context ends.
package source

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"

	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/progress"
)

const (
	// maxHeld is the most bytes of text, of a pipe or of a gzipped file that
	// are held in memory.
	maxHeld = 8 << 30
	// Past minUnpackLimit bytes, a gzipped file may unpack to maxRatio times
	// its size, so that memory stays in proportion to the file.
	minUnpackLimit = 128 << 20
	maxRatio       = 250
	// chunk is the most bytes read between two checks of the context.
	chunk = 4 << 20
	// headSize is the number of bytes from which a format is detected.
	headSize = 4096
)

// A File is an opened input, already unpacked if it was gzipped.
type File struct {
	Ext  string // in lower case, with its dot and without .gz
	Size int64
	// MaxUnpacked is the most bytes that the contents may expand to, by whatever
	// compression. It follows from the size of the outermost file.
	MaxUnpacked int64

	ctx  context.Context
	disk *os.File // nil if the contents are held
	held []byte
	read atomic.Int64
}

// Open opens the file at path. Its errors do not repeat the path.
func Open(ctx context.Context, path string) (*File, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing{}
	}
	if err == nil && info.IsDir() {
		return nil, errors.New("this is a folder, not a file")
	}
	if err == nil && info.Mode()&fs.ModeDevice != 0 {
		return nil, errors.New("this is a device, not a file")
	}
	disk, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, cause.Err
	}
	f := &File{ctx: ctx, disk: disk, Size: info.Size(), Ext: extension(path)}
	if !info.Mode().IsRegular() {
		defer context.AfterFunc(ctx, func() { disk.Close() })()
		err = f.hold(disk, maxHeld)
	}
	if err == nil {
		err = f.unpack(unpackLimit(f.Size))
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// FromReader returns all that r gives as a file, with the extension of name.
func FromReader(ctx context.Context, r io.Reader, name string) (*File, error) {
	f := &File{ctx: ctx, Ext: extension(name)}
	err := f.hold(cancellable{ctx, r}, maxHeld)
	if err == nil {
		err = f.unpack(unpackLimit(f.Size))
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func unpackLimit(size int64) int64 { return min(maxHeld, max(minUnpackLimit, maxRatio*size)) }

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p[:min(len(p), chunk)])
}

func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

func (f *File) gzipped() bool { return bytes.HasPrefix(f.Head(), []byte("\x1f\x8b\x08")) }

type missing struct{}

func (missing) Error() string { return "no such file" }
func (missing) Unwrap() error { return fs.ErrNotExist }

// unpack unpacks a gzipped file. Its last four bytes give its size, which cannot
// be trusted: a large one is checked by a pass that keeps nothing.
func (f *File) unpack(limit int64) error {
	f.MaxUnpacked = limit
	if !f.gzipped() {
		return nil
	}
	var size [4]byte
	_, err := f.ReadAt(size[:], max(0, f.Size-4))
	if err == nil && int64(binary.LittleEndian.Uint32(size[:])) > limit {
		err = f.unpacked(func(r io.Reader) error {
			n, err := io.Copy(io.Discard, io.LimitReader(r, limit+1))
			return cmp.Or(err, within(n, limit))
		})
	}
	if err == nil {
		err = f.unpacked(func(r io.Reader) error { return f.hold(r, limit) })
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip data is cut short")
	}
	return err
}

func (f *File) unpacked(read func(io.Reader) error) error {
	r, err := gzip.NewReader(io.NewSectionReader(f, 0, f.Size))
	if err != nil {
		return err
	}
	return read(r)
}

func within(size, limit int64) error {
	if size > limit {
		return fmt.Errorf("it unpacks to more than %d MiB; unpack it to a file first", limit>>20)
	}
	return nil
}

// hold replaces the file's contents by all that r gives.
func (f *File) hold(r io.Reader, limit int64) error {
	held, err := io.ReadAll(&metered{r: io.LimitReader(r, limit+1)})
	if err := cmp.Or(err, within(int64(len(held)), limit)); err != nil {
		return err
	}
	f.Close()
	f.disk, f.held, f.Size = nil, held, int64(len(held))
	f.read.Store(0)
	return nil
}

// A metered reader fails before what it has given outgrows memory. Whoever
// collects that needs as much again, to put it in one piece, and room to grow.
type metered struct {
	r              io.Reader
	given, checked int64 // in all, and by the last check
}

func (m *metered) Read(p []byte) (int, error) {
	if m.given >= m.checked+chunk {
		m.checked = m.given
		if err := reserve(m.given + m.given/2); err != nil {
			return 0, err
		}
	}
	n, err := m.r.Read(p)
	m.given += int64(n)
	return n, err
}

func reserve(size int64) error {
	return memory.Check(float64(size), "holding the file", "save it as an .npz or .mat file, which is not held whole")
}

// Close releases the file.
func (f *File) Close() {
	if f.disk != nil {
		f.disk.Close()
	}
}

// ReadAt implements [io.ReaderAt], and reports the share that has been read.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	progress.Report(f.ctx, int(f.read.Add(int64(len(p)))>>10), int(f.Size>>10))
	if f.disk != nil {
		return f.disk.ReadAt(p, offset)
	}
	return bytes.NewReader(f.held).ReadAt(p, offset)
}

// Head returns enough of the start of the file to tell its format.
func (f *File) Head() []byte {
	head := make([]byte, min(f.Size, headSize))
	n, _ := f.ReadAt(head, 0) // a lasting error comes up again in the reader
	return head[:n]
}

// Bytes returns the whole file. The caller may change it, if it reads no more.
func (f *File) Bytes() ([]byte, error) {
	if f.disk == nil {
		return f.held, nil
	}
	if f.Size > maxHeld {
		return nil, fmt.Errorf("a text file may have up to %d GiB; save it as .npz", maxHeld>>30)
	}
	if err := reserve(f.Size); err != nil {
		return nil, err
	}
	all := make([]byte, f.Size)
	for at := 0; at < len(all); at += chunk {
		if _, err := f.ReadAt(all[at:min(at+chunk, len(all))], int64(at)); err != nil {
			return nil, err
		}
	}
	return all, nil
}
