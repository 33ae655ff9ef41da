package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
)

// A Member is a file in an archive.
type Member struct {
	Name string // with slashes
	open func() (io.Reader, error)
}

// IsTar reports whether a file that starts with head is a tar archive.
func IsTar(head []byte) bool {
	const magicAt = 257
	return len(head) > magicAt && (bytes.HasPrefix(head[magicAt:], []byte("ustar\x00")) || bytes.HasPrefix(head[magicAt:], []byte("ustar  \x00")))
}

// TarMembers lists the ordinary files in a tar archive.
func (f *File) TarMembers() ([]Member, error) {
	var members []Member
	whole := io.NewSectionReader(f, 0, f.Size)
	for archive := tar.NewReader(whole); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		} else if err != nil {
			return nil, fmt.Errorf("the archive is cut short or damaged: %w", err)
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		start, _ := whole.Seek(0, io.SeekCurrent) // the reader buffers nothing
		members = append(members, Member{path.Clean(header.Name), func() (io.Reader, error) { return io.NewSectionReader(f, start, header.Size), nil }})
	}
}

// ZipMembers lists the ordinary files in a zip archive.
func ZipMembers(archive *zip.Reader) []Member {
	var members []Member
	for _, file := range archive.File {
		if !file.Mode().IsRegular() {
			continue
		}
		members = append(members, Member{path.Clean(file.Name), func() (io.Reader, error) {
			const encrypted = 1
			if file.Flags&encrypted != 0 {
				return nil, errors.New("it has a password; unpack it first")
			}
			return file.Open()
		}})
	}
	return members
}

// Extract returns a member of the archive f, in memory. All that is extracted
// from one archive shares its limit.
func (f *File) Extract(m Member) (*File, error) {
	r, err := m.open()
	if err != nil {
		return nil, err
	}
	member := &File{ctx: f.ctx, Ext: extension(m.Name)}
	if err := member.hold(cancellable{f.ctx, r}, f.MaxUnpacked); err != nil {
		return nil, err
	}
	if err := member.unpack(f.MaxUnpacked); err != nil {
		return nil, err
	}
	f.MaxUnpacked -= member.Size
	return member, nil
}
