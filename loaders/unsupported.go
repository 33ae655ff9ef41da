package loaders

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/sglab/sglab/loaders/internal/source"
	"github.com/sglab/sglab/loaders/internal/text"
)

// unsupported returns an error that names the format, if sglab cannot read it.
func unsupported(f *source.File, head []byte) error {
	const repacked = "; unpack it, or pack it with gzip or zip"
	for signature, what := range map[string]string{
		"\xd0\xcf\x11\xe0":               "an old or encrypted Excel workbook; save it as .xlsx without a password, or as .csv",
		"\x89HDF\r\n":                    "an HDF5 file, like MAT v7.3; save the arrays as .npz, or with save(file, '-v7')",
		"# Created by Octave":            "Octave's text format; save it with save('-v7', file)",
		"ARROW1\x00":                     "an Arrow or Feather file; save it as Parquet or .csv",
		"PARE\x15":                       "an encrypted Parquet file; save it without encryption",
		"SQLite format 3":                "an SQLite database; export a table as .csv",
		"TDSm":                           "a LabVIEW TDMS file; export it as .lvm or .csv",
		"T\x00i\x00t\x00l\x00e\x00:\x00": "an LTspice .raw file; in LTspice, export the data as text",
		"BZh91AY":                        "packed with bzip2" + repacked,
		"\xfd7zXZ":                       "packed with xz" + repacked,
		"\x28\xb5\x2f\xfd":               "packed with zstd" + repacked,
		"7z\xbc\xaf":                     "packed with 7-Zip" + repacked,
		"Rar!\x1a":                       "packed with RAR" + repacked,
	} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return errors.New("this is " + what)
		}
	}
	switch {
	case hasExtension(f, ".npy .npz .xlsx .parquet .zip"), f.Ext == ".mat" && (!text.Plausible(head) || bytes.HasPrefix(head, []byte("MATLAB"))):
		return fmt.Errorf("this is not a %s file, or it is damaged: it does not start as one does", f.Ext)
	case !text.Plausible(head):
		return errors.New("this is neither text nor a binary format that sglab reads (.npy, .npz, .mat, .xlsx, .parquet, .raw, .zip, .tar)")
	}
	return nil
}

// otherTextFormats are known by how they start, after any comments, so that
// they are not misread as tables or netlists.
var otherTextFormats = []struct {
	what       string
	extensions string
	start      *regexp.Regexp
}{
	{"a GML graph", ".gml", regexp.MustCompile(`\A(\s*(#|Creator\b|Version\b).*\n)*\s*graph\s*\[`)},
	{"a Graphviz DOT graph", ".dot .gv", regexp.MustCompile(`(?i)\A(\s*((#|//).*\n|/\*(?s:.*?)\*/))*\s*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`)},
	{"a GEXF graph", ".gexf", regexp.MustCompile(`\A\s*(<[?!][^>]*>\s*)*<gexf\b`)},
	{"a Pajek network", ".paj", regexp.MustCompile(`(?i)\A(\s*(%|\*network\b).*\n)*\s*\*vertices([ \t]+\d+)+[ \t\r]*\n`)},
	{"JSON", "", regexp.MustCompile(`\A\s*(\[\s*)?\{\s*"[^"\n]*"\s*:`)},
}

func unsupportedText(f *source.File, s string) error {
	const headSize = 4096
	for _, format := range otherTextFormats {
		if hasExtension(f, format.extensions) || format.start.MatchString(s[:min(len(s), headSize)]) {
			return fmt.Errorf("this is %s, which sglab does not read; save a network as GraphML or as a list of edges, and measurements as .csv", format.what)
		}
	}
	return nil
}
