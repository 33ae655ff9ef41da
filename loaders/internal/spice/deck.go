package spice

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// A deck collects the cards of a netlist and of the files that it includes.
type deck struct {
	ctx      context.Context
	load     func(path string) (string, error)
	included int
	cards    []card
	renamed  map[string]string // the names that sglab replaced in writing the file
	notes    *note.List
}

const (
	maxIncludes     = 1000
	maxIncludeDepth = 16
)

// read adds the cards of a file, or only those of one section of a library.
func (d *deck) read(s, path, section string, depth int) error {
	cards := d.split(s)
	if depth == 0 {
		cards = d.withoutTitle(cards, s)
	}
	hasSections := slices.ContainsFunc(cards, func(c card) bool { return c.keyword() == ".endl" })
	if section != "" {
		within, found := librarySection(cards, section)
		if !found {
			return errNoSection
		}
		cards = within
	}
	d.cards = slices.Grow(d.cards, len(cards))
	closer := "" // of the block that is being skipped
	for i, c := range cards {
		if depth > 0 {
			c.file = path
		}
		if closer == "" && c.fields[0][0] != '.' {
			d.cards = append(d.cards, c)
			continue
		}
		var err error
		switch keyword := c.keyword(); {
		case closer == ".endc" && strings.HasPrefix(keyword, "alter"):
			d.notes.Warn("%s: the .control block changes the circuit, and is not run", c.place())
		case closer != "":
			if keyword == closer {
				closer = ""
			}
		case keyword == ".control":
			closer = ".endc"
		case keyword == ".lib" && hasSections && len(c.fields) == 2:
			d.notes.Add("a section that .lib defines is read only where another .lib names it")
			closer = ".endl"
		case keyword == ".lib" && len(c.fields) > 1:
			err = d.includeLibrary(c, path, depth)
		case keyword == ".end" && depth > 0: // ngspice reads on
		case keyword == ".end" || keyword == ".alter":
			if i+1 < len(cards) {
				d.notes.Warn("the cards after %s on %s are not read", keyword, c.place())
			}
			return nil
		case strings.HasPrefix(keyword, ".inc"):
			err = d.include(c, path, depth)
		default:
			d.cards = append(d.cards, c)
		}
		if err != nil {
			return err
		}
	}
	if closer != "" {
		d.notes.Warn("a block has no %s, so the rest of its file is not read", closer)
	}
	return d.ctx.Err()
}

func (d *deck) withoutTitle(cards []card, s string) []card {
	top := 1 + strings.Count(s[:len(s)-len(strings.TrimLeft(s, " \t\r\n"))], "\n") // the first line that is not empty
	switch {
	case len(cards) == 0 || cards[0].line != top || cards[0].fields[0][0] == '.':
		return cards
	case isCard(cards[0], cards[1:]):
		d.notes.Add("there is no title line: line %d is read as a card", top)
		return cards
	}
	d.notes.Add("line %d is taken as the title: %s", top, note.Quote(strings.Join(cards[0].fields, " ")))
	return cards[1:]
}

var errNoSection = errors.New("no such section")

func librarySection(cards []card, name string) ([]card, bool) {
	start := slices.IndexFunc(cards, func(c card) bool {
		return c.keyword() == ".lib" && len(c.fields) == 2 && strings.EqualFold(c.fields[1], name)
	})
	cards = cards[start+1:]
	end := slices.IndexFunc(cards, func(c card) bool { return c.keyword() == ".endl" })
	return cards[:max(0, end)], start >= 0 && end >= 0
}

func (d *deck) include(c card, from string, depth int) error {
	if err := d.countInclude(c, depth); err != nil {
		return err
	}
	name, path := locate(strings.Join(c.fields[1:], " "), from)
	s, err := d.load(path)
	if err != nil {
		return c.errorf("cannot include %s: %w", note.Quote(name), err)
	}
	d.notes.Add("the file %s is included", note.Quote(name))
	return d.read(s, path, "", depth+1)
}

// includeLibrary goes on without a library that is missing, since most hold
// only the models of transistors. A subcircuit or model that it lacks is an error.
func (d *deck) includeLibrary(c card, from string, depth int) error {
	if err := d.countInclude(c, depth); err != nil {
		return err
	}
	name, path := locate(c.fields[1], from)
	section := strings.Trim(strings.Join(c.fields[2:], " "), `"'`)
	s, err := d.load(path)
	if err != nil {
		d.notes.Warn("%s: the library %s is not read: %v", c.place(), note.Quote(name), err)
		return nil
	}
	d.notes.Add("the library %s is included", note.Quote(name))
	err = d.read(s, path, section, depth+1)
	if errors.Is(err, errNoSection) {
		return c.errorf("the library %s has no section %s", note.Quote(name), note.Quote(section))
	}
	return err
}

func (d *deck) countInclude(c card, depth int) error {
	d.included++
	if depth == maxIncludeDepth || d.included > maxIncludes {
		return c.errorf("files include each other in a circle, or more than %d times", maxIncludes)
	}
	return nil
}

// locate returns the name and the path of a file that the file at from names.
func locate(quoted, from string) (name, path string) {
	name = strings.Trim(quoted, `"'`)
	if filepath.IsAbs(name) {
		return name, name
	}
	return name, filepath.Join(filepath.Dir(from), name)
}
