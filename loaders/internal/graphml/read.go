// Package graphml reads and writes GraphML, as NetworkX, igraph and Gephi do.
package graphml

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// The names of the attributes that sglab adds.
const (
	groundKey = "last_node_is_ground"
	labelKey  = "class"
)

// Is reports whether s looks like GraphML.
func Is(s string) bool {
	const headSize = 4096
	head := strings.TrimSpace(s[:min(len(s), headSize)])
	return strings.HasPrefix(head, "<") && strings.Contains(head, "<graphml")
}

// An item is a key, a node, an edge or a datum of the graph.
type item struct {
	ID       string `xml:"id,attr"`
	For      string `xml:"for,attr"`
	Name     string `xml:"attr.name,attr"`
	Default  string `xml:"default"`
	Source   string `xml:"source,attr"`
	Target   string `xml:"target,attr"`
	Directed string `xml:"directed,attr"`
	Type     string `xml:"attr.type,attr"`
	Key      string `xml:"key,attr"`
	Text     string `xml:",chardata"`
	Data     []struct {
		Key  string `xml:"key,attr"`
		Text string `xml:",chardata"`
	} `xml:"data"`
	Nested *struct{} `xml:"graph"`
}

type reader struct {
	keys   map[string]item // by owner and name, such as "edge weight"
	index  wiring.NameIndex
	edges  []model.Edge
	info   model.NodeInfo
	graphs int
	nodes  map[int32]item // as declared, which may be after their edges

	weightNames []string       // the attributes that may hold the weights, the preferred first
	weightedBy  map[string]int // how many edges each gave; "" for none
	undirected  bool           // the graph's default
	notes       *note.List
}

// Read returns the network in a GraphML document. Unless weight is empty, it
// names the attribute of the edges that holds their weights.
func Read(ctx context.Context, s, weight string, notes *note.List) (model.Graph, error) {
	r := reader{keys: map[string]item{}, nodes: map[int32]item{}, weightedBy: map[string]int{}, notes: notes}
	r.weightNames = []string{"conductance", "resistance", "weight"}
	if weight != "" {
		r.weightNames = []string{strings.ToLower(weight)}
	}
	d := xml.NewDecoder(strings.NewReader(s))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for ctx.Err() == nil {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return model.Graph{}, err
		}
		if start, ok := token.(xml.StartElement); ok {
			if err := r.read(d, start); err != nil {
				line, _ := d.InputPos()
				return model.Graph{}, fmt.Errorf("line %d: %w", line, err)
			}
		}
	}
	if weight != "" && r.weightedBy[""] == len(r.edges) {
		return model.Graph{}, fmt.Errorf("no edge has the attribute %s that --var names", note.Quote(weight))
	}
	r.noteWeights()
	g, err := wiring.FromList(len(r.index.Names), r.edges, notes)
	r.describeNodes()
	g.NodeInfo = r.info
	return g, err
}

func (r *reader) read(d *xml.Decoder, start xml.StartElement) error {
	kind := start.Name.Local
	if kind == "graph" {
		r.graphs++
		r.undirected = slices.ContainsFunc(start.Attr, func(a xml.Attr) bool { return a.Name.Local == "edgedefault" && a.Value == "undirected" })
	}
	if kind == "graphml" || kind == "graph" && r.graphs == 1 {
		return nil
	}
	var it item
	if err := d.DecodeElement(&it, &start); err != nil {
		return err
	}
	switch {
	case kind == "graph" || kind == "hyperedge" || it.Nested != nil:
		return errors.New("several graphs, nested graphs and hyperedges are not read; save one flat graph")
	case kind == "key":
		// NetworkX declares a name once for each type of value, so one name may have several keys.
		r.keys["#"+it.ID] = it
		r.keys[cmp.Or(it.For, "all")+" "+strings.ToLower(it.Name)] = it
	case kind == "data" && r.keys["#"+it.Key].Name == groundKey:
		r.info.Ground = strings.EqualFold(strings.TrimSpace(it.Text), "true")
	case kind == "node":
		r.nodes[r.index.Number(text.Unescape(it.ID))] = item{Data: it.Data}
	case kind == "edge":
		return r.addEdge(it)
	}
	return nil
}

// own returns the value that an item itself gives the named attribute.
func (r *reader) own(it item, name string) (string, bool) {
	for _, datum := range it.Data {
		if strings.EqualFold(r.keys["#"+datum.Key].Name, name) {
			return datum.Text, true
		}
	}
	return "", false
}

// attribute returns the first of the named attributes that an item has or,
// failing that, the first that has a default. The name is empty if none does.
func (r *reader) attribute(it item, owner string, names ...string) (name, value string) {
	for _, name := range names {
		if value, ok := r.own(it, name); ok {
			return name, value
		}
	}
	for _, name := range names {
		if value := cmp.Or(r.keys[owner+" "+name].Default, r.keys["all "+name].Default); value != "" {
			return name, value
		}
	}
	return "", ""
}

// nodeAttribute returns the value of an attribute at each node, or nil if one lacks it.
func (r *reader) nodeAttribute(name string) []string {
	var values []string
	for node := range r.index.Names {
		found, value := r.attribute(r.nodes[int32(node)], "node", name)
		if found == "" {
			return nil
		}
		values = append(values, text.Unescape(value))
	}
	return values
}

func (r *reader) describeNodes() {
	names := r.index.Names
	// igraph numbers the ids, and keeps the names in an attribute.
	if given := r.nodeAttribute("name"); given != nil && names[0] == "n0" && names[len(names)-1] == fmt.Sprint("n", len(names)-1) {
		r.notes.Add("the nodes are named by their attribute name")
		names, _ = wiring.Distinct(given)
	}
	r.info.Names, r.info.Labels = wiring.NilIfDefault(names), r.nodeAttribute(labelKey)
	xs, ys := r.nodeAttribute("x"), r.nodeAttribute("y")
	for i := range min(len(xs), len(ys)) {
		x, xOK := text.Float(strings.TrimSpace(xs[i]))
		y, yOK := text.Float(strings.TrimSpace(ys[i]))
		if !xOK || !yOK || !model.Float(x+y).Defined() {
			r.info.Positions = nil
			return
		}
		r.info.Positions = append(r.info.Positions, model.Point{X: x, Y: y})
	}
}

func (r *reader) addEdge(it item) (err error) {
	if it.Source == "" || it.Target == "" {
		return errors.New("an edge lacks its source or its target")
	}
	e := model.Edge{S: r.index.Number(text.Unescape(it.Source)), T: r.index.Number(text.Unescape(it.Target)), W: 1}
	name, value := r.attribute(it, "edge", r.weightNames...)
	if weight, both := r.own(it, "weight"); both && name == "resistance" && len(r.weightNames) > 1 {
		if r.keys["#weight"].Name == "weight" && r.keys["#resistance"].Name == "resistance" {
			name, value = "weight", weight // as sglab writes it, where the resistance is the effective one
		} else {
			r.notes.Warn("edges have both a resistance and a weight, and the weight is ignored; --var weight takes it")
		}
	}
	if name != "" {
		weight, ok := text.Float(strings.TrimSpace(value))
		if !ok {
			return fmt.Errorf("the %s %s is not a number", note.Quote(name), note.Quote(value))
		}
		e.W, err = wiring.Conductance(weight, isResistance(name))
	}
	if it.Directed == "false" || r.undirected && it.Directed != "true" { // so b-a is parallel to a-b, not its mirror image
		e.S, e.T = min(e.S, e.T), max(e.S, e.T)
	}
	r.weightedBy[name]++
	r.edges = append(r.edges, e)
	return err
}

func isResistance(name string) bool {
	return name == "r" || strings.Contains(name, "resist") || strings.Contains(name, "ohm")
}

func (r *reader) noteWeights() {
	for _, name := range r.weightNames {
		switch count := r.weightedBy[name]; {
		case count == 0:
		case count < len(r.edges)-r.weightedBy[""]:
			r.notes.Warn("the attribute %s gives the conductance of only %s; --var picks one attribute for all", name, note.Count(count, "edge"))
		case isResistance(name):
			r.notes.Add("the conductances are the reciprocals of the edge attribute %s", name)
		default:
			r.notes.Add("the conductances come from the edge attribute %s", name)
		}
	}
	var numeric []string
	for id, key := range r.keys {
		if id[0] == '#' && key.For == "edge" && key.Type != "" && key.Type != "string" && key.Type != "boolean" {
			numeric = append(numeric, note.Quote(key.Name))
		}
	}
	slices.Sort(numeric)
	switch unweighted := r.weightedBy[""]; {
	case unweighted == 0:
	case unweighted < len(r.edges):
		r.notes.Warn("conductance 1 is given to %s without a weight", note.Count(unweighted, "edge"))
	case numeric != nil:
		r.notes.Warn("every edge has conductance 1; --var takes the weights from one of the attributes %s", note.Some(slices.Compact(numeric)))
	default:
		r.notes.Add("edges without the attribute conductance, resistance or weight have conductance 1")
	}
}
