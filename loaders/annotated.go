package loaders

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/sglab/sglab/loaders/internal/attribute"
	"github.com/sglab/sglab/loaders/internal/graphml"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// Annotated is a network with what has been found out about it. Each annotation
// may be empty.
type Annotated struct {
	model.Graph
	Estimates    []model.Estimate // of each edge
	Clusters     []int            // of each node, from 0; files count them from 1
	Eigenvectors model.Matrix     // a row for each node, and the columns u₂, u₃, …
}

// Validate is [model.Graph.Validate], and also reports annotations of the wrong length.
func (a Annotated) Validate() error {
	fits := func(count, want int) bool { return count == 0 || count == want }
	u := a.Eigenvectors
	if !fits(len(a.Estimates), len(a.Edges)) || !fits(len(a.Clusters), a.Nodes) || u.Cols > 0 && (u.Rows != a.Nodes || len(u.Data) != u.Rows*u.Cols) {
		return fmt.Errorf("the annotations are not those of %d nodes and %d edges", a.Nodes, len(a.Edges))
	}
	return a.Graph.Validate()
}

// WriteAnnotated is [WriteNetwork], with the annotations if the format is GraphML.
func WriteAnnotated(ctx context.Context, path string, a Annotated) error {
	if !HoldsAnnotations(path) {
		return WriteNetwork(ctx, path, a.Graph)
	}
	return annotatedFormats().write(ctx, path, a)
}

// HoldsAnnotations reports whether [WriteAnnotated] would write them to path.
func HoldsAnnotations(path string) bool {
	_, err := annotatedFormats().writer(path)
	return err == nil
}

func annotatedFormats() formats[Annotated] {
	return formats[Annotated]{".graphml": func(w io.Writer, a Annotated) error {
		a.Names, _ = wiring.Distinct(a.Names)
		var edges []attribute.Attribute
		if len(a.Estimates) > 0 {
			edges = a.edgeAttributes()
		}
		return graphml.WriteWith(w, a.Graph, a.nodeAttributes(), edges)
	}}
}

// WriteNodeTable saves a .csv with each node's name, label, cluster, degree and
// spectral coordinates.
func WriteNodeTable(ctx context.Context, path string, a Annotated) error {
	return csvTable(func(a Annotated) (int, []attribute.Attribute) {
		label := func(i int) string {
			if a.Labels == nil {
				return ""
			}
			return a.Labels[i]
		}
		return a.Nodes, append([]attribute.Attribute{
			{Name: "name", Kind: attribute.Text, Of: a.Name}, {Name: "label", Kind: attribute.Text, Of: label},
		}, a.nodeAttributes()...)
	}).write(ctx, path, a)
}

// WriteEdgeTable saves a .csv with each edge's ends, conductance, resistance,
// standard error and status. It reads back as the network.
func WriteEdgeTable(ctx context.Context, path string, a Annotated) error {
	return csvTable(func(a Annotated) (int, []attribute.Attribute) {
		return len(a.Edges), append([]attribute.Attribute{
			{Name: "source", Kind: attribute.Text, Of: func(k int) string { return a.Name(int(a.Edges[k].S)) }},
			{Name: "target", Kind: attribute.Text, Of: func(k int) string { return a.Name(int(a.Edges[k].T)) }},
			numbers("conductance", func(k int) float64 { return a.Edges[k].W }),
		}, a.edgeAttributes()...)
	}).write(ctx, path, a)
}

// CheckTablePath is like [CheckNetworkPath], for [WriteNodeTable] and [WriteEdgeTable].
func CheckTablePath(path string) error { return csvTable(nil).check(path) }

func csvTable(describe func(Annotated) (rows int, columns []attribute.Attribute)) formats[Annotated] {
	return formats[Annotated]{".csv": func(w io.Writer, a Annotated) error {
		a.Names, _ = wiring.Distinct(a.Names)
		rows, columns := describe(a)
		return table.WriteAttributes(w, rows, columns)
	}}
}

func (a Annotated) nodeAttributes() (all []attribute.Attribute) {
	degree := make([]int, a.Nodes)
	for _, e := range a.Edges {
		degree[e.S]++
		degree[e.T]++
	}
	if len(a.Clusters) > 0 {
		all = append(all, attribute.Attribute{Name: "cluster", Kind: attribute.Whole, Of: func(i int) string { return strconv.Itoa(a.Clusters[i] + 1) }})
	}
	all = append(all, attribute.Attribute{Name: "degree", Kind: attribute.Whole, Of: func(i int) string { return strconv.Itoa(degree[i]) }})
	for j := range a.Eigenvectors.Cols {
		all = append(all, numbers("u"+strconv.Itoa(j+2), func(i int) float64 { return a.Eigenvectors.Row(i)[j] }))
	}
	return all
}

func (a Annotated) edgeAttributes() []attribute.Attribute {
	estimate := func(k int) model.Estimate {
		if len(a.Estimates) == 0 {
			return model.Estimate{StandardError: model.Float(math.NaN())}
		}
		return a.Estimates[k]
	}
	return []attribute.Attribute{
		numbers("resistance", func(k int) float64 { return 1 / a.Edges[k].W }),
		numbers("standard_error", func(k int) float64 { return float64(estimate(k).StandardError) }),
		{Name: "status", Kind: attribute.Text, Of: func(k int) string { return string(estimate(k).Status) }},
	}
}

func numbers(name string, of func(int) float64) attribute.Attribute {
	return attribute.Attribute{Name: name, Kind: attribute.Number, Of: func(i int) string {
		if v := of(i); model.Float(v).Defined() {
			return string(text.AppendFloat(nil, v))
		}
		return ""
	}}
}
