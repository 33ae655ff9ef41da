// Package mat reads MATLAB's MAT-files of level 4 and level 5, which is what
// save writes with -v4, -v6 and -v7, and it writes level 5.
package mat

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/sglab/sglab/loaders/internal/array"
)

const headerSize = 128

// The types of data element, from table 1-1 of MathWorks' MAT-File Format.
const (
	miInt8       = 1
	miUint8      = 2
	miInt16      = 3
	miUint16     = 4
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miDouble     = 9
	miInt64      = 12
	miUint64     = 13
	miMatrix     = 14
	miCompressed = 15
	miUTF8       = 16
	miUTF16      = 17
	miUTF32      = 18
)

var (
	errHDF5    = errors.New("this is a MAT v7.3 (HDF5) file, which sglab does not read; in MATLAB, save it with save(file, '-v7') instead")
	errDamaged = errors.New("the MAT-file is damaged")
	errComplex = array.Complex("real(X) or abs(X)")
)

// Is reports whether a file that starts with head is a level 5 MAT-file, or one
// of version 7.3.
func Is(head []byte) bool {
	versions := []string{"\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI"}
	return len(head) >= headerSize && slices.Contains(versions, string(head[124:headerSize])) && bytes.IndexByte(head[:4], 0) < 0
}

// Read describes the variables in a file for which [Is] holds. The fields of
// structs and the contents of cells are listed as MATLAB would name them.
func Read(r io.ReaderAt, size int64) ([]array.Var, error) {
	file := element{file: r, size: size, order: binary.LittleEndian}
	header := make([]byte, headerSize)
	if err := array.Fill(io.NewSectionReader(r, 0, size), header); err != nil {
		return nil, err
	}
	if header[126] == 'M' {
		file.order = binary.BigEndian
	}
	if file.order.Uint16(header[124:]) != 0x0100 {
		return nil, errHDF5
	}
	var l listing
	for at := int64(headerSize); at+8 <= size; {
		c, _ := file.open(at) // only decompression can fail
		t, err := c.tag()
		if err != nil {
			return nil, err
		}
		e := element{file: r, order: file.order, start: at, size: 8 + t.size}
		at += 8 + t.size
		switch t.kind {
		case miCompressed:
			e.start, e.size, e.compressed = e.start+8, t.size, true
		case miMatrix:
		case 0:
			return l.vars, nil // padding
		default:
			return nil, errDamaged
		}
		if c, err = e.open(0); err == nil {
			err = l.add(c, "", 0)
		}
		if err != nil {
			return nil, err
		}
	}
	return l.vars, nil
}

// An element is the part of the file that holds one variable.
type element struct {
	file        io.ReaderAt
	start, size int64
	compressed  bool
	order       binary.ByteOrder
}

// A cursor reads an element's contents in order, decompressed.
type cursor struct {
	element
	r     *bufio.Reader
	at    int64
	limit int64 // the most that the element can hold
}

// open returns a cursor at the given offset in the element's contents.
func (e element) open(at int64) (*cursor, error) {
	c := &cursor{element: e, limit: e.size}
	if !e.compressed {
		c.at, c.r = at, bufio.NewReader(io.NewSectionReader(e.file, e.start+at, e.size-at))
		return c, nil
	}
	inflated, err := zlib.NewReader(io.NewSectionReader(e.file, e.start, e.size))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	c.r, c.limit = bufio.NewReader(inflated), e.size*array.MaxDeflation
	return c, c.skipTo(at)
}

func (c *cursor) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.at += int64(n)
	return n, err
}

func (c *cursor) skipTo(at int64) error {
	at = min(at, c.limit) // the last padding may be left out
	if at < c.at {
		return errDamaged
	}
	if !c.compressed && at-c.at > int64(c.r.Buffered()) {
		c.r.Reset(io.NewSectionReader(c.file, c.start+at, c.size-at))
		c.at = at
	}
	_, err := io.CopyN(io.Discard, c, at-c.at)
	if errors.Is(err, io.EOF) {
		return nil // the next read reports it, if there is one
	}
	return err
}

// deferred returns a function that seeks to this offset and calls read.
func later[T any](c *cursor, read func(*cursor) (T, error)) func() (T, error) {
	e, at := c.element, c.at
	return func() (value T, err error) {
		c, err := e.open(at)
		if err == nil {
			value, err = read(c)
		}
		if err == nil && e.compressed {
			_, err = io.Copy(io.Discard, c) // the checksum is at the end
		}
		return value, err
	}
}

// A tag starts a data element.
type tag struct {
	kind uint32
	size int64 // of the data
	next int64 // the offset of the element that follows
}

func (c *cursor) tag() (tag, error) {
	const maxSmallSize = 4 // bytes of data that fit in the tag itself
	var raw [4]byte
	if err := array.Fill(c, raw[:]); err != nil {
		return tag{}, err
	}
	kind := c.order.Uint32(raw[:])
	if small := int64(kind >> 16); small > maxSmallSize {
		return tag{}, errDamaged
	} else if small > 0 { // the size shares a word with the type
		return tag{kind & 0xffff, small, c.at + 4}, nil
	}
	if err := array.Fill(c, raw[:]); err != nil {
		return tag{}, err
	}
	size := int64(c.order.Uint32(raw[:]))
	if size > c.limit-c.at {
		return tag{}, array.ErrShort
	}
	return tag{kind, size, c.at + (size+7)&^7}, nil
}

// bytes reads a data element as it is stored.
func (c *cursor) bytes() ([]byte, uint32, error) {
	t, err := c.tag()
	if err != nil {
		return nil, 0, err
	}
	raw := make([]byte, t.size)
	if err := array.Fill(c, raw); err != nil {
		return nil, 0, err
	}
	return raw, t.kind, c.skipTo(t.next)
}

// numeric reads the tag of an element of numbers. MATLAB stores whole numbers
// in the smallest type that holds them, whatever the array's class.
func (c *cursor) numeric() (tag, array.Type, error) {
	t, err := c.tag()
	stored := map[uint32]array.Type{
		miInt8: {Kind: 'i', Size: 1}, miInt16: {Kind: 'i', Size: 2}, miInt32: {Kind: 'i', Size: 4}, miInt64: {Kind: 'i', Size: 8},
		miUint8: {Kind: 'u', Size: 1}, miUint16: {Kind: 'u', Size: 2}, miUint32: {Kind: 'u', Size: 4}, miUint64: {Kind: 'u', Size: 8},
		miSingle: {Kind: 'f', Size: 4}, miDouble: {Kind: 'f', Size: 8},
	}[t.kind]
	stored.BigEndian = c.order == binary.BigEndian
	if err == nil && !stored.Valid() {
		err = errDamaged
	}
	return t, stored, err
}

// numbers reads an element that may hold up to maxCount numbers.
func (c *cursor) numbers(maxCount int) ([]float64, error) {
	t, stored, err := c.numeric()
	if err != nil {
		return nil, err
	}
	count := t.size / int64(stored.Size)
	if count > int64(maxCount) {
		return nil, errDamaged
	}
	values := make([]float64, count)
	if err := stored.Read(c, values); err != nil {
		return nil, err
	}
	return values, c.skipTo(t.next)
}
