package likelihood

import (
	"context"
	"errors"
	"slices"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A search holds the nearest neighbours of every node.
type search struct {
	index *knn.Index
	near  knn.Neighbours
}

func newSearch(ctx context.Context, x model.Matrix, k int) (s search, err error) {
	if s.index, err = knn.NewIndex(ctx, x); err != nil {
		return s, err
	}
	s.near, err = s.index.Search(ctx, min(k, x.Rows-1))
	return s, err
}

// graph returns the connected graph of the k nearest, without conductances.
func (s search) graph(ctx context.Context, k int) ([]model.Edge, error) {
	fewer := knn.Neighbours{K: k}
	for all := range slices.Chunk(s.near.Rows, s.near.K) {
		fewer.Rows = append(fewer.Rows, all[:k]...)
	}
	pairs, _, err := s.index.Graph(ctx, fewer)
	edges := make([]model.Edge, len(pairs))
	for i, pair := range pairs {
		edges[i] = model.Edge{S: pair.S, T: pair.T}
	}
	return edges, err
}

// affordable calls use with the graph of all the neighbours, and then with ever
// sparser ones for as long as their factors would fill in. It returns the last k.
func (s search) affordable(ctx context.Context, use func([]model.Edge) error) (int, error) {
	for k := s.near.K; ; k = k * 2 / 3 {
		edges, err := s.graph(ctx, k)
		if err == nil {
			err = use(edges)
		}
		if k == 1 || !errors.Is(err, laplacian.ErrTooMuchFill) {
			return k, err
		}
	}
}

// union returns the edges of a network, and those of more that join other pairs.
func union(n int, network, more []model.Edge) []model.Edge {
	all := slices.Concat(network, more)
	edges, seen := make([]model.Edge, 0, len(all)), topology.NewMarks(n)
	for i, list := range topology.Incident(n, all) {
		seen.Reset()
		for _, k := range list {
			if e := all[k]; int(e.S) == i && seen.Add(e.T) {
				edges = append(edges, e)
			}
		}
	}
	return slices.Clip(edges)
}
