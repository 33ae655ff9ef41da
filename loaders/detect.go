package loaders

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/graphml"
	"github.com/sglab/sglab/loaders/internal/mat"
	"github.com/sglab/sglab/loaders/internal/metis"
	"github.com/sglab/sglab/loaders/internal/mtx"
	"github.com/sglab/sglab/loaders/internal/npy"
	"github.com/sglab/sglab/loaders/internal/source"
	"github.com/sglab/sglab/loaders/internal/spice"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// The extensions of the text formats that have no signature.
const (
	metisExtensions    = ".graph .mgraph .metis .chaco"
	spiceExtensions    = ".sp .spi .spice .cir .ckt .net .cdl"
	edgeListExtensions = ".edgelist .edges .el .ncol"
	tableExtensions    = ".csv .tsv"
)

func hasExtension(f *source.File, extensions string) bool {
	return slices.Contains(strings.Fields(extensions), f.Ext)
}

func (r *reader) source() (*source.File, error) {
	if r.stream != nil {
		return source.FromReader(r.ctx, r.stream, r.path)
	}
	return source.Open(r.ctx, r.path)
}

// open reads the file in whichever format it has.
func (r *reader) open() (content, error) {
	f, err := r.source()
	if err != nil {
		return content{}, err
	}
	defer f.Close()
	var vars []array.Var
	switch head := f.Head(); {
	case f.Size == 0:
		return content{}, errors.New("the file is empty")
	case bytes.HasPrefix(head, []byte(npy.Magic)):
		vars = []array.Var{npy.Read(f, f.Size)}
	case mat.Is(head):
		vars, err = mat.Read(f, f.Size)
	case mat.IsLevel4(head):
		vars, err = mat.ReadLevel4(f, f.Size)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return r.openZip(f)
	default:
		if err := unsupported(f, head); err != nil {
			return content{}, err
		}
		return r.openText(f)
	}
	if err != nil {
		return content{}, err
	}
	return r.fromArrays(vars)
}

// unsupported returns an error that names the format, if sglab cannot read it.
func unsupported(f *source.File, head []byte) error {
	const tarMagicEnd = 262
	const repacked = "; unpack it, or pack it with gzip"
	for signature, what := range map[string]string{
		"\xd0\xcf\x11\xe0":    "an old or encrypted Excel workbook; save it as .xlsx without a password, or as .csv",
		"\x89HDF\r\n":         "an HDF5 file, like MAT v7.3; save the arrays as .npz, or with save(file, '-v7')",
		"# Created by Octave": "Octave's text format; save it with save('-v7', file)",
		"*Vertices":           "a Pajek network; save it as GraphML or as a list of edges",
		"PAR1\x15":            "a Parquet file; save it as .csv or .npz",
		"BZh91AY":             "packed with bzip2" + repacked,
		"\xfd7zXZ":            "packed with xz" + repacked,
		"\x28\xb5\x2f\xfd":    "packed with zstd" + repacked,
	} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return errors.New("this is " + what)
		}
	}
	switch {
	case len(head) > tarMagicEnd && bytes.HasSuffix(head[:tarMagicEnd], []byte("ustar")):
		return errors.New("this is a tar archive; unpack it, and name one of its files")
	case hasExtension(f, ".npy .npz .xlsx"), f.Ext == ".mat" && (!text.Plausible(head) || bytes.HasPrefix(head, []byte("MATLAB"))):
		return fmt.Errorf("this is not a %s file, or it is damaged: it does not start as one does", f.Ext)
	case !text.Plausible(head):
		return errors.New("this is neither text nor a binary format that sglab reads (.npy, .npz, .mat, .xlsx)")
	}
	return nil
}

func (r *reader) openZip(f *source.File) (content, error) {
	archive, err := zip.NewReader(f, f.Size)
	if err != nil {
		return content{}, fmt.Errorf("the archive is cut short or damaged: %w", err)
	}
	if slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }) {
		return r.fromWorkbook(f)
	}
	vars, err := npy.ReadArchive(archive, f.Size)
	if err != nil {
		return content{}, err
	}
	return r.fromArrays(vars)
}

func (r *reader) openText(f *source.File) (content, error) {
	s, err := r.decode(f)
	if err != nil {
		return content{}, err
	}
	switch {
	case mtx.Is(s) || f.Ext == ".mtx":
		v, info, err := mtx.Read(r.ctx, s, &r.notes)
		if err != nil {
			return content{}, err
		}
		return r.fromArray(arrays{v}, v, info)
	case graphml.Is(s) || f.Ext == ".graphml":
		return r.networkOnly(graphml.Read(r.ctx, s, &r.notes))
	case hasExtension(f, metisExtensions):
		return r.networkOnly(metis.Read(r.ctx, s, &r.notes))
	case hasExtension(f, spiceExtensions), !hasExtension(f, tableExtensions) && r.As != AsMeasurements && spice.Is(s, &r.notes):
		g, terminals, err := spice.Read(r.ctx, s, r.path, r.included, &r.notes)
		c, err := r.networkOnly(g, err)
		c.terminals = terminals
		return c, err
	case hasExtension(f, edgeListExtensions) && r.As == "":
		r.As = AsNetwork
	}
	if !hasExtension(f, tableExtensions+" "+edgeListExtensions) && r.As != AsMeasurements {
		// No table agrees with its first line, and lists each edge at both ends, by chance.
		notes := append(slices.Clone(r.notes), "the file is read as a METIS graph")
		if g, notMETIS := metis.Read(r.ctx, s, &notes); notMETIS == nil {
			r.notes = notes
			return content{network: &g}, nil
		}
	}
	return r.fromText(s)
}

func (r *reader) decode(f *source.File) (string, error) {
	raw, err := f.Bytes()
	if err != nil {
		return "", err
	}
	return text.Decode(raw, &r.notes)
}

// included returns the text of a file that a netlist includes.
func (r *reader) included(path string) (string, error) {
	if r.stream != nil {
		return "", errors.New("a netlist that is read from a stream may not open files; put the included cards in it, or read it by its path")
	}
	f, err := source.Open(r.ctx, path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	if !slices.Contains(r.files, path) {
		r.files = append(r.files, path)
	}
	return r.decode(f)
}

// networkOnly finishes reading a format that can hold nothing else.
func (r *reader) networkOnly(g model.Graph, err error) (content, error) {
	if err == nil && r.As == AsMeasurements {
		err = errors.New("this is a network, not measurements, so --as measurements, --nodes-in and --currents do not apply to it")
	}
	return content{network: &g}, err
}
