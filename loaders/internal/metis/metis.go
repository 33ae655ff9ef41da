// Package metis reads the graph files of METIS (section 4.1.1 of its manual).
package metis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

type header struct {
	nodes, edges int
	leading      int  // a node's size and weights, which come before its neighbours
	weighted     bool // whether a weight follows each neighbour
}

// Read returns the network in a METIS file. Edge weights are conductances.
func Read(ctx context.Context, s string, notes *note.List) (model.Graph, error) {
	lines := text.NewLines(ctx, s)
	h, err := readHeader(lines)
	if err != nil {
		return model.Graph{}, err
	}
	entries := make([]model.Edge, 0, 2*h.edges)
	var fields []string
	node := 0
	for lines.Next() {
		switch {
		case strings.HasPrefix(lines.Line, "%"), lines.Line == "" && node == h.nodes:
			continue
		case node == h.nodes:
			return model.Graph{}, lines.Errorf("the header promises %s, but there are more lines; an empty line counts as a node without neighbours", note.Count(h.nodes, "node"))
		}
		fields = text.Fields(fields, lines.Line)
		if entries, err = h.appendNeighbours(entries, node, fields); err != nil {
			return model.Graph{}, lines.Errorf("%w", err)
		}
		node++
	}
	if err := ctx.Err(); err != nil {
		return model.Graph{}, err
	}
	loops, upward := 0, 0
	for _, e := range entries {
		if e.S == e.T {
			loops++
		} else if e.S < e.T {
			upward++
		}
	}
	// Editors strip the empty lines of last nodes that have no neighbours, so
	// missing lines are an error only if edges are missing too.
	ends := len(entries) - loops
	complete := ends == 2*h.edges || ends+2*loops == 2*h.edges || ends+loops == 2*h.edges
	switch {
	case !complete && node < h.nodes:
		return model.Graph{}, fmt.Errorf("the header promises %d nodes, but the file ends after %d", h.nodes, node)
	case !complete:
		return model.Graph{}, fmt.Errorf("the header promises %s, each listed at both its ends, but the lines list %s", note.Count(h.edges, "edge"), note.Count(ends, "end"))
	case ends == 0:
		return model.Graph{}, errors.New("the network has no edges")
	case upward == 0 || upward == ends:
		return model.Graph{}, errors.New("each edge is listed at one of its ends, and METIS needs it at both")
	}
	if h.leading > 0 {
		notes.Add("the nodes' weights and sizes are ignored")
	}
	if h.weighted {
		notes.Add("the edge weights are taken as conductances")
	}
	return wiring.FromMatrix(array.Sparse{Rows: h.nodes, Cols: h.nodes, Entries: entries}, notes)
}

func readHeader(lines *text.Lines) (header, error) {
	if !lines.NextData('%') {
		return header{}, errors.New("there is no METIS header, such as \"7 11\" for 7 nodes and 11 edges")
	}
	var numbers [4]int
	fields := strings.Fields(lines.Line)
	for i, field := range fields {
		n, ok := text.Whole(field)
		if !ok || len(fields) < 2 || len(fields) > len(numbers) {
			return header{}, lines.Errorf("a METIS header is \"nodes edges [format [weights]]\", not %s", note.Quote(lines.Line))
		}
		numbers[i] = n
	}
	h, format, weights := header{nodes: numbers[0], edges: numbers[1]}, numbers[2], numbers[3]
	switch {
	case !slices.Contains([]int{0, 1, 10, 11, 100, 101, 110, 111}, format):
		return h, lines.Errorf("the METIS format must be up to three digits, each 0 or 1, not %d", format)
	case h.nodes > model.MaxNodes || h.edges > model.MaxEdges:
		return h, lines.Errorf("%d nodes and %d edges are past the limits of %d and %d", h.nodes, h.edges, model.MaxNodes, model.MaxEdges)
	case h.edges > len(lines.Rest) || h.nodes > len(lines.Rest)+1 || weights > len(lines.Rest):
		return h, lines.Errorf("the header promises %d nodes and %d edges, more than the file holds", h.nodes, h.edges)
	}
	h.weighted, h.leading = format%10 == 1, format/100
	if format/10%10 == 1 {
		h.leading += cmp.Or(weights, 1)
	}
	return h, nil
}

func (h header) appendNeighbours(entries []model.Edge, node int, fields []string) ([]model.Edge, error) {
	if len(fields) < h.leading {
		return nil, fmt.Errorf("the header's format needs %s before the neighbours of node %d", note.Count(h.leading, "number"), node+1)
	}
	for _, field := range fields[:h.leading] {
		if _, ok := text.Float(field); !ok {
			return nil, fmt.Errorf("the node weight %s is not a number", note.Quote(field))
		}
	}
	for i := h.leading; i < len(fields); i++ {
		neighbour, ok := text.Whole(fields[i])
		if !ok || neighbour < 1 || neighbour > h.nodes {
			return nil, fmt.Errorf("the neighbour %s is not a node from 1 to %d", note.Quote(fields[i]), h.nodes)
		}
		e := model.Edge{S: int32(node), T: int32(neighbour - 1), W: 1}
		if h.weighted {
			i++
			if i == len(fields) {
				return nil, fmt.Errorf("the edge to node %d has no weight", neighbour)
			}
			e.W, ok = text.Float(fields[i])
			if !ok || e.W <= 0 || !model.Float(e.W).Defined() {
				return nil, fmt.Errorf("the edge weight %s is not a positive number", note.Quote(fields[i]))
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}
