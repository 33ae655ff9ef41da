package run

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/cluster"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// annotate returns a finished run's network with its clusters, the r − 1
// eigenvectors of its embedding, and the estimates of its edges.
func (pr *Problem) annotate(ctx context.Context, result model.Snapshot) (loaders.Annotated, error) {
	return pr.annotated.Get(ctx, result.Report, func() (a loaders.Annotated, err error) {
		progress.Step(ctx, "clustering")
		a, p := loaders.Annotated{Graph: result.Graph, Estimates: result.Report.Estimates}, result.Report.Params
		c, err := circuit.New(ctx, a.Graph)
		if err != nil {
			return a, err
		}
		_, vectors, err := c.Eigenpairs(ctx, max(p.R, p.Clusters)-1)
		if err != nil {
			return a, err
		}
		fixSigns(vectors)
		a.Eigenvectors = topology.Columns(vectors, 0, min(p.R-1, vectors.Cols))
		a.Clusters, err = cluster.Spectral(ctx, vectors, p.Clusters)
		return a, err
	})
}

// fixSigns makes the largest entry of each eigenvector positive.
func fixSigns(vectors model.Matrix) {
	for j := range vectors.Cols {
		column := blas64.Vector{N: vectors.Rows, Inc: vectors.Cols, Data: vectors.Data[j:]}
		blas64.Scal(math.Copysign(1, column.Data[blas64.Iamax(column)*column.Inc]), column)
	}
}
