package loaders

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/graphml"
	"github.com/sglab/sglab/loaders/internal/mat"
	"github.com/sglab/sglab/loaders/internal/matpower"
	"github.com/sglab/sglab/loaders/internal/metis"
	"github.com/sglab/sglab/loaders/internal/mtx"
	"github.com/sglab/sglab/loaders/internal/npy"
	"github.com/sglab/sglab/loaders/internal/parquet"
	"github.com/sglab/sglab/loaders/internal/rawfile"
	"github.com/sglab/sglab/loaders/internal/source"
	"github.com/sglab/sglab/loaders/internal/spef"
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
	return r.openFile(f, folder{path: r.path, open: r.openIncluded})
}

func (r *reader) openFile(f *source.File, in folder) (content, error) {
	var vars []array.Var
	var err error
	switch head := f.Head(); {
	case f.Size == 0:
		return content{}, errors.New("the file is empty")
	case bytes.HasPrefix(head, []byte(npy.Magic)):
		vars = []array.Var{npy.Read(f, f.Size)}
	case source.IsTar(head):
		members, err := f.TarMembers()
		if err != nil {
			return content{}, err
		}
		return r.openArchive(f, members, in)
	case mat.Is(head):
		vars, err = mat.Read(f, f.Size)
	case mat.IsLevel4(head):
		vars, err = mat.ReadLevel4(f, f.Size)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return r.openZip(f, in)
	case parquet.Is(head):
		columns, err := parquet.Read(r.ctx, f, f.Size, f.MaxUnpacked)
		if err != nil {
			return content{}, err
		}
		return r.fromSeries(columns)
	case rawfile.Is(head):
		return r.fromRawfile(f)
	default:
		if err := unsupported(f, head); err != nil {
			return content{}, err
		}
		return r.openText(f, in)
	}
	if err != nil {
		return content{}, err
	}
	if c, ok, err := r.savedCase(vars); ok {
		return c, err
	}
	return r.fromArrays(r.bounded(f, vars...))
}

// bounded keeps the sparse matrices of f in proportion to it, should they be
// read as measurements. Currents need no bound: they have the voltages' size.
func (r *reader) bounded(f *source.File, vars ...array.Var) arrays {
	for i, v := range vars {
		if v.Sparse != nil && r.voltages == nil {
			vars[i].Sparse = func() (array.Sparse, error) {
				s, err := v.Sparse()
				s.MaxDense = f.MaxUnpacked
				return s, err
			}
		}
	}
	return vars
}

func (r *reader) openText(f *source.File, in folder) (content, error) {
	s, err := r.decode(f)
	if err != nil {
		return content{}, err
	}
	if err := unsupportedText(f, s); err != nil {
		return content{}, err
	}
	switch {
	case spef.Is(s) || f.Ext == ".spef":
		return r.networkOnly(spef.Read(r.ctx, s, &r.notes))
	case matpower.Is(s, f.Ext == ".m"):
		grid, err := matpower.Parse(r.ctx, s, &r.notes)
		if err != nil {
			return content{}, err
		}
		return r.networkOnly(grid.Network(r.Var, &r.notes))
	case mtx.Is(s) || f.Ext == ".mtx":
		v, info, err := mtx.Read(r.ctx, s, &r.notes)
		if err != nil {
			return content{}, err
		}
		return r.fromArray(arrays{v}, r.bounded(f, v)[0], info)
	case graphml.Is(s) || f.Ext == ".graphml":
		return r.networkOnly(graphml.Read(r.ctx, s, r.Var, &r.notes))
	case hasExtension(f, metisExtensions):
		return r.networkOnly(metis.Read(r.ctx, s, &r.notes))
	case hasExtension(f, spiceExtensions), !hasExtension(f, tableExtensions) && r.As != AsMeasurements && spice.Is(s, &r.notes):
		return r.fromNetlist(s, in)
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

func (r *reader) fromNetlist(s string, in folder) (content, error) {
	netlist, err := spice.Read(r.ctx, s, in.path, func(path string) (string, error) {
		f, err := in.open(path)
		if err != nil {
			return "", err
		}
		defer f.Close()
		return r.decode(f)
	}, &r.notes)
	c, err := r.networkOnly(netlist.Graph, err)
	c.terminals, c.aliases = netlist.Terminals, netlist.Aliases
	return c, err
}

// openIncluded opens a file on the disk that a netlist includes.
func (r *reader) openIncluded(path string) (*source.File, error) {
	if r.stream != nil {
		return nil, errors.New("a netlist that is read from a stream may not open files; put the included cards in it, or read it by its path")
	}
	f, err := source.Open(r.ctx, path)
	if err == nil && !slices.Contains(r.files, path) {
		r.files = append(r.files, path)
	}
	return f, err
}

// networkOnly finishes reading a format that can hold nothing else.
func (r *reader) networkOnly(g model.Graph, err error) (content, error) {
	if err == nil && r.As == AsMeasurements {
		err = errors.New("this is a network, not measurements, so --as measurements, --nodes-in, --currents, --power and --source do not apply to it")
	}
	return content{network: &g}, err
}
