// Package spef reads the resistors among a chip's parasitics, in the Standard
// Parasitic Exchange Format of IEEE 1481.
package spef

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

var (
	start = regexp.MustCompile(`\A(\s*(//.*\n|/\*(?s:.*?)\*/))*\s*\*SPEF\s+"`)
	// A hierarchical name may end in /*, so a comment starts only after a space.
	comment = regexp.MustCompile(`(^|\s)(//.*|/\*(?s:.*?)\*/)`)
	index   = regexp.MustCompile(`\*\d+`)
)

// Is reports whether s starts as the format does.
func Is(s string) bool {
	const headSize = 4096
	return start.MatchString(s[:min(len(s), headSize)])
}

type reader struct {
	ohms   float64           // in the file's unit
	mapped map[string]string // the names that *1, *2, … stand for
	nodes  wiring.NameIndex
	edges  []model.Edge
	shorts []model.Edge
	notes  *note.List
}

// Read returns the resistors of all the nets, as they are at DC.
func Read(ctx context.Context, s string, notes *note.List) (model.Graph, error) {
	r := reader{mapped: map[string]string{}, notes: notes}
	if strings.Contains(s, "//") || strings.Contains(s, "/*") {
		s = comment.ReplaceAllStringFunc(s, func(c string) string { return " " + strings.Repeat("\n", strings.Count(c, "\n")) })
	}
	var section string
	var fields []string
	for lines := text.NewLines(ctx, s); lines.NextData(0); {
		fields = text.Fields(fields, lines.Line)
		if first := fields[0]; len(first) > 1 && first[0] == '*' && first[1] >= 'A' {
			section, fields = first, fields[1:]
		}
		if err := r.read(section, fields); err != nil {
			return model.Graph{}, lines.Errorf("%w", err)
		}
	}
	if section != "*END" {
		return model.Graph{}, errors.New("the SPEF file does not end with a net's *END, so it is cut short or has no nets")
	}
	return r.network()
}

func (r *reader) read(section string, fields []string) error {
	switch {
	case len(fields) == 0:
	case section == "*R_UNIT":
		size, _ := text.Float(fields[0])
		r.ohms = size * map[string]float64{"OHM": 1, "KOHM": 1e3}[strings.ToUpper(fields[len(fields)-1])]
	case section == "*NAME_MAP" && len(fields) == 2:
		r.mapped[fields[0]] = fields[1]
	case section == "*R_NET" || section == "*R_PNET":
		r.notes.Warn("reduced nets, which list no resistors, are left out")
	case section == "*RES" || section == "*INDUC":
		return r.addBranch(fields, section == "*INDUC")
	}
	return nil
}

func (r *reader) addBranch(fields []string, inductor bool) (err error) {
	if len(fields) < 4 || len(fields) > 4 && fields[4] != "*SC" {
		return errors.New("a resistor or inductor must be a number, two nodes and a value, on a line of its own")
	}
	value := fields[3]
	if corners := strings.Split(value, ":"); len(corners) == 3 {
		r.notes.Add("of the best, typical and worst values, the typical ones are read")
		value = corners[1]
	}
	size, ok := text.Float(value)
	e := model.Edge{S: r.node(fields[1]), T: r.node(fields[2])}
	switch {
	case !ok:
		return fmt.Errorf("%s is not a number", note.Quote(value))
	case !(r.ohms > 0):
		return errors.New("no *R_UNIT in OHM or KOHM comes before the resistors")
	case inductor || size == 0:
		r.shorts = append(r.shorts, e)
		return nil
	}
	e.W, err = wiring.Conductance(size*r.ohms, true)
	r.edges = append(r.edges, e)
	return err
}

func (r *reader) node(name string) int32 {
	if strings.Contains(name, "*") {
		name = index.ReplaceAllStringFunc(name, func(number string) string { return cmp.Or(r.mapped[number], number) })
	}
	return r.nodes.Number(name)
}

func (r *reader) network() (model.Graph, error) {
	r.notes.Add("the resistors of the SPEF file are read, and its capacitors are open")
	if len(r.shorts) > 0 {
		r.notes.Add("inductors and resistors of 0 ohms are shorts: the ends of %d are merged", len(r.shorts))
	}
	return wiring.FromCircuit(r.nodes.Names, r.edges, r.shorts, r.notes)
}
