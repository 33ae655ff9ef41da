package spice

import "regexp"

var conditionalCard = regexp.MustCompile(`(?i)^(\.(?:else)?if)\b\s*(.*)`)

// checkConditional keeps count of the open .if blocks of s, and refuses a card
// that does not fit them.
func (s *subcircuit) checkConditional(c card) error {
	switch keyword := c.keyword(); {
	case keyword == ".if":
		s.openIfs = append(s.openIfs, c)
	case len(s.openIfs) == 0:
		return c.errorf("%s follows no .if", keyword)
	case keyword == ".endif":
		s.openIfs = s.openIfs[:len(s.openIfs)-1]
	}
	return nil
}

// A branch is the state of one .if block while it is expanded.
type branch struct {
	active  bool // whether its cards count
	settled bool // whether no later branch can
}

// branches are the open .if blocks, the innermost last.
type branches []branch

func (b branches) active() bool { return len(b) == 0 || b[len(b)-1].active }

// follow takes in an .if, .elseif, .else or .endif card.
func (b branches) follow(c card, at instance) (branches, error) {
	switch c.keyword() {
	case ".endif":
		return b[:len(b)-1], nil
	case ".if":
		b = append(b, branch{settled: !b.active()})
	}
	last := &b[len(b)-1]
	last.active = !last.settled
	if last.active && c.keyword() != ".else" {
		condition, err := at.value(c, c.fields[1])
		if err != nil {
			return nil, err
		}
		last.active = condition != 0
	}
	last.settled = last.settled || last.active
	return b, nil
}
