package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/lockedfile"

	"github.com/sglab/sglab/internal/support/atomicfile"
)

// A Store is a folder that keeps finished runs from one session to the next, in
// a file for each digest. Programs that share it take turns through a lock, and
// each writes only its own changes, so none undoes another's.
type Store struct{ Folder string }

// Limits on a store. Beyond them the oldest go first, and a pinned run last.
const (
	MaxRecords    = 200 // of one input
	maxFileBytes  = 2 << 20
	maxStoreFiles = 200
	maxStoreBytes = 32 << 20
)

// A Change puts a finished run in a store, or takes it out.
type Change struct {
	Record
	Deleted bool
}

// Load returns the runs that were made from some data, the oldest first. They
// have no number, and their jobs no spec.
func (s Store) Load(digest string) ([]Record, error) {
	if _, err := os.Stat(s.path(digest)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	unlock, err := s.lock()
	if err != nil {
		return nil, err
	}
	defer unlock()
	return s.read(digest)
}

// Apply makes changes, in order.
func (s Store) Apply(changes []Change) error {
	unlock, err := s.lock()
	if err != nil {
		return err
	}
	defer unlock()
	var problems []error
	for len(changes) > 0 {
		digest := changes[0].Digest
		problems = append(problems, s.update(digest, changes))
		changes = slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return c.Digest == digest })
	}
	s.prune()
	return errors.Join(problems...)
}

func (s Store) path(digest string) string { return filepath.Join(s.Folder, "runs-"+digest+".json") }

func (s Store) lock() (unlock func(), err error) {
	if err = os.MkdirAll(s.Folder, 0o700); err == nil {
		unlock, err = lockedfile.MutexAt(filepath.Join(s.Folder, "lock")).Lock()
	}
	if err != nil {
		return nil, fmt.Errorf("runs cannot be kept: %w", err)
	}
	return unlock, nil
}

// errSetAside marks a file that was damaged, and whose place is free again.
var errSetAside = errors.New("set aside")

func (s Store) read(digest string) ([]Record, error) {
	path := s.path(digest)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("earlier runs cannot be read: %w", err)
	}
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	file.Close()
	if err != nil {
		return nil, fmt.Errorf("earlier runs cannot be read: %w", err)
	}
	records, err := decodeRuns(text, digest)
	switch {
	case err == nil:
		return records, nil
	case errors.Is(err, errNewer):
		return nil, fmt.Errorf("runs on this input are not kept: %s %w", path, err)
	}
	aside := path + ".damaged"
	if err := os.Rename(path, aside); err != nil {
		return nil, fmt.Errorf("the file of earlier runs is damaged: %w", err)
	}
	return nil, fmt.Errorf("the file of earlier runs was damaged, and is %w as %s (%w)", errSetAside, aside, err)
}

func (s Store) update(digest string, changes []Change) error {
	records, damage := s.read(digest)
	if damage != nil && !errors.Is(damage, errSetAside) {
		return damage
	}
	for _, c := range changes {
		if c.Digest != digest {
			continue
		}
		i := slices.IndexFunc(records, func(r Record) bool { return r.Repeats(Job{Params: c.Job.Params}) })
		c.Job = Job{Params: c.Job.Params}
		switch {
		case c.Deleted && i >= 0:
			records = slices.Delete(records, i, i+1)
		case c.Deleted:
		case i < 0:
			records = append(records, c.Record)
		default:
			if c.Quality == nil { // another program has scored it
				c.Quality = records[i].Quality
			}
			records[i] = c.Record
		}
	}
	return errors.Join(damage, s.write(digest, records))
}

// write stores as many of the records as the limits allow.
func (s Store) write(digest string, records []Record) error {
	for keep := MaxRecords; ; keep = len(records) * 3 / 4 {
		for len(records) > keep {
			oldest := max(0, slices.IndexFunc(records, func(r Record) bool { return !r.Pinned }))
			records = slices.Delete(records, oldest, oldest+1)
		}
		text, err := encodeRuns(records, digest)
		if err != nil {
			return err
		}
		if len(text) <= maxFileBytes {
			// This is not to be cancelled: it is how the runs outlast the program.
			return atomicfile.Write(context.Background(), s.path(digest), func(w io.Writer) error {
				_, err := w.Write(text)
				return err
			})
		}
	}
}

// prune removes the files that were written longest ago, beyond the limits.
func (s Store) prune() {
	entries, _ := os.ReadDir(s.Folder) // what cannot be listed cannot be removed
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), "runs-") {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var used int64
	for i, file := range files {
		used += min(file.Size(), maxFileBytes)
		if i >= maxStoreFiles || used > maxStoreBytes {
			os.Remove(filepath.Join(s.Folder, file.Name()))
		}
	}
}
