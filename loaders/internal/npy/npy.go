// Package npy reads and writes NumPy's .npy and .npz files, and the sparse
// matrices that SciPy keeps in them. It moves values straight between the file
// and their final place, which general libraries do not, and it never unpickles.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// The header is a Python dictionary with three keys.
var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([a-zA-Z?])(\d{0,8})[^'"]*['"])`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// A stream is one .npy file, on its own or inside an archive.
type stream struct {
	open func() (io.Reader, error)
	size int64

	array.Type // Kind is 0 for records
	byColumn   bool
	shape      []int
	start      int64 // of the values
}

// Read describes the array in an .npy file.
func Read(r io.ReaderAt, size int64) array.Var {
	s := &stream{size: size, open: func() (io.Reader, error) { return io.NewSectionReader(r, 0, size), nil }}
	return s.describe("")
}

func (s *stream) describe(name string) array.Var {
	v := array.Var{Name: name, Rows: 1, Cols: 1}
	v.Unusable = s.readHeader()
	if v.Unusable != nil {
		return array.Var{Name: name, Unusable: v.Unusable}
	}
	shape := s.shape
	if len(shape) > 0 {
		v.Rows = shape[0]
	}
	if len(shape) > 1 {
		v.Cols = shape[1]
	}
	v.Unusable = s.check()
	if v.Unusable == nil && len(shape) > 2 {
		v.Unusable = array.TooManyDimensions(shape, "X.reshape(len(X), -1)")
	}
	switch {
	case v.Unusable != nil:
	case s.Kind == 'U' || s.Kind == 'S':
		v.Text = s.strings
	default:
		v.Dense = func() (m model.Matrix, err error) {
			if err := array.CheckDense(v.Rows, v.Cols); err != nil {
				return m, err
			}
			err = s.values(func(r io.Reader) error {
				m, err = s.ReadMatrix(r, v.Rows, v.Cols, s.byColumn)
				return err
			})
			return m, err
		}
	}
	return v
}

func (s *stream) readHeader() error {
	const maxHeaderSize = 1 << 20
	r, err := s.open()
	if err != nil {
		return err
	}
	start := make([]byte, 12)
	if err := array.Fill(r, start[:10]); err != nil || !bytes.HasPrefix(start, []byte(Magic)) {
		return errors.New("this is not a NumPy array: it lacks the .npy header")
	}
	switch s.start = 10; start[6] {
	case 1:
	case 2, 3:
		s.start, err = 12, array.Fill(r, start[10:])
	default:
		return fmt.Errorf("version %d of the .npy format is unknown", start[6])
	}
	length := int64(binary.LittleEndian.Uint32(start[8:]))
	s.start += length
	if err != nil || s.start > s.size || length > maxHeaderSize {
		return array.ErrShort
	}
	header := make([]byte, length)
	if err := array.Fill(r, header); err != nil {
		return err
	}
	return s.parseHeader(string(header))
}

func (s *stream) parseHeader(header string) error {
	descr, order, shape := descrKey.FindStringSubmatch(header), orderKey.FindStringSubmatch(header), shapeKey.FindStringSubmatch(header)
	if descr == nil || order == nil || shape == nil {
		return fmt.Errorf("the .npy header %s is damaged", note.Quote(header))
	}
	s.BigEndian, s.byColumn = descr[1] == ">", order[1] == "True"
	s.Size, _ = strconv.Atoi(descr[3]) // objects have no size
	if descr[2] != "" {
		s.Kind = descr[2][0]
	}
	switch s.Kind {
	case 'b', '?':
		s.Kind, s.Size = 'u', 1
	case 'U':
		s.Size *= 4
	}
	for size := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := text.Whole(size)
		s.shape = append(s.shape, n)
	}
	return nil
}

// check refuses types that hold neither real numbers nor text, and shapes that
// the file is too small for.
func (s *stream) check() error {
	switch s.Kind {
	case 'c':
		return array.Complex("X.real or abs(X)")
	case 'O':
		return errors.New("the array holds pickled Python objects, which are not safe to load; save X.astype(float), or a sparse matrix with scipy.sparse.save_npz")
	case 0, 'V':
		return errors.New("the array holds records; save numpy.lib.recfunctions.structured_to_unstructured(X) instead")
	}
	if isText := s.Kind == 'U' || s.Kind == 'S'; !isText && (!strings.ContainsRune("fiu", rune(s.Kind)) || !s.Valid()) {
		return fmt.Errorf("NumPy's type %c%d cannot be read; save X.astype(float) instead", s.Kind, s.Size)
	}
	promised := float64(max(1, s.Size))
	for _, size := range s.shape {
		promised *= float64(size)
	}
	if promised > float64(s.size-s.start) {
		return array.ErrShort
	}
	return nil
}

func (s *stream) count() int {
	n := 1
	for _, size := range s.shape {
		n *= size
	}
	return n
}

// values lets read take the values, and then reads on to the end, where an
// archive verifies its checksum.
func (s *stream) values(read func(io.Reader) error) error {
	r, err := s.open()
	if err == nil {
		_, err = io.CopyN(io.Discard, r, s.start)
	}
	if err == nil {
		err = read(r)
	}
	if err == nil {
		_, err = io.Copy(io.Discard, r)
	}
	return err
}

func (s *stream) strings() ([]string, error) {
	if err := array.CheckDense(s.count(), s.Size); err != nil {
		return nil, err
	}
	var all []string
	raw := make([]byte, s.Size)
	err := s.values(func(r io.Reader) error {
		for range s.count() {
			if err := array.Fill(r, raw); err != nil {
				return err
			}
			all = append(all, strings.TrimRight(s.decode(raw), "\x00"))
		}
		return nil
	})
	return all, err
}

func (s *stream) decode(raw []byte) string {
	if s.Kind == 'S' {
		return string(raw)
	}
	var b strings.Builder
	for code := range slices.Chunk(raw, 4) {
		if s.BigEndian {
			slices.Reverse(code)
		}
		b.WriteRune(rune(binary.LittleEndian.Uint32(code)))
	}
	return b.String()
}
