// Package graphml reads and writes GraphML, as NetworkX, igraph and Gephi do.
package graphml

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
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
	ID      string `xml:"id,attr"`
	For     string `xml:"for,attr"`
	Name    string `xml:"attr.name,attr"`
	Default string `xml:"default"`
	Source  string `xml:"source,attr"`
	Target  string `xml:"target,attr"`
	Key     string `xml:"key,attr"`
	Text    string `xml:",chardata"`
	Data    []struct {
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
	notes  *note.List
}

// Read returns the network in a GraphML document.
func Read(ctx context.Context, s string, notes *note.List) (model.Graph, error) {
	r := reader{keys: map[string]item{}, notes: notes}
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
	g, err := wiring.FromList(len(r.index.Names), r.edges, notes)
	g.Names, g.Ground = wiring.NilIfDefault(r.index.Names), r.info.Ground
	if len(r.info.Labels) == g.Nodes {
		g.Labels = r.info.Labels
	}
	if len(r.info.Positions) == g.Nodes {
		g.Positions = r.info.Positions
	}
	return g, err
}

func (r *reader) read(d *xml.Decoder, start xml.StartElement) error {
	kind := start.Name.Local
	if kind == "graph" {
		r.graphs++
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
		r.addNode(it)
	case kind == "edge":
		return r.addEdge(it)
	}
	return nil
}

// attribute returns an item's value for the named attribute, or its default.
func (r *reader) attribute(it item, owner, name string) (string, bool) {
	for _, datum := range it.Data {
		if strings.EqualFold(r.keys["#"+datum.Key].Name, name) {
			return datum.Text, true
		}
	}
	value := cmp.Or(r.keys[owner+" "+name].Default, r.keys["all "+name].Default)
	return value, value != ""
}

func (r *reader) addNode(it item) {
	if int(r.index.Number(text.Unescape(it.ID))) != len(r.index.Names)-1 {
		return // an edge has named it already
	}
	if label, ok := r.attribute(it, "node", labelKey); ok {
		r.info.Labels = append(r.info.Labels, text.Unescape(label))
	}
	xText, _ := r.attribute(it, "node", "x")
	yText, _ := r.attribute(it, "node", "y")
	x, xOK := text.Float(strings.TrimSpace(xText))
	if y, yOK := text.Float(strings.TrimSpace(yText)); xOK && yOK && model.Float(x+y).Defined() {
		r.info.Positions = append(r.info.Positions, model.Point{X: x, Y: y})
	}
}

func (r *reader) addEdge(it item) (err error) {
	if it.Source == "" || it.Target == "" {
		return errors.New("an edge lacks its source or its target")
	}
	e := model.Edge{S: r.index.Number(text.Unescape(it.Source)), T: r.index.Number(text.Unescape(it.Target)), W: 1}
	said := "edges without the attribute conductance, resistance or weight have conductance 1"
	for _, name := range []string{"conductance", "resistance", "weight"} {
		value, ok := r.attribute(it, "edge", name)
		if !ok {
			continue
		}
		e.W, ok = text.Float(strings.TrimSpace(value))
		if !ok {
			return fmt.Errorf("the %s %s is not a number", name, note.Quote(value))
		}
		e.W, err = wiring.Conductance(e.W, name == "resistance")
		said = "the conductances come from the edge attribute " + name
		break
	}
	r.notes.Add("%s", said)
	r.edges = append(r.edges, e)
	return err
}
