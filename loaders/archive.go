package loaders

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/npy"
	"github.com/sglab/sglab/loaders/internal/source"
)

// A folder is where an input lies, with the files that it may include: the
// disk, or an archive.
type folder struct {
	path     string // of the input
	open     func(path string) (*source.File, error)
	archived bool
}

func (r *reader) openZip(f *source.File, in folder) (content, error) {
	archive, err := zip.NewReader(f, f.Size)
	if err != nil {
		return content{}, fmt.Errorf("the archive is cut short or damaged: %w", err)
	}
	has := func(suffix string) bool {
		return slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, suffix) })
	}
	switch {
	case has("workbook.xml"):
		return r.fromWorkbook(f)
	case has("[Content_Types].xml"), has("META-INF/manifest.xml"), has(".iwa"):
		return content{}, errors.New("this is an office document, but no .xlsx workbook; save a spreadsheet as .xlsx or .csv")
	case has(".npy"), f.Ext == ".npz":
		vars, err := npy.ReadArchive(archive, f.Size)
		if err != nil {
			return content{}, err
		}
		return r.fromArrays(r.bounded(f, vars...))
	}
	return r.openArchive(f, source.ZipMembers(archive), in)
}

// openArchive reads the one usable file among the members of f.
func (r *reader) openArchive(f *source.File, members []source.Member, in folder) (content, error) {
	if in.archived {
		return content{}, errors.New("this is an archive in an archive; unpack the outer one")
	}
	chosen, err := r.chooseMember(members)
	if err != nil {
		return content{}, err
	}
	r.notes.Add("the file %s in the archive is read", note.Quote(chosen.Name))
	inside := folder{path: chosen.Name, archived: true, open: func(name string) (*source.File, error) {
		at := slices.IndexFunc(members, func(m source.Member) bool { return m.Name == filepath.ToSlash(name) })
		if at < 0 {
			return nil, fmt.Errorf("in the archive, the %w", fs.ErrNotExist)
		}
		return f.Extract(members[at])
	}}
	var c content
	member, err := f.Extract(chosen)
	if err == nil {
		c, err = r.openFile(member, inside)
	}
	if err != nil {
		return content{}, fmt.Errorf("%s: %w", note.Quote(chosen.Name), err)
	}
	return c, nil
}

// notData matches the paths of documents, programs, parts of netlists, and what
// operating systems leave in folders.
var notData = regexp.MustCompile(`(?i)(^|/)(\.[^./]|__MACOSX/|(readme|licen[cs]e|copying|citation|changelog|notes?\.|thumbs\.db|desktop\.ini)[^/]*$)` +
	`|\.(md|rst|pdf|html?|docx?|png|jpe?g|gif|svg|py|ipynb|sh|json|ya?ml|bib|log|inc|lib|mod)$`)

func (r *reader) chooseMember(members []source.Member) (source.Member, error) {
	var usable, named, main []source.Member
	var names []string
	for _, m := range members {
		folder, file := path.Split(m.Name)
		if r.Var == m.Name || r.Var == file {
			named = append(named, m)
		}
		if notData.MatchString(m.Name) {
			continue
		}
		usable, names = append(usable, m), append(names, note.Quote(m.Name))
		if file == path.Base(folder)+".mtx" { // SuiteSparse keeps right-hand sides and coordinates beside it
			main = append(main, m)
		}
	}
	switch {
	case len(named) == 1:
		r.Var = ""
		return named[0], nil
	case len(usable) == 1:
		return usable[0], nil
	case len(main) == 1:
		return main[0], nil
	case len(usable) == 0:
		return source.Member{}, errors.New("the archive holds no file that could be data")
	}
	return source.Member{}, fmt.Errorf("several files in the archive could be the data: %s; choose one with --var NAME, or unpack it", note.Some(names))
}
