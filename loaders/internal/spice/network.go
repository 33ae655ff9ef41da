package spice

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// network merges the ends of shorts, and keeps the nodes that resistors reach.
func (c *circuit) network() (Netlist, error) {
	if len(c.resistors) == 0 {
		return Netlist{}, errors.New("the netlist has no resistors, or only in subcircuits that no X card uses")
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
	for node := range c.names {
		if root := sets.Find(int32(node)); root != earth && number[root] == unnumbered {
			number[root], names = int32(len(names)), append(names, c.name(node))
		}
	}
	grounded := number[earth] == unnumbered
	if grounded {
		name := c.name(ground)
		number[earth], names = int32(len(names)), append(names, name)
		c.notes.Add("ground is the last node, %s", note.Quote(name))
	}
	var n Netlist
	driven := make([]bool, len(c.names))
	for _, key := range c.driven {
		node := c.numbers[key] // ground, if only sources reach it
		if root := sets.Find(node); root != earth && number[root] >= 0 && !driven[node] {
			driven[node], n.Terminals = true, append(n.Terminals, c.name(int(node)))
		}
	}
	for node, name := range c.names {
		if i := number[sets.Find(int32(node))]; i >= 0 && names[i] != cmp.Or(c.renamed[name], name) {
			if n.Aliases == nil {
				n.Aliases = map[string]string{}
			}
			n.Aliases[c.name(node)] = names[i]
		}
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
	var err error
	n.Graph, err = wiring.FromNamed(names, grounded, edges, c.notes)
	return n, err
}

// name returns a node's name, as a copy that lets the file's text be freed.
func (c *circuit) name(node int) string {
	return cmp.Or(c.renamed[c.names[node]], strings.Clone(c.names[node]))
}
