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
	models     map[string]card
	used       bool   // by an X card
	openIfs    []card // while its cards are collected

	size     int // cards once expanded; 0 until measured
	visiting bool
}

// maxExpansion bounds the cards that subcircuits add, since a few lines that
// each use the last one twice can stand for billions.
const maxExpansion = model.MaxNodes

func newSubcircuit(heading card, outer *subcircuit) *subcircuit {
	return &subcircuit{heading: heading, outer: outer, inner: map[string]*subcircuit{}, models: map[string]card{}}
}

// groupSubcircuits sorts the cards into definitions, and returns the outermost.
func (c *circuit) groupSubcircuits() (*subcircuit, error) {
	top := newSubcircuit(card{}, nil)
	open := top
	for _, card := range c.cards {
		if card.fields[0][0] != '.' {
			open.cards = append(open.cards, card)
			continue
		}
		keyword := card.keyword()
		if slices.Contains([]string{".if", ".elseif", ".else", ".endif"}, keyword) {
			if err := open.checkConditional(card); err != nil {
				return nil, err
			}
			open.cards = append(open.cards, card)
			continue
		}
		if len(open.openIfs) > 0 && !slices.Contains(harmlessCommands, keyword) {
			return nil, card.errorf("%s is inside an .if block, which may hold only elements; close the block with .endif first", note.Quote(keyword))
		}
		switch keyword {
		case ".subckt", ".macro":
			if len(card.fields) < 2 {
				return nil, card.errorf("the subcircuit has no name")
			}
			sub, name := newSubcircuit(card, open), strings.ToLower(card.fields[1])
			sub.ports, sub.parameters = cutParameters(card.fields[2:])
			if first := open.inner[name]; first != nil {
				c.notes.Warn("%s: the subcircuit %s is defined again; its first definition counts, as in ngspice", card.place(), note.Quote(card.fields[1]))
			} else {
				open.inner[name] = sub
			}
			open = sub
		case ".ends", ".eom":
			open = open.outer
			if open == nil {
				return nil, card.errorf("%s closes no subcircuit", keyword)
			}
		default:
			c.command(card, open)
		}
	}
	if open != top {
		return nil, open.heading.errorf("the subcircuit %s has no .ends", note.Quote(open.heading.fields[1]))
	}
	if len(top.openIfs) > 0 {
		return nil, top.openIfs[0].errorf(".if has no .endif")
	}
	return top, nil
}

// root returns what is to be expanded: the netlist or, if that has no cards of
// its own, as extraction tools write it, the one subcircuit that no other uses.
func (s *subcircuit) root() (*subcircuit, error) {
	if len(s.cards) > 0 || len(s.inner) == 0 {
		return s, nil
	}
	s.markUsed()
	var unused []string
	root := s
	for _, sub := range s.inner {
		if !sub.used {
			unused, root = append(unused, note.Quote(sub.heading.fields[1])), sub
		}
	}
	if len(unused) > 1 {
		slices.Sort(unused)
		return nil, fmt.Errorf("nothing uses the subcircuits %s; add an X card for the one to read", note.Some(unused))
	}
	return root, nil
}

func (s *subcircuit) markUsed() {
	for _, c := range s.cards {
		if c.device() != 'x' {
			continue
		}
		if sub, _, err := s.called(c); err == nil { // an error counts only if the card is expanded
			sub.used = true
		}
	}
	for _, sub := range s.inner {
		sub.markUsed()
	}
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
	for _, c := range s.cards {
		if c.device() != 'x' {
			continue
		}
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
