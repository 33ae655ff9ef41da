package spice

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// A Netlist is a network, and what else its cards say of the nodes.
type Netlist struct {
	Graph     model.Graph
	Terminals []string          // where sources attach, other than ground; they may be aliases
	Aliases   map[string]string // each name that a short merged away, and the node that it became
}

// Read returns the network in the netlist s, which came from path. Load gives
// the text of a file that it includes.
func Read(ctx context.Context, s, path string, load func(path string) (string, error), notes *note.List) (Netlist, error) {
	d := deck{ctx: ctx, load: load, notes: notes, renamed: map[string]string{}}
	if err := d.read(s, path, "", 0); err != nil {
		return Netlist{}, err
	}
	c := circuit{deck: &d, global: map[string]bool{}, names: []string{"0"}, numbers: map[string]int32{}}
	if err := c.flatten(); err != nil {
		return Netlist{}, err
	}
	return c.network()
}

func (c *circuit) flatten() error {
	top, err := c.groupSubcircuits()
	if err != nil {
		return err
	}
	root, err := top.root()
	if err != nil {
		return err
	}
	if err := root.expandedSize(len(c.cards)+maxExpansion, 0); err != nil {
		return err
	}
	constants := &scope{notes: c.notes}
	constants.set("pi", math.Pi)
	at := instance{scope: constants.inner(top), of: root, copies: 1}
	if err := c.readSettings(at); err != nil {
		return err
	}
	constants.set("temper", c.temperature)
	if root != top {
		c.notes.Add("nothing uses the subcircuit %s, so it is read as the network", note.Quote(root.heading.fields[1]))
		at.scope = at.inner(root)
	}
	return c.expand(at)
}

const ground = 0 // its number until the nodes are put in order

// A circuit is a netlist with its subcircuits expanded.
type circuit struct {
	*deck
	settings
	global    map[string]bool
	names     []string         // as first spelt
	numbers   map[string]int32 // by name in lower case
	resistors []model.Edge
	shorts    []model.Edge
	open      int
	driven    []string // the nodes of sources, as keys of numbers
}

// An instance is one use of a subcircuit.
type instance struct {
	*scope
	of     *subcircuit
	prefix string // of its inner nodes, such as "X1.X2."
	ports  map[string]int32
	copies float64 // in parallel, from the multiplier m
}

func (c *circuit) node(name string, at instance) int32 {
	if isGround(name) {
		return ground
	}
	key := strings.ToLower(name)
	if number, ok := at.ports[key]; ok {
		return number
	}
	if at.prefix != "" && !c.global[key] {
		name = at.prefix + name
		key = strings.ToLower(name)
	}
	number, ok := c.numbers[key]
	if !ok {
		number = int32(len(c.names))
		c.numbers[key], c.names = number, append(c.names, name)
	}
	return number
}

// drive records the ends of a source without numbering them, since a source
// has no say in the order or the spelling of the nodes.
func (c *circuit) drive(card card, at instance) {
	for _, name := range card.fields[1:3] {
		if number, ok := at.ports[strings.ToLower(name)]; ok {
			name = c.names[number]
		} else if !c.global[strings.ToLower(name)] {
			name = at.prefix + name
		}
		c.driven = append(c.driven, strings.ToLower(name))
	}
}

// isZero reports whether a voltage source is only a short, as for a via or an ammeter.
func (at instance) isZero(card card) bool {
	return !slices.ContainsFunc(card.fields[3:], func(field string) bool {
		field = strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(field), "dc"), "=")
		if field == "" || strings.HasPrefix(field, "rser=") {
			return false
		}
		volts, err := at.evaluate(field)
		return err != nil || volts != 0
	})
}

func (c *circuit) expand(at instance) error {
	var open branches
	instances := map[string]bool{}
	for _, card := range at.of.cards {
		err := c.ctx.Err()
		switch device := card.device(); {
		case err != nil:
		case device == '.':
			open, err = open.follow(card, at)
		case !open.active():
		case device == 'x' && instances[card.keyword()]: // their inner nodes would merge
			err = card.errorf("there is already an instance called %s", note.Quote(card.fields[0]))
		case device == 'x':
			instances[card.keyword()] = true
			err = c.call(card, at)
		case strings.IndexByte("rvlic", device) < 0:
			err = card.errorf("%s is %s; a netlist may hold only R, V, L, I and C cards and subcircuits of them", note.Quote(card.fields[0]), deviceName(device))
		case len(card.fields) < 3:
			err = card.errorf("%s needs two nodes", note.Quote(card.fields[0]))
		case device == 'r':
			err = c.addResistor(card, at)
		default:
			if device == 'i' || device == 'v' && !at.isZero(card) {
				c.drive(card, at)
			}
			err = c.addShortOrOpen(card, at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func deviceName(letter byte) string {
	const transistor, source, line = "a transistor", "a controlled source", "a transmission line"
	return cmp.Or(map[byte]string{
		'b': "a behavioural source", 'd': "a diode", 'k': "a coupling of inductors", 's': "a switch", 'w': "a switch",
		'e': source, 'f': source, 'g': source, 'h': source, 'j': transistor, 'm': transistor, 'q': transistor, 'z': transistor,
		'o': line, 'p': line, 't': line, 'u': line, 'y': line,
	}[letter], "an unknown device")
}

func (c *circuit) call(card card, at instance) error {
	sub, nodes, err := at.of.called(card)
	if err != nil {
		return err
	}
	name := sub.heading.fields[1]
	inner := instance{scope: at.inner(sub), of: sub, prefix: at.prefix + card.fields[0] + ".", ports: map[string]int32{}, copies: at.copies}
	for i, port := range sub.ports {
		key, node := strings.ToLower(port), c.node(nodes[i], at)
		if _, repeated := inner.ports[key]; !repeated && !c.global[key] {
			inner.ports[key] = node
		} else if node != c.node(port, inner) {
			c.notes.Warn("the port %s of the subcircuit %s is global or repeated, so it does not connect, as in ngspice", note.Quote(port), note.Quote(name))
		}
		if isGround(port) && node != ground {
			c.notes.Warn("inside the subcircuit %s, %s is ground and not a port, as in SPICE", note.Quote(name), port)
		}
	}
	_, given := cutParameters(card.fields[1:])
	if inner.parameters["m"] == nil {
		own := parameters{at: at, card: card, fields: given}
		inner.copies = c.multiply(at, own.get(1, "m"))
		if own.err != nil {
			return own.err
		}
	}
	for _, ignored := range inner.pass(given) {
		c.notes.Warn("the subcircuit %s has no parameter %s, so the value given for it is ignored, as in ngspice", note.Quote(name), note.Quote(ignored))
	}
	err = c.expand(inner)
	if m := inner.parameters["m"]; m != nil && m.passed && !m.known && m.text != "1" {
		c.notes.Warn("the subcircuit %s declares m and does not use it, so m multiplies nothing, as in ngspice", note.Quote(name))
	}
	return err
}

// multiply returns the number of parallel copies of a card that has m of them.
func (c *circuit) multiply(at instance, m float64) float64 {
	if m != 1 && at.copies != 1 {
		c.notes.Warn("a multiplier m inside a subcircuit that has one is multiplied by it; ngspice 39 keeps only the outer one")
	}
	return m * at.copies
}

func (at instance) value(card card, text string) (float64, error) {
	value, err := at.evaluate(text)
	if err != nil {
		return 0, card.errorf("cannot read the value %s of %s: %w", note.Quote(text), note.Quote(card.fields[0]), err)
	}
	return value, nil
}
