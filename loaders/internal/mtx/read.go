// Package mtx reads and writes NIST's Matrix Market exchange format.
package mtx

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// The format has no place for names or ground, so they are kept in comments.
const (
	banner        = "%%MatrixMarket"
	nameComment   = "% node "
	groundComment = "% the last node is ground"
)

// Is reports whether s starts with the format's banner.
func Is(s string) bool {
	s = strings.TrimLeft(s[:min(len(s), 256)], "% \t\r\n")
	return strings.HasPrefix(strings.ToLower(s), "matrixmarket")
}

type header struct {
	dense, pattern      bool
	mirror              float64 // what an entry is multiplied by across the diagonal; 0 if general
	rows, cols, entries int
	info                model.NodeInfo
	ohms                bool // whether a comment speaks of resistance
}

// Read returns the matrix in a file, and what its comments say of the nodes.
func Read(ctx context.Context, s string, notes *note.List) (array.Var, model.NodeInfo, error) {
	lines := text.NewLines(ctx, s)
	var h header
	if err := h.readBanner(lines); err != nil {
		return array.Var{}, h.info, err
	}
	if err := h.readSize(lines); err != nil {
		return array.Var{}, h.info, err
	}
	if h.ohms && !h.dense {
		notes.Warn("a comment speaks of resistance, but a matrix's entries are taken as conductances")
	}
	v := array.Var{Rows: h.rows, Cols: h.cols}
	if h.dense {
		v.Dense = func() (model.Matrix, error) { return h.readDense(lines) }
	} else {
		v.Sparse = func() (array.Sparse, error) { return h.readSparse(lines) }
	}
	return v, h.info, nil
}

func (h *header) readBanner(lines *text.Lines) error {
	lines.NextData(0)
	words := strings.Fields(strings.ToLower(strings.TrimLeft(lines.Line, "%")))
	if len(words) == 4 {
		words = append(words, "general")
	}
	if len(words) < 5 || words[0] != "matrixmarket" {
		return lines.Errorf("a Matrix Market file starts like %q, not %s", banner+" matrix coordinate real symmetric", note.Quote(lines.Line))
	}
	for i, known := range [][]string{
		{"matrix"}, {"coordinate", "array"},
		{"real", "double", "integer", "unsigned-integer", "pattern", "complex"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	} {
		if !slices.Contains(known, words[i+1]) {
			return lines.Errorf("the banner has %s where it should have one of %s", note.Quote(words[i+1]), note.Some(known))
		}
	}
	h.dense, h.pattern = words[2] == "array", words[3] == "pattern"
	h.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
	switch {
	case words[3] == "complex":
		return array.Complex("their real parts or magnitudes")
	case h.dense && h.pattern:
		return lines.Errorf("an array cannot be a pattern")
	}
	return nil
}

func (h *header) readSize(lines *text.Lines) error {
	for {
		if !lines.NextData(0) {
			return errors.New("the file ends before the line that gives the matrix's size")
		}
		if lines.Line[0] != '%' {
			break
		}
		h.readComment(lines.Line)
	}
	sizes, want := []*int{&h.rows, &h.cols, &h.entries}, "rows columns entries"
	if h.dense {
		sizes, want = sizes[:2], "rows columns"
	}
	fields := strings.Fields(lines.Line)
	for i, size := range sizes {
		ok := len(fields) == len(sizes)
		if ok {
			*size, ok = text.Whole(fields[i])
		}
		if !ok {
			return lines.Errorf("the size must be %q, not %s", want, note.Quote(lines.Line))
		}
	}
	err := array.CheckSparse(h.rows, h.cols, h.entries)
	if h.dense {
		err, h.entries = array.CheckDense(h.rows, h.cols), h.rows*h.cols
		if h.mirror != 0 {
			h.entries = h.rows * (h.rows + int(h.mirror)) / 2
		}
	}
	switch {
	case err != nil:
		return lines.Errorf("%w", err)
	case h.mirror != 0 && h.rows != h.cols:
		return lines.Errorf("a symmetric matrix must be square, not %d × %d", h.rows, h.cols)
	case 2*h.entries > len(lines.Rest)+1:
		return lines.Errorf("the header promises %d entries, more than the file holds", h.entries)
	}
	if len(h.info.Names) != h.rows {
		h.info.Names = nil
	}
	if h.dense {
		return array.ReserveDense(h.rows, h.cols)
	}
	return array.ReserveSparse(h.entries)
}

func (h *header) readComment(line string) {
	h.info.Ground = h.info.Ground || line == groundComment
	if quoted, ok := strings.CutPrefix(line, nameComment+strconv.Itoa(len(h.info.Names)+1)+" "); ok {
		if name, err := strconv.Unquote(quoted); err == nil {
			h.info.Names = append(h.info.Names, strings.Clone(name))
		}
	} else if said := strings.ToLower(line); strings.Contains(said, "resistance") || strings.Contains(said, "ohms") {
		h.ohms = true
	}
}

func (h *header) readSparse(lines *text.Lines) (array.Sparse, error) {
	s := array.Sparse{Rows: h.rows, Cols: h.cols, Symmetric: h.mirror > 0, Entries: make([]model.Edge, 0, h.entries)}
	width, want := 3, "row column value"
	if h.pattern {
		width, want = 2, "row column"
	}
	var fields []string
	count := 0
	for ; lines.NextData('%'); count++ {
		fields = text.Fields(fields, lines.Line)
		if len(fields) != width {
			return s, lines.Errorf("an entry must be %q, not %s", want, note.Quote(lines.Line))
		}
		i, iOK := text.Whole(fields[0])
		j, jOK := text.Whole(fields[1])
		if !iOK || !jOK || i < 1 || i > h.rows || j < 1 || j > h.cols {
			return s, lines.Errorf("%s is not a place in a %d × %d matrix, counted from 1", note.Quote(fields[0]+" "+fields[1]), h.rows, h.cols)
		}
		e := model.Edge{S: int32(i - 1), T: int32(j - 1), W: 1}
		if !h.pattern {
			var ok bool
			e.W, ok = text.Float(fields[2])
			if !ok {
				return s, lines.Errorf("%s is not a number", note.Quote(fields[2]))
			}
		}
		s.Entries = append(s.Entries, e)
		if h.mirror < 0 && i != j {
			s.Entries = append(s.Entries, model.Edge{S: e.T, T: e.S, W: -e.W})
		}
	}
	return s, h.checkCount(count)
}

// readDense reads values column by column: of a symmetric matrix only those
// from the diagonal down, and of a skew-symmetric one only those below it.
func (h *header) readDense(lines *text.Lines) (model.Matrix, error) {
	m := model.NewMatrix(h.rows, h.cols)
	top := func(j int) int {
		if h.mirror == 0 {
			return 0
		}
		return j + int(1-h.mirror)/2
	}
	i, j, count := top(0), 0, 0
	for lines.NextData('%') {
		for field := range strings.FieldsSeq(lines.Line) {
			v, ok := text.Float(field)
			if !ok {
				return m, lines.Errorf("%s is not a number", note.Quote(field))
			}
			count++
			if count > h.entries {
				continue
			}
			m.Row(i)[j] = v
			if h.mirror != 0 {
				m.Row(j)[i] = h.mirror * v
			}
			i++
			if i == h.rows {
				j++
				i = top(j)
			}
		}
	}
	return m, h.checkCount(count)
}

func (h *header) checkCount(count int) error {
	if count != h.entries {
		return fmt.Errorf("the header promises %s, but the file holds %d", note.Count(h.entries, "entry"), count)
	}
	return nil
}
