package spice

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// Read returns the network in the netlist s, which came from path, and the names
// of the nodes other than ground where its sources attach. Load gives the text
// of a file that it includes.
func Read(ctx context.Context, s, path string, load func(path string) (string, error), notes *note.List) (g model.Graph, terminals []string, err error) {
	d := deck{ctx: ctx, load: load, notes: notes, renamed: map[string]string{}}
	if err := d.read(s, path, 0); err != nil {
		return model.Graph{}, nil, err
	}
	c := circuit{deck: &d, global: map[string]bool{}, names: []string{"0"}, numbers: map[string]int32{}}
	top, err := d.groupSubcircuits(c.global)
	if err != nil {
		return model.Graph{}, nil, err
	}
	at := instance{scope: &scope{}, copies: 1}
	at.define(top.parameters, at.scope)
	if err := c.expand(top, at); err != nil {
		return model.Graph{}, nil, err
	}
	return c.network()
}

const ground = 0 // its number until the nodes are put in order

// A circuit is a netlist with its subcircuits expanded.
type circuit struct {
	*deck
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
		if field == "" {
			return false
		}
		volts, err := at.evaluate(field, 0)
		return err != nil || volts != 0
	})
}

func (c *circuit) expand(sub *subcircuit, at instance) error {
	for _, card := range sub.cards {
		err := c.ctx.Err()
		switch device := card.device(); {
		case err != nil:
		case device == 'x':
			err = c.call(sub, card, at)
		case strings.IndexByte("rvlic", device) < 0:
			err = card.errorf("%s is %s; a netlist may hold only R, V, L, I and C cards and subcircuits of them", note.Quote(card.fields[0]), deviceName(device))
		case len(card.fields) < 3:
			err = card.errorf("%s needs two nodes", note.Quote(card.fields[0]))
		case device == 'c':
			c.open++
		case device == 'i':
			c.open++
			c.drive(card, at)
		case device == 'r':
			err = c.addResistor(card, at)
		default:
			if device == 'v' && !at.isZero(card) {
				c.drive(card, at)
			}
			c.shorts = append(c.shorts, model.Edge{S: c.node(card.fields[1], at), T: c.node(card.fields[2], at)})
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

func (c *circuit) call(from *subcircuit, card card, at instance) error {
	sub, nodes, err := from.called(card)
	if err != nil {
		return err
	}
	inner := instance{scope: &scope{outer: at.scope}, prefix: at.prefix + card.fields[0] + ".", ports: map[string]int32{}, copies: at.copies}
	for i, port := range sub.ports {
		key, node := strings.ToLower(port), c.node(nodes[i], at)
		inner.ports[key] = node
		if isGround(port) && node != ground {
			c.notes.Add("inside the subcircuit %s, %s is ground and not a port, as in SPICE", note.Quote(sub.heading.fields[1]), port)
		}
	}
	inner.define(sub.parameters, inner.scope)
	_, given := cutParameters(card.fields[1:])
	if inner.parameters["m"] == nil {
		copies, err := at.factor(card, given, "m")
		if err != nil {
			return err
		}
		inner.copies *= copies
	}
	inner.define(given, at.scope)
	return c.expand(sub, inner)
}

// factor returns the value of the card's parameter with the given name, or 1.
func (at instance) factor(card card, parameters []string, name string) (float64, error) {
	if text, ok := lookUp(parameters, name); ok {
		return at.value(card, text)
	}
	return 1, nil
}

func lookUp(parameters []string, names ...string) (string, bool) {
	for _, field := range parameters {
		if name, text, _ := strings.Cut(field, "="); slices.Contains(names, strings.ToLower(name)) {
			return text, true
		}
	}
	return "", false
}

func (at instance) value(card card, text string) (float64, error) {
	value, err := at.evaluate(text, 0)
	if err != nil {
		return 0, card.errorf("cannot read the value %s of %s: %w", note.Quote(text), note.Quote(card.fields[0]), err)
	}
	return value, nil
}

func (c *circuit) addResistor(card card, at instance) error {
	plain, parameters := cutParameters(card.fields[3:])
	text, ok := lookUp(parameters, "r", "resistance")
	if !ok && len(plain) == 0 {
		return card.errorf("the resistor %s has no value", note.Quote(card.fields[0]))
	} else if !ok {
		text, plain = plain[0], plain[1:]
	}
	if len(plain) > 0 { // a model may change the value, and "1,5" or "1 k" is not what it seems
		return card.errorf("the resistor %s has %s after its value; give one plain value in ohms, without a model", note.Quote(card.fields[0]), note.Quote(plain[0]))
	}
	ohms, err := at.value(card, text)
	copies, copiesErr := at.factor(card, parameters, "m")
	scale, scaleErr := at.factor(card, parameters, "scale")
	if err := cmp.Or(err, copiesErr, scaleErr); err != nil {
		return err
	}
	if _, ok := lookUp(parameters, "tc", "tc1", "tc2", "temp", "dtemp"); ok {
		c.notes.Add("temperatures and their coefficients are ignored")
	}
	e := model.Edge{S: c.node(card.fields[1], at), T: c.node(card.fields[2], at)}
	if ohms == 0 {
		c.notes.Add("resistors of 0 ohms are shorts")
		c.shorts = append(c.shorts, e)
		return nil
	}
	if e.W, err = wiring.Conductance(ohms*scale/(copies*at.copies), true); err != nil {
		return card.errorf("%s: %w", note.Quote(card.fields[0]), err)
	}
	c.resistors = append(c.resistors, e)
	return nil
}

// network merges the ends of shorts, and keeps the nodes that resistors reach.
func (c *circuit) network() (model.Graph, []string, error) {
	if len(c.resistors) == 0 {
		return model.Graph{}, nil, errors.New("the netlist has no resistors, or only in subcircuits that no X card uses")
	}
	sets := topology.NewSets(len(c.names))
	for _, short := range c.shorts {
		sets.Join(short.S, short.T)
	}
	listed := len(c.resistors)
	edges := slices.DeleteFunc(c.resistors, func(e model.Edge) bool { return sets.Find(e.S) == sets.Find(e.T) })
	const unused, unnumbered = -2, -1
	number := slices.Repeat([]int32{unused}, len(c.names)) // by the root of a set
	for _, e := range edges {
		number[sets.Find(e.S)], number[sets.Find(e.T)] = unnumbered, unnumbered
	}
	var names []string
	earth := sets.Find(ground)
	for node, name := range c.names {
		if root := sets.Find(int32(node)); root != earth && number[root] == unnumbered {
			number[root], names = int32(len(names)), append(names, cmp.Or(c.renamed[name], strings.Clone(name)))
		}
	}
	var terminals []string
	isTerminal := make([]bool, len(names))
	for _, key := range c.driven {
		if i := number[sets.Find(c.numbers[key])]; i >= 0 && !isTerminal[i] { // an unknown key gives ground, which has no number yet
			isTerminal[i], terminals = true, append(terminals, names[i])
		}
	}
	grounded := number[earth] == unnumbered
	if grounded {
		name := cmp.Or(c.renamed["0"], "0")
		number[earth], names = int32(len(names)), append(names, name)
		c.notes.Add("ground is the last node, %s", note.Quote(name))
	}
	for i, e := range edges { // one direction for all, so that parallel resistors always add
		edges[i] = topology.Between(number[sets.Find(e.S)], number[sets.Find(e.T)], e.W)
	}
	if len(c.shorts) > 0 {
		c.notes.Add("voltage sources and inductors are shorts: the ends of %s are merged", note.Count(len(c.shorts), "card"))
	}
	if c.open > 0 {
		c.notes.Add("current sources and capacitors are open: left out %s", note.Count(c.open, "card"))
	}
	if listed > len(edges) {
		c.notes.Add("left out %s with both ends at one node", note.Count(listed-len(edges), "resistor"))
	}
	g, err := wiring.FromNamed(names, grounded, edges, c.notes)
	return g, terminals, err
}
