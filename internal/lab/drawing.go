package lab

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Drawing places and colours the nodes of a graph.
type Drawing = drawing.Drawing

// A Placement is a way to place the nodes of a drawing.
type Placement int

// The placements. The zero value leaves the choice to [Run.Placements].
const (
	Spectral Placement = 1 + iota // at (u₂, u₃)
	Real                          // at their coordinates
	Opened                        // by stress on the hops between them
)

// A frame is what all the drawings of a run's data share.
type frame struct {
	anchor    []model.Point // that they face
	positions []model.Point // the real ones, or nil
}

func (r *Run) frameOf(ctx context.Context, state State) (frame, error) {
	return r.frame.Get(ctx, struct{}{}, func() (frame, error) {
		return state.source.frames.Get(ctx, r.dataParams(), func() (frame, error) {
			return frame{drawing.Anchor(state.Problem.Data), drawing.Positions(state.Problem.Data.NodeInfo)}, nil
		})
	})
}

// dataParams returns the defaults, but for the run's parameters that decide its data.
func (r *Run) dataParams() model.Params {
	return r.Job.Params.Only(func(param model.Parameter) bool { return param.Group == model.GroupData })
}

// collapses reports whether the run's spectral drawings do. Runs on the same data
// share the answer from the default k up, so that tuning neither waits for it nor
// changes the layout.
func (r *Run) collapses(ctx context.Context, state State) (bool, error) {
	key := r.dataParams()
	key.K = min(key.K, r.Job.Params.K)
	return state.source.collapses.Get(ctx, key, func() (bool, error) {
		d, err := r.Drawing(ctx, KNN, Spectral)
		return err == nil && d.Collapsed(), err
	})
}

const (
	// The kNN graph's drawing stands for all of a run's, unless it would take long.
	maxJudgedNodes = 50_000
	// A network with so few nodes is opened out, so that each can have its name.
	namedNodes = 120
)

// Placements returns those that the run's graphs can have. The first is the best:
// the spectral one unless that collapses, or real coordinates if they are preferred.
func (r *Run) Placements(ctx context.Context, preferReal bool) ([]Placement, error) {
	state := r.State()
	f, err := r.frameOf(ctx, state)
	if err != nil {
		return nil, err
	}
	nodes, collapsed := state.Problem.Data.X.Rows, false
	switch {
	case f.positions != nil && preferReal:
		return []Placement{Real, Spectral, Opened}, nil
	case f.positions == nil && nodes <= namedNodes:
		collapsed = true
	case nodes <= maxJudgedNodes:
		if collapsed, err = r.collapses(ctx, state); err != nil {
			return nil, err
		}
	default:
		collapsed = f.positions != nil && state.Problem.Data.Positions == nil // a chip's layers pull apart
	}
	switch {
	case collapsed && f.positions != nil:
		return []Placement{Real, Spectral, Opened}, nil
	case collapsed:
		return []Placement{Opened, Spectral}, nil
	case f.positions != nil:
		return []Placement{Spectral, Real, Opened}, nil
	}
	return []Placement{Spectral, Opened}, nil
}

// Drawing places and colours a graph. One in pieces has no spectral drawing, so
// it borrows that of the step before.
func (r *Run) Drawing(ctx context.Context, of Subject, placement Placement) (*Drawing, error) {
	state := r.State()
	for of > 0 && state.inPieces(of) {
		of--
	}
	d, err := cached(ctx, r, &r.drawings, of, func() (*Drawing, error) { return r.draw(ctx, state, of) })
	if err != nil || placement == Spectral {
		return d, err
	}
	f, err := r.frameOf(ctx, state)
	if err != nil {
		return nil, err
	}
	if of == Truth && state.Problem.Kept != nil { // it has more nodes than the data
		f = frame{anchor: d.Points, positions: drawing.Positions(state.Problem.Truth.NodeInfo)}
	}
	if placement == Real && f.positions != nil {
		return d.At(f.positions), nil
	}
	basis := state.Basis(of)
	points, err := cached(ctx, r, &r.layouts, basis, func() ([]model.Point, error) { return drawing.Stress(ctx, state.Graph(basis), f.anchor) })
	if err != nil {
		return nil, err
	}
	return d.At(points), nil
}

// Basis returns the graph whose layout another takes when it is opened out. A
// run has one for all, so that nodes stay put while it plays, and are at the same
// place in both of two graphs.
func (s State) Basis(of Subject) Subject {
	switch {
	case of == Truth || s.Problem.Truth != nil && s.Problem.Kept == nil:
		return Truth
	case s.Report() != nil:
		return Subject(len(s.Steps) - 1)
	}
	return Tree
}

// DrawingBeside is like Drawing, for a graph that is shown beside another. It
// faces the same way, and if the two are one network it is the same drawing:
// where eigenvalues repeat, no turn would make two solutions alike.
func (r *Run) DrawingBeside(ctx context.Context, of, other Subject, placement Placement) (*Drawing, error) {
	state := r.State()
	if of == Truth && state.Problem.Kept != nil {
		return r.Drawing(ctx, of, placement)
	}
	beside, err := r.Drawing(ctx, other, placement)
	if err != nil || sameNetwork(state.Graph(of), state.Graph(other)) {
		return beside, err
	}
	d, err := r.Drawing(ctx, of, placement)
	if err != nil || placement != Spectral {
		return d, err
	}
	return d.Facing(beside), nil
}

// sameNetwork reports whether two graphs on the same nodes differ by less than a
// drawing could show.
func sameNetwork(a, b model.Graph) bool {
	const tolerance = 1e-4
	if len(a.Edges) != len(b.Edges) {
		return false
	}
	conductances := make(map[uint64]float64, len(a.Edges))
	for _, e := range a.Edges {
		conductances[topology.Key(e)] = e.W
	}
	return !slices.ContainsFunc(b.Edges, func(e model.Edge) bool {
		return math.Abs(conductances[topology.Key(e)]-e.W) > tolerance*e.W
	})
}

func (s State) inPieces(of Subject) bool {
	if of < 0 || s.Steps[of].Phase == model.PhaseLoop {
		return false
	}
	_, pieces := topology.Largest(s.Graph(of))
	return pieces > 1
}

// draw lines a learned graph up with the last one drawn, which is the one that
// it replaces on the screen.
func (r *Run) draw(ctx context.Context, state State, of Subject) (*Drawing, error) {
	g := state.Graph(of)
	c, err := circuit.New(ctx, g)
	if err != nil {
		return nil, err
	}
	f, err := r.frameOf(ctx, state)
	if err != nil {
		return nil, err
	}
	guide := drawing.Guide{Anchor: f.anchor, Clusters: r.Job.Params.Clusters}
	if of == Truth {
		guide.Vectors = max(2, r.Job.Params.Clusters-1)
	} else if of >= 0 && state.Steps[of].Report != nil {
		used := state.Steps[of].Report.Params
		guide.Clusters, guide.Vectors = used.Clusters, max(used.R, used.Clusters)-1
	}
	if of == Truth {
		guide.Kept = state.Problem.Kept
	} else if of != KNN {
		guide.Previous = r.latest.Load()
	}
	d, err := drawing.Spectral(ctx, c, g.Labels, guide)
	if err == nil && of >= 0 {
		r.latest.Store(d)
	}
	return d, err
}

// Clusters returns the spectral cluster of each node of a graph.
func (r *Run) Clusters(ctx context.Context, of Subject) ([]uint8, error) {
	d, err := r.Drawing(ctx, of, Spectral)
	if err != nil {
		return nil, err
	}
	return d.Clusters, nil
}
