package loaders

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/source"
	"github.com/sglab/sglab/loaders/internal/table"
)

func (r *reader) fromWorkbook(f *source.File) (content, error) {
	book, err := table.OpenWorkbook(f, f.Size)
	if err != nil {
		return content{}, err
	}
	sheets := book.Sheets()
	main, currents := r.wanted(func(name string) bool { return slices.Contains(sheets, name) })
	if main == "" && r.As != AsNetwork {
		main, currents = r.sheetsOfQuantities(sheets)
	}
	if main == "" {
		return r.onlySheet(book)
	}
	c, err := r.fromSheet(book, main)
	if err != nil || currents == "" || c.signals == nil {
		return c, err
	}
	return c, r.takeCurrents(c.signals, "sheet "+note.Quote(currents), func(second *reader) (content, error) { return second.fromSheet(book, currents) })
}

// sheetsOfQuantities returns the sheets that are called "Voltages" and "Currents" or
// the like, if there is one of each.
func (r *reader) sheetsOfQuantities(sheets []string) (voltages, currents string) {
	named := map[table.Role][]string{}
	for _, name := range sheets {
		role := table.QuantityOf(name)
		named[role] = append(named[role], name)
	}
	switch {
	case len(named[table.Voltage]) != 1 || len(named[table.Current]) != 1 || r.voltages != nil:
		return "", ""
	case r.Currents != "" || r.Power != "":
		return named[table.Voltage][0], ""
	}
	return named[table.Voltage][0], named[table.Current][0]
}

func (r *reader) fromSheet(book table.Workbook, name string) (content, error) {
	sheets := book.Sheets()
	at := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, name) })
	if at < 0 {
		return content{}, fmt.Errorf("there is no sheet %s; --var takes one of %s", note.Quote(name), quoted(sheets))
	}
	if len(sheets) > 1 {
		r.notes.Add("the sheet %s is read", note.Quote(sheets[at]))
	}
	o := r.tableOptions()
	o.Var = "" // it names sheets
	t, err := book.Parse(r.ctx, sheets[at], o, &r.notes)
	var c content
	if err == nil {
		c, err = r.fromTable(t)
	}
	if err != nil {
		err = fmt.Errorf("sheet %s: %w", note.Quote(sheets[at]), err)
	}
	return c, err
}

// onlySheet reads the one sheet that has a table. A sheet whose table has a
// mistake counts too, so that another is never taken in its place.
func (r *reader) onlySheet(book table.Workbook) (c content, err error) {
	var tables []string
	err = table.ErrNoData
	before := r.notes
	for _, name := range book.Sheets() {
		attempt := *r
		attempt.notes = slices.Clone(before)
		found, failure := attempt.fromSheet(book, name)
		if !errors.Is(failure, table.ErrNoData) {
			tables, c, err, r.notes, r.preview = append(tables, name), found, failure, attempt.notes, attempt.preview
		}
	}
	if len(tables) > 1 {
		return content{}, fmt.Errorf("several sheets hold tables: %s; choose one with --var NAME, or voltages and currents with --var NAME,NAME", quoted(tables))
	}
	return c, err
}

func quoted(names []string) string {
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = note.Quote(name)
	}
	return note.Some(all)
}
