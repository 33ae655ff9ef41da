package npy

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// ReadArchive describes the arrays in an .npz file of the given size. The
// parts of a SciPy sparse matrix come back as one array without a name.
func ReadArchive(archive *zip.Reader, size int64) ([]array.Var, error) {
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader) // the standard library's is half as fast as NumPy's
	var vars []array.Var
	parts := sparseParts{}
	for _, file := range archive.File {
		name, ok := strings.CutSuffix(file.Name, ".npy")
		if !ok {
			continue
		}
		ratio := uint64(array.MaxDeflation)
		if file.Method == zip.Store {
			ratio = 1
		}
		s := &stream{
			open: func() (io.Reader, error) { return file.Open() },
			size: int64(min(file.UncompressedSize64, ratio*min(file.CompressedSize64, uint64(size)))),
		}
		parts[name] = s
		vars = append(vars, s.describe(name))
	}
	if len(vars) == 0 {
		return nil, errors.New("this zip archive holds no NumPy arrays; if it holds another file to read, give it the extension .zip")
	}
	if parts["format"] == nil || parts["shape"] == nil || parts["data"] == nil {
		return vars, nil
	}
	matrix, err := parts.describe()
	vars = slices.DeleteFunc(vars, func(v array.Var) bool {
		return slices.Contains(strings.Fields("format shape data indices indptr row col coords offsets _is_array"), v.Name)
	})
	return append(vars, matrix), err
}

// sparseParts are the arrays that scipy.sparse.save_npz writes.
type sparseParts map[string]*stream

func (p sparseParts) describe() (array.Var, error) {
	if err := p["format"].check(); err != nil {
		return array.Var{}, err
	}
	format, err := p["format"].strings()
	if err != nil {
		return array.Var{}, err
	}
	numbers, err := p.numbers("shape")
	if err != nil {
		return array.Var{}, err
	}
	const maxSide = 1 << 30
	shape := numbers[0]
	if len(format) != 1 || len(shape) != 2 || !(shape[0] >= 0 && shape[1] >= 0) {
		return array.Var{}, errors.New("the sparse array is not a matrix with two dimensions")
	}
	rows, cols := int(min(shape[0], maxSide)), int(min(shape[1], maxSide))
	if err := array.CheckSparse(rows, cols, p["data"].count()); err != nil {
		return array.Var{}, err
	}
	return array.Var{Rows: rows, Cols: cols, Sparse: func() (array.Sparse, error) {
		switch format[0] {
		case "csr", "csc", "bsr":
			return p.compressed(rows, cols, format[0] == "csc")
		case "coo":
			return p.coordinates(rows, cols)
		case "dia":
			return p.diagonals(rows, cols)
		}
		return array.Sparse{}, fmt.Errorf("the sparse format %s is unknown; save A.tocsr() instead", note.Quote(format[0]))
	}}, nil
}

// numbers reads the named parts, each flattened row by row.
func (p sparseParts) numbers(names ...string) ([][]float64, error) {
	all := make([][]float64, len(names))
	for i, name := range names {
		s := p[name]
		if s == nil || s.Kind == 'U' || s.Kind == 'S' || s.byColumn && len(s.shape) > 2 {
			return nil, fmt.Errorf("the sparse matrix has no usable %q array; save A.tocsr() instead", name)
		}
		if err := s.check(); err != nil {
			return nil, err
		}
		rows, cols := s.count(), 1
		if len(s.shape) == 2 {
			rows, cols = s.shape[0], s.shape[1]
		}
		if err := array.CheckSparse(0, 0, s.count()); err != nil {
			return nil, err
		}
		err := s.values(func(r io.Reader) error {
			m, err := s.ReadMatrix(r, rows, cols, s.byColumn)
			all[i] = m.Data
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// compressed reads compressed rows or columns, whose entries may be blocks.
func (p sparseParts) compressed(rows, cols int, byColumn bool) (array.Sparse, error) {
	parts, err := p.numbers("indptr", "indices", "data")
	if err != nil {
		return array.Sparse{}, err
	}
	pointers, js, values := parts[0], parts[1], parts[2]
	height, width, lines := 1, 1, rows
	if shape := p["data"].shape; len(shape) == 3 && len(values) > 0 {
		height, width = shape[1], shape[2]
	}
	if byColumn {
		lines = cols
	}
	is, err := array.Expand(pointers, lines/height, min(len(js), len(values)/(height*width)))
	if err != nil {
		return array.Sparse{}, err
	}
	js, values = js[:len(is)], values[:len(is)*height*width]
	if block := height * width; block > 1 {
		blockRows, blockCols := is, js
		is, js = make([]float64, len(values)), make([]float64, len(values))
		for k := range values {
			is[k] = blockRows[k/block]*float64(height) + float64(k%block/width)
			js[k] = blockCols[k/block]*float64(width) + float64(k%width)
		}
	}
	if byColumn {
		is, js = js, is
	}
	return array.FromTriplets(rows, cols, is, js, values, 0)
}

func (p sparseParts) coordinates(rows, cols int) (array.Sparse, error) {
	if p["coords"] != nil {
		parts, err := p.numbers("coords", "data")
		if err != nil {
			return array.Sparse{}, err
		}
		half := len(parts[0]) / 2
		return array.FromTriplets(rows, cols, parts[0][:half], parts[0][half:], parts[1], 0)
	}
	parts, err := p.numbers("row", "col", "data")
	if err != nil {
		return array.Sparse{}, err
	}
	return array.FromTriplets(rows, cols, parts[0], parts[1], parts[2], 0)
}

// diagonals reads a matrix whose entry (j − offsets[d], j) is data[d, j].
func (p sparseParts) diagonals(rows, cols int) (array.Sparse, error) {
	parts, err := p.numbers("offsets", "data")
	if err != nil {
		return array.Sparse{}, err
	}
	offsets, shape := parts[0], p["data"].shape
	if len(shape) != 2 || shape[0] != len(offsets) {
		return array.Sparse{}, errors.New("the sparse matrix has different numbers of offsets and diagonals")
	}
	s := array.Sparse{Rows: rows, Cols: cols}
	for k, v := range parts[1] {
		j := k % shape[1]
		if i := float64(j) - offsets[k/shape[1]]; j < cols && array.IsIndex(i, rows) {
			s.Entries = append(s.Entries, model.Edge{S: int32(i), T: int32(j), W: v})
		}
	}
	return s, nil
}
