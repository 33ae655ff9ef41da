package graphml

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/sglab/sglab/loaders/internal/attribute"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// Write writes g with its conductances as the edge attribute "weight", which is
// the one that graph libraries use. The writer must remember its errors.
func Write(w io.Writer, g model.Graph) error { return WriteWith(w, g, nil, nil) }

// WriteWith is [Write], with more attributes of the nodes and the edges.
func WriteWith(w io.Writer, g model.Graph, nodes, edges []attribute.Attribute) error {
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n")
	declare := func(name, owner, kind string, needed bool) {
		if needed {
			fmt.Fprintf(w, "  <key id=%q for=%q attr.name=%[1]q attr.type=%[3]q/>\n", name, owner, kind)
		}
	}
	declare("weight", "edge", "double", true)
	declare(labelKey, "node", "string", g.Labels != nil)
	declare("x", "node", "double", g.Positions != nil)
	declare("y", "node", "double", g.Positions != nil)
	declare(groundKey, "graph", "boolean", g.Ground)
	for _, a := range nodes {
		declare(a.Name, "node", string(a.Kind), true)
	}
	for _, a := range edges {
		declare(a.Name, "edge", string(a.Kind), true)
	}
	fmt.Fprintln(w, `  <graph edgedefault="undirected">`)
	if g.Ground {
		fmt.Fprintf(w, "    <data key=%q>true</data>\n", groundKey)
	}
	ids := make([]string, g.Nodes)
	for i := range ids {
		ids[i] = escape(g.Name(i))
		fmt.Fprintf(w, `    <node id="%s">`, ids[i])
		if g.Labels != nil {
			fmt.Fprintf(w, "<data key=%q>%s</data>", labelKey, escape(g.Labels[i]))
		}
		if g.Positions != nil {
			fmt.Fprintf(w, `<data key="x">%v</data><data key="y">%v</data>`, g.Positions[i].X, g.Positions[i].Y)
		}
		writeData(w, nodes, i)
		fmt.Fprintln(w, "</node>")
	}
	for k, e := range g.Edges {
		fmt.Fprintf(w, `    <edge source="%s" target="%s"><data key="weight">%v</data>`, ids[e.S], ids[e.T], e.W)
		writeData(w, edges, k)
		if _, err := fmt.Fprintln(w, "</edge>"); err != nil {
			return err
		}
	}
	_, err := fmt.Fprint(w, "  </graph>\n</graphml>\n")
	return err
}

func writeData(w io.Writer, attributes []attribute.Attribute, i int) {
	for _, a := range attributes {
		if value := a.Of(i); value != "" {
			fmt.Fprintf(w, "<data key=%q>%s</data>", a.Name, escape(value))
		}
	}
}

func escape(s string) string {
	var b strings.Builder
	xml.Escape(&b, []byte(text.Escape(s)))
	return b.String()
}
