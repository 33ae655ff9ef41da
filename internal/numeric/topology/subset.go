package topology

import (
	"slices"

	"github.com/sglab/sglab/model"
)

// Subgraph returns the network on the given nodes of g, numbered in the order
// given. The nodes keep their names.
func Subgraph(g model.Graph, nodes []int32) model.Graph {
	number := slices.Repeat([]int32{-1}, g.Nodes)
	for i, node := range nodes {
		number[node] = int32(i)
	}
	sub := model.Graph{Nodes: len(nodes), NodeInfo: subsetInfo(g.NodeInfo, g.Nodes, nodes)}
	for _, e := range g.Edges {
		if s, t := number[e.S], number[e.T]; s >= 0 && t >= 0 {
			sub.Edges = append(sub.Edges, Between(s, t, e.W))
		}
	}
	return sub
}

// Subset returns the measurements at the given nodes, which keep their names.
func Subset(m model.Measurements, nodes []int32) model.Measurements {
	sub := model.Measurements{X: Rows(m.X, nodes), NodeInfo: subsetInfo(m.NodeInfo, m.X.Rows, nodes)}
	if m.HasCurrents() {
		sub.Y = Rows(m.Y, nodes)
	}
	return sub
}

// Rows returns a copy of the given rows of a.
func Rows(a model.Matrix, rows []int32) model.Matrix {
	sub := model.NewMatrix(len(rows), a.Cols)
	for i, row := range rows {
		copy(sub.Row(i), a.Row(int(row)))
	}
	return sub
}

// Columns returns the columns of a from first up to end: a copy, unless that is
// all of them.
func Columns(a model.Matrix, first, end int) model.Matrix {
	if end-first == a.Cols {
		return a
	}
	part := model.NewMatrix(a.Rows, end-first)
	for i := range a.Rows {
		copy(part.Row(i), a.Row(i)[first:])
	}
	return part
}

func subsetInfo(info model.NodeInfo, all int, nodes []int32) model.NodeInfo {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = info.Name(int(node))
	}
	return model.NodeInfo{
		Names:     names,
		Labels:    pick(info.Labels, nodes),
		Positions: pick(info.Positions, nodes),
		Ground:    info.Ground && len(nodes) > 0 && int(nodes[len(nodes)-1]) == all-1,
	}
}

func pick[T any](all []T, nodes []int32) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(nodes))
	for i, node := range nodes {
		picked[i] = all[node]
	}
	return picked
}
