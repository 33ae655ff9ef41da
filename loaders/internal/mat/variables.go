package mat

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

// The classes of array, and the flags beside them.
const (
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint8  = 9
	classUint64 = 15
	classOpaque = 17

	flagLogical = 0x200
	flagComplex = 0x800
)

// Bounds on what is listed of nested cells and structs.
const (
	maxDepth   = 16
	maxMembers = 256
	maxListed  = 100_000
)

// An arrayHeader is what every array starts with.
type arrayHeader struct {
	class, flags int
	shape        []int
	name         string
	next         int64 // the offset of the element that follows the array
}

func (c *cursor) arrayHeader() (arrayHeader, error) {
	t, err := c.tag()
	h := arrayHeader{class: classDouble, shape: []int{0, 0}, next: t.next}
	if err != nil || t.size == 0 { // an empty field has no arrayHeader
		return h, err
	}
	flags, err := c.numbers(2)
	if err != nil {
		return h, err
	}
	if t.kind != miMatrix || len(flags) != 2 {
		return h, errDamaged
	}
	h.flags = int(flags[0])
	h.class = h.flags & 0xff
	if h.class != classOpaque {
		shape, err := c.numbers(64)
		if err != nil {
			return h, err
		}
		h.shape = h.shape[:0]
		for _, size := range shape {
			if !array.IsIndex(size, math.MaxInt32) {
				return h, errDamaged
			}
			h.shape = append(h.shape, int(size))
		}
	}
	name, _, err := c.bytes()
	h.name = string(name)
	if err == nil && len(h.shape) < 2 {
		err = errDamaged
	}
	return h, err
}

type listing struct{ vars []array.Var }

// add lists the array at the cursor. Inside a cell or a struct it is given its
// name, and it leaves the cursor after the array.
func (l *listing) add(c *cursor, name string, depth int) error {
	h, err := c.arrayHeader()
	if err != nil {
		return err
	}
	if depth == 0 && h.name == "" {
		return nil // MATLAB's own store of objects
	} else if depth == 0 {
		name = h.name
	}
	if len(l.vars) == maxListed {
		return fmt.Errorf("the file has more than %d variables and fields; save only those to learn from", maxListed)
	}
	v := array.Var{Name: name, Rows: h.shape[0], Cols: h.shape[1]}
	switch {
	case len(h.shape) > 2:
		v.Unusable = array.TooManyDimensions(h.shape, "reshape(X, size(X, 1), [])")
	case h.flags&flagComplex != 0:
		v.Unusable = errComplex
	case h.class == classStruct && depth < maxDepth:
		err = l.addFields(c, v, depth)
	case h.class == classCell && depth < maxDepth:
		err = l.addCells(c, v, depth)
	case h.class == classChar:
		v.Cols, v.Text = 1, later(c, h.chars)
	case h.class == classSparse:
		v.Sparse = later(c, h.sparse)
	case h.class >= classDouble && h.class <= classUint64:
		v.Dense = later(c, h.dense)
	default:
		v.Unusable = errors.New("it is a MATLAB object, such as a table, a string or a graph; save a plain array instead, from table2array, cellstr or adjacency")
	}
	if h.class > classStruct || v.Unusable != nil {
		l.vars = append(l.vars, v)
	}
	if err != nil || depth == 0 {
		return err
	}
	return c.skipTo(h.next)
}

func (l *listing) addFields(c *cursor, v array.Var, depth int) error {
	width, err := c.numbers(1)
	if err != nil {
		return err
	}
	names, _, err := c.bytes()
	if err != nil || len(names) == 0 {
		return err
	}
	if len(width) != 1 || width[0] < 1 || !array.IsIndex(width[0], len(names)+1) {
		return errDamaged
	}
	count := v.Rows * v.Cols
	for i := range min(count, maxMembers) {
		prefix := v.Name + "."
		if count > 1 {
			prefix = fmt.Sprintf("%s(%d).", v.Name, i+1)
		}
		for field := range slices.Chunk(names, int(width[0])) {
			field, _, _ = bytes.Cut(field, []byte{0})
			if err := l.add(c, prefix+string(field), depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// addCells lists a cell array as one array of text if that is all it holds.
func (l *listing) addCells(c *cursor, v array.Var, depth int) error {
	count, before := v.Rows*v.Cols, len(l.vars)
	v.Text = later(c, func(c *cursor) ([]string, error) { return c.cellStrings(count) })
	for i := range min(count, maxMembers) {
		if err := l.add(c, fmt.Sprintf("%s{%d}", v.Name, i+1), depth+1); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(l.vars[before:], func(cell array.Var) bool { return cell.Text == nil && cell.Rows > 0 }) {
		l.vars = append(l.vars[:before], v)
	}
	return nil
}

func (c *cursor) cellStrings(count int) ([]string, error) {
	var all []string
	for range count {
		h, err := c.arrayHeader()
		var rows []string
		if err == nil && h.class == classChar {
			rows, err = h.chars(c)
		}
		if err == nil {
			err = c.skipTo(h.next)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, strings.Join(rows, " "))
	}
	return all, nil
}

func (h arrayHeader) chars(c *cursor) ([]string, error) {
	if h.shape[0]*h.shape[1] == 0 {
		return nil, nil
	}
	raw, kind, err := c.bytes()
	if err != nil {
		return nil, err
	}
	var chars []rune
	switch {
	case kind == miUint16 || kind == miUTF16:
		for i := 0; i+2 <= len(raw); i += 2 {
			chars = append(chars, rune(c.order.Uint16(raw[i:])))
		}
	case kind == miUTF32:
		for i := 0; i+4 <= len(raw); i += 4 {
			chars = append(chars, rune(c.order.Uint32(raw[i:])))
		}
	case utf8.Valid(raw):
		chars = bytes.Runes(raw)
	default:
		for _, latin1 := range raw {
			chars = append(chars, rune(latin1))
		}
	}
	return charRows(chars, h.shape[0]), nil
}

// charRows returns the rows of a matrix of characters that is stored column by
// column, and that spaces pad if it has several rows.
func charRows(chars []rune, rows int) []string {
	all := make([]string, min(rows, len(chars)))
	for i := range all {
		var units []uint16
		for k := i; k < len(chars); k += rows {
			if utf16.IsSurrogate(chars[k]) {
				units = append(units, uint16(chars[k]))
			} else {
				units = utf16.AppendRune(units, chars[k])
			}
		}
		all[i] = string(utf16.Decode(units))
		if rows > 1 {
			all[i] = strings.TrimRight(all[i], " \x00")
		}
	}
	return all
}

func (h arrayHeader) dense(c *cursor) (model.Matrix, error) {
	rows, cols := h.shape[0], h.shape[1]
	if err := array.CheckDense(rows, cols); err != nil || rows*cols == 0 {
		return model.Matrix{}, err
	}
	t, stored, err := c.numeric()
	if err != nil {
		return model.Matrix{}, err
	}
	if t.size != int64(rows*cols)*int64(stored.Size) {
		return model.Matrix{}, array.ErrShort
	}
	return stored.ReadMatrix(c, rows, cols, true)
}

func (h arrayHeader) sparse(c *cursor) (array.Sparse, error) {
	rows, cols := h.shape[0], h.shape[1]
	if err := array.CheckSparse(rows, cols, 0); err != nil {
		return array.Sparse{}, err
	}
	is, err := c.numbers(array.MaxEntries)
	if err != nil {
		return array.Sparse{}, err
	}
	pointers, err := c.numbers(cols + 1)
	if err != nil {
		return array.Sparse{}, err
	}
	var values []float64
	if h.flags&flagLogical == 0 {
		values, err = c.numbers(array.MaxEntries)
	} else if len(pointers) > 0 {
		values, err = c.logicals(int(pointers[len(pointers)-1]))
	}
	if err != nil {
		return array.Sparse{}, err
	}
	js, err := array.Expand(pointers, cols, min(len(is), len(values)))
	if err != nil {
		return array.Sparse{}, err
	}
	return array.FromTriplets(rows, cols, is[:len(js)], js, values[:len(js)], 0)
}

// logicals reads the stored entries of a logical sparse matrix, which may be
// false. MATLAB tags them as doubles though each is one byte.
func (c *cursor) logicals(count int) ([]float64, error) {
	t, stored, err := c.numeric()
	if err != nil {
		return nil, err
	}
	if count < 0 || count > array.MaxEntries || t.size < int64(count) {
		return nil, errDamaged
	}
	if t.size < int64(count)*int64(stored.Size) {
		stored = array.Type{Kind: 'u', Size: 1}
	}
	values := make([]float64, count)
	err = stored.Read(c, values)
	for i, v := range values {
		if v != 0 {
			values[i] = 1
		}
	}
	return values, err
}
