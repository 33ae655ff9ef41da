package npy

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

// WriteMeasurements writes X and Y as numpy.savez does.
func WriteMeasurements(w io.Writer, m model.Measurements) error {
	a := &archive{zip: zip.NewWriter(w)}
	a.matrix("X", m.X)
	if m.HasCurrents() {
		a.matrix("Y", m.Y)
	}
	return a.finish(m.NodeInfo)
}

// WriteNetwork writes g's adjacency matrix as scipy.sparse.save_npz does.
func WriteNetwork(w io.Writer, g model.Graph) error {
	a := &archive{zip: zip.NewWriter(w)}
	pointers, indices, values := array.Adjacency(g)
	addVector(a, "indices", "<i4", indices)
	addVector(a, "indptr", "<i4", pointers)
	a.scalar("format", "|S3", "csr")
	addVector(a, "shape", "<i4", []int32{int32(g.Nodes), int32(g.Nodes)})
	addVector(a, "data", "<f8", values)
	return a.finish(g.NodeInfo)
}

// An archive is an .npz being written. It keeps its first error.
type archive struct {
	zip *zip.Writer
	err error
}

// add stores an array without compressing it: measured values hardly shrink.
func (a *archive) add(name, descr, shape string, values func(io.Writer) error) {
	if a.err != nil {
		return
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, shape)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n" // values start at a multiple of 64
	start := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header)))
	// A fixed date makes equal contents equal files.
	w, err := a.zip.CreateHeader(&zip.FileHeader{Name: name + ".npy", Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
	if err == nil {
		_, err = w.Write(append(start, header...))
	}
	a.err = err
	if err == nil {
		a.err = values(w)
	}
}

func addVector[T float64 | int32](a *archive, name, descr string, values []T) {
	a.add(name, descr, fmt.Sprintf("%d,", len(values)), func(w io.Writer) error { return array.Write(w, values) })
}

func (a *archive) matrix(name string, m model.Matrix) {
	a.add(name, "<f8", fmt.Sprintf("%d, %d", m.Rows, m.Cols), func(w io.Writer) error { return array.Write(w, m.Data) })
}

func (a *archive) scalar(name, descr, raw string) {
	a.add(name, descr, "", func(w io.Writer) error {
		_, err := io.WriteString(w, raw)
		return err
	})
}

func (a *archive) strings(name string, all []string) {
	width := 1
	for _, s := range all {
		width = max(width, utf8.RuneCountInString(s))
	}
	a.add(name, fmt.Sprintf("<U%d", width), fmt.Sprintf("%d,", len(all)), func(w io.Writer) error {
		padded := make([]rune, width)
		for _, s := range all {
			clear(padded)
			copy(padded, []rune(s))
			if err := array.Write(w, padded); err != nil {
				return err
			}
		}
		return nil
	})
}

// finish adds what is known of the nodes, which NumPy and SciPy pass over.
func (a *archive) finish(info model.NodeInfo) error {
	if info.Names != nil {
		a.strings(array.NamesVar, info.Names)
	}
	if info.Labels != nil {
		a.strings(array.LabelsVar, info.Labels)
	}
	if info.Positions != nil {
		a.matrix(array.PositionsVar, array.Coordinates(info.Positions))
	}
	if info.Ground {
		a.scalar(array.GroundVar, "|b1", "\x01")
	}
	if a.err != nil {
		return a.err
	}
	return a.zip.Close()
}
