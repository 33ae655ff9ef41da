package verdict

import (
	"slices"
	"testing"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

func TestAFalseEdgeDoesNotHideAStarThatCanBeTraded(t *testing.T) {
	const n, clique = 20, 5 // node 0 is undriven, and the nodes after the clique are a path
	e := &evidence.Evidence{N: n, Current: slices.Repeat([]float64{1}, n), MeanCurrent: 1}
	e.Current[0] = 0
	for _, extra := range []model.Status{model.Doubtful, model.Certain} {
		r := Result{Edges: []model.Edge{topology.Between(0, n-1, 0.05)}, Estimates: []model.Estimate{{Status: extra}}}
		for j := range int32(n) {
			for i := range j {
				if j < clique || i == j-1 {
					r.Edges, r.Estimates = append(r.Edges, topology.Between(i, j, 1)), append(r.Estimates, model.Estimate{Status: model.Certain})
				}
			}
		}
		r.markUndriven(e)
		for k, edge := range r.Edges[1:] {
			want := model.Certain
			if edge.T < clique {
				want = extra
			}
			if got := r.Estimates[k+1].Status; got != want {
				t.Errorf("beside an edge that is %s, %v is %s, want %s", extra, edge, got, want)
			}
		}
	}
}
