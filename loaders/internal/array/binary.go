package array

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"unsafe"

	"github.com/sglab/sglab/model"
)

// ErrShort is the error for data that ends before its header says it should.
var ErrShort = errors.New("the header promises more data than the file holds; the file is cut short or damaged")

// MaxDeflation is the most that the deflate method can shrink data by. It
// bounds what a compressed header may promise.
const MaxDeflation = 1032

// batch is the number of values moved at a time: few enough that a checksum
// finds them still in the cache.
const batch = 1 << 15

// A Type is a way to store a number.
type Type struct {
	Kind      byte // as in NumPy: 'f' floating, 'i' signed, 'u' unsigned
	Size      int  // bytes
	BigEndian bool
}

// Valid reports whether the type can be read.
func (t Type) Valid() bool {
	return t.Size == 8 || t.Size == 4 || t.Size == 2 || t.Size == 1 && t.Kind != 'f'
}

// Fill reads exactly len(p) bytes.
func Fill(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrShort
	}
	return err
}

// Read fills values from r. It needs no buffer: the bytes land in the values'
// own memory, and are widened in place from the back.
func (t Type) Read(r io.Reader, values []float64) error {
	for part := range slices.Chunk(values, batch) {
		raw := bytesOf(part)[:len(part)*t.Size]
		if err := Fill(r, raw); err != nil {
			return err
		}
		if t.BigEndian {
			for one := range slices.Chunk(raw, t.Size) {
				slices.Reverse(one)
			}
		}
		t.widen(part, raw)
	}
	return nil
}

func (t Type) widen(values []float64, raw []byte) {
	le := binary.LittleEndian
	switch {
	case t.Kind == 'f' && t.Size == 8 && littleEndian():
		return
	case t.Kind == 'f' && t.Size == 4:
		for i := len(values) - 1; i >= 0; i-- {
			values[i] = float64(math.Float32frombits(le.Uint32(raw[4*i:])))
		}
		return
	}
	spare := 64 - 8*t.Size
	for i := len(values) - 1; i >= 0; i-- {
		// Eight bytes can always be loaded; the shift drops those of other values.
		top := le.Uint64(raw[i*t.Size:i*t.Size+8]) << spare
		switch {
		case t.Kind == 'i':
			values[i] = float64(int64(top) >> spare)
		case t.Kind == 'u':
			values[i] = float64(top >> spare)
		case t.Size == 2:
			values[i] = half(uint16(top >> spare))
		default:
			values[i] = math.Float64frombits(top)
		}
	}
}

// half converts IEEE 754 binary16.
func half(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// ReadMatrix reads a matrix that is stored row by row, or column by column.
func (t Type) ReadMatrix(r io.Reader, rows, cols int, byColumn bool) (model.Matrix, error) {
	if err := ReserveDense(rows, cols); err != nil {
		return model.Matrix{}, err
	}
	m := New(rows, cols)
	if !byColumn || min(rows, cols) <= 1 {
		return m, t.Read(r, m.Data)
	}
	// Eight columns at a time fill whole cache lines of m. A narrow matrix
	// takes fewer, to keep the buffer a small share of it.
	width := min(cols, max(min(8, cols/6), batch/rows, 1))
	buffer := make([]float64, width*rows)
	for lo := 0; lo < cols; lo += width {
		count := min(width, cols-lo)
		if err := t.Read(r, buffer[:count*rows]); err != nil {
			return model.Matrix{}, err
		}
		for i := range rows {
			row := m.Data[i*cols+lo:][:count]
			for j := range row {
				row[j] = buffer[j*rows+i]
			}
		}
	}
	return m, nil
}

// Write writes numbers in little-endian order.
func Write[T float64 | int32](w io.Writer, values []T) error {
	for part := range slices.Chunk(values, batch) {
		var err error
		if littleEndian() {
			_, err = w.Write(bytesOf(part))
		} else {
			err = binary.Write(w, binary.LittleEndian, part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func littleEndian() bool { return binary.NativeEndian.Uint16([]byte{1, 0}) == 1 }

func bytesOf[T float64 | int32](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}
