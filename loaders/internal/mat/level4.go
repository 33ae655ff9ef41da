package mat

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

// A header4 is the five integers before each matrix in a level 4 file.
type header4 struct {
	// Type has the decimal digits MOPT: byte order, 0, precision and layout.
	Type, Rows, Cols, Imaginary, NameSize uint32
}

const header4Size = 20

// The layouts of a level 4 matrix.
const (
	layoutText   = 1
	layoutSparse = 2
)

// IsLevel4 reports whether head starts like a level 4 file, which has no signature.
func IsLevel4(head []byte) bool {
	h, _, ok := readHeader4(head)
	end := header4Size + int(h.NameSize)
	return ok && end <= len(head) && head[end-1] == 0
}

func readHeader4(raw []byte) (h header4, stored array.Type, ok bool) {
	const maxNameSize = 4000
	precisions := []array.Type{{Kind: 'f', Size: 8}, {Kind: 'f', Size: 4}, {Kind: 'i', Size: 4}, {Kind: 'i', Size: 2}, {Kind: 'u', Size: 2}, {Kind: 'u', Size: 1}}
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		_, err := binary.Decode(raw, order, &h)
		if precision := int(h.Type % 1000 / 10); err == nil && int(h.Type/1000) == machine && precision < len(precisions) &&
			h.Type%10 <= layoutSparse && h.Imaginary <= 1 && h.NameSize > 1 && h.NameSize < maxNameSize {
			stored = precisions[precision]
			stored.BigEndian = machine == 1
			return h, stored, true
		}
	}
	return h, stored, false
}

// ReadLevel4 describes the variables in a level 4 file.
func ReadLevel4(r io.ReaderAt, size int64) ([]array.Var, error) {
	var vars []array.Var
	for at := int64(0); at < size && len(vars) < maxListed; {
		rest, raw := io.NewSectionReader(r, at, size-at), make([]byte, header4Size)
		if err := array.Fill(rest, raw); err != nil {
			return nil, err
		}
		h, stored, ok := readHeader4(raw)
		if !ok {
			return nil, errDamaged
		}
		name := make([]byte, h.NameSize)
		if err := array.Fill(rest, name); err != nil {
			return nil, err
		}
		start := at + header4Size + int64(h.NameSize)
		length := float64(h.Rows) * float64(h.Cols) * float64(stored.Size) * float64(1+h.Imaginary)
		if length > float64(size-start) {
			return nil, array.ErrShort
		}
		at = start + int64(length)
		v := h.describe(func() (model.Matrix, error) {
			if err := array.CheckDense(int(h.Rows), int(h.Cols)); err != nil {
				return model.Matrix{}, err
			}
			return stored.ReadMatrix(io.NewSectionReader(r, start, int64(length)), int(h.Rows), int(h.Cols), true)
		})
		v.Name = string(bytes.TrimRight(name, "\x00"))
		vars = append(vars, v)
	}
	return vars, nil
}

func (h header4) describe(load func() (model.Matrix, error)) array.Var {
	v := array.Var{Rows: int(h.Rows), Cols: int(h.Cols)}
	switch layout := h.Type % 10; {
	case h.Imaginary == 1, layout == layoutSparse && h.Cols == 4:
		v.Unusable = errComplex
	case layout == layoutText:
		v.Cols, v.Text = 1, func() ([]string, error) {
			m, err := load()
			var chars []rune
			for _, code := range array.Transposed(m).Data {
				chars = append(chars, rune(code))
			}
			return charRows(chars, m.Rows), err
		}
	case layout == layoutSparse:
		s, err := sparse4(load)
		v.Rows, v.Cols, v.Unusable = s.Rows, s.Cols, err
		if err == nil {
			v.Sparse = func() (array.Sparse, error) { return sparse4(load) }
		}
	default:
		v.Dense = load
	}
	return v
}

// sparse4 reads rows of (row, column, value), the last of which is the shape.
func sparse4(load func() (model.Matrix, error)) (array.Sparse, error) {
	m, err := load()
	if err != nil {
		return array.Sparse{}, err
	}
	n := m.Rows - 1
	if n < 0 || m.Cols != 3 || !array.IsIndex(m.Row(n)[0], math.MaxInt32) || !array.IsIndex(m.Row(n)[1], math.MaxInt32) {
		return array.Sparse{}, errDamaged
	}
	rows, cols, t := int(m.Row(n)[0]), int(m.Row(n)[1]), array.Transposed(m)
	if err := array.CheckSparse(rows, cols, n); err != nil {
		return array.Sparse{}, err
	}
	return array.FromTriplets(rows, cols, t.Row(0)[:n], t.Row(1)[:n], t.Row(2)[:n], 1)
}
