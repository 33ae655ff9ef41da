package spice

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// A subcircuit is a .subckt definition, or the netlist itself.
type subcircuit struct {
	heading    card
	ports      []string
	parameters []string // the defaults, and the fields of .param cards
	cards      []card
	outer      *subcircuit
	inner      map[string]*subcircuit

	size     int // cards once expanded; 0 until measured
	visiting bool
}

// maxExpansion bounds the cards that subcircuits add, since a few lines that
// each use the last one twice can stand for billions.
const maxExpansion = model.MaxNodes

// groupSubcircuits sorts the cards into definitions, and returns the outermost.
func (d *deck) groupSubcircuits(global map[string]bool) (*subcircuit, error) {
	top := &subcircuit{inner: map[string]*subcircuit{}}
	open := top
	for _, c := range d.cards {
		if c.fields[0][0] != '.' {
			open.cards = append(open.cards, c)
			continue
		}
		switch keyword := c.keyword(); keyword {
		case ".subckt", ".macro":
			if len(c.fields) < 2 {
				return nil, c.errorf("the subcircuit has no name")
			}
			sub := &subcircuit{heading: c, outer: open, inner: map[string]*subcircuit{}}
			sub.ports, sub.parameters = cutParameters(c.fields[2:])
			open.inner[strings.ToLower(c.fields[1])], open = sub, sub
		case ".ends", ".eom":
			open = open.outer
			if open == nil {
				return nil, c.errorf("%s closes no subcircuit", keyword)
			}
		case ".param":
			open.parameters = append(open.parameters, c.fields[1:]...)
		case ".global":
			for _, node := range c.fields[1:] {
				global[strings.ToLower(node)] = true
			}
		case ".connect":
			c.fields[0] = "V"
			open.cards = append(open.cards, c)
		case ".if":
			return nil, c.errorf("conditional netlists (.if) are not read; keep only the branch that applies")
		}
	}
	if open != top {
		return nil, open.heading.errorf("the subcircuit %s has no .ends", note.Quote(open.heading.fields[1]))
	}
	if len(top.cards) == 0 && len(top.inner) == 1 { // as extraction tools write it
		for _, only := range top.inner {
			d.notes.Add("nothing uses the subcircuit %s, so it is read as the network", note.Quote(only.heading.fields[1]))
			only.parameters, top = append(top.parameters, only.parameters...), only
		}
	}
	err := top.expandedSize(len(d.cards)+maxExpansion, 0)
	return top, err
}

// cutParameters splits fields where the parameters start.
func cutParameters(fields []string) (plain, parameters []string) {
	at := slices.IndexFunc(fields, func(field string) bool { return strings.Contains(field, "=") || strings.EqualFold(field, "params:") })
	if at < 0 {
		return fields, nil
	}
	return fields[:at:at], slices.Clone(fields[at:])
}

// called returns the subcircuit that an X card names, and the card's nodes.
func (s *subcircuit) called(c card) (*subcircuit, []string, error) {
	nodes, _ := cutParameters(c.fields[1:])
	if len(nodes) == 0 {
		return nil, nil, c.errorf("%s names no subcircuit", note.Quote(c.fields[0]))
	}
	name := nodes[len(nodes)-1]
	nodes = slices.DeleteFunc(slices.Clone(nodes[:len(nodes)-1]), func(node string) bool { return node == "/" })
	for ; s != nil; s = s.outer {
		sub := s.inner[strings.ToLower(name)]
		if sub != nil && len(sub.ports) != len(nodes) {
			return nil, nil, c.errorf("%s has %s, but the subcircuit %s has %d", note.Quote(c.fields[0]), note.Count(len(nodes), "node"), note.Quote(name), len(sub.ports))
		} else if sub != nil {
			return sub, nodes, nil
		}
	}
	return nil, nil, c.errorf("the subcircuit %s is not defined", note.Quote(name))
}

// expandedSize counts the cards that s expands to, without expanding it.
func (s *subcircuit) expandedSize(limit, depth int) error {
	if s.visiting || depth > maxNesting {
		return s.heading.errorf("the subcircuit %s contains itself, or is nested too deeply", note.Quote(s.heading.fields[1]))
	}
	if s.size > 0 {
		return nil
	}
	s.visiting, s.size = true, len(s.cards)
	defer func() { s.visiting = false }()
	named := map[string]bool{}
	for _, c := range s.cards {
		if c.device() != 'x' {
			continue
		}
		if named[c.keyword()] { // their inner nodes would merge
			return c.errorf("there is already an instance called %s", note.Quote(c.fields[0]))
		}
		named[c.keyword()] = true
		sub, _, err := s.called(c)
		if err == nil {
			err = sub.expandedSize(limit, depth+1)
		}
		if err != nil {
			return err
		}
		s.size += sub.size
		if s.size > limit {
			return fmt.Errorf("the subcircuits expand past the limit of %d cards", maxExpansion)
		}
	}
	return nil
}
