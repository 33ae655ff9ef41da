package lab

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Link is a pair of nodes that a learned graph joins, or the true one, or both.
type Link struct {
	From, To       int
	Ohms, TrueOhms float64 // NaN in a graph that lacks the edge
	// Spread is the standard error of the resistance, relative to it; NaN if
	// unknown. Status is empty for an edge that has none.
	Spread float64
	Status model.Status
}

// Missed reports whether only the true graph has the edge.
func (l Link) Missed() bool { return math.IsNaN(l.Ohms) }

// An Inspection is a list of some of a graph's edges. In a list of nodes, each
// is a link from the node to itself.
type Inspection struct {
	Links []Link
	// Judged says that they were compared with a true network, and Arbitrary that
	// no currents set the scale of their resistances.
	Judged, Arbitrary bool
	// These are of the node that was asked about. Its group is its colour.
	Cluster, ClusterSize, Group int
}

// A Listing is a kind of list of edges or nodes.
type Listing string

// The listings.
const (
	Neighbours Listing = ""         // a node's edges, and those that it should have
	Members    Listing = "members"  // the nodes of a cluster
	Spurious   Listing = "spurious" // edges that are not true ones
	Missed     Listing = "missed"   // true edges that are not there
	Doubtful   Listing = "doubtful" // edges that the data hardly support
)

// Inspect lists part of a learned graph or the kNN graph, the strongest edges
// first, or the most doubtful. Each of a node's [Neighbours] is a link from it.
func (r *Run) Inspect(ctx context.Context, of Subject, kind Listing, node int) (*Inspection, error) {
	state, scale := r.State(), 1.0
	out := &Inspection{Judged: state.Problem.Truth != nil && state.Problem.Kept == nil, Arbitrary: !state.Problem.Data.HasCurrents()}
	if kind == Neighbours || kind == Members {
		if err := r.place(ctx, of, node, out, kind == Members); err != nil || kind == Members {
			return out, err
		}
	}
	if !out.Arbitrary && state.unscaled(of) {
		spectrum, err := r.Spectrum(ctx, of)
		if err != nil {
			return nil, err
		}
		scale, out.Arbitrary = spectrum.Scale, spectrum.Arbitrary
	}
	return inTurn(ctx, r.acquire, func() (*Inspection, error) {
		links := state.links(of, scale, out.Judged, func(e model.Edge) bool {
			return kind != Neighbours || int(e.S) == node || int(e.T) == node
		})
		for _, l := range links {
			if kind == Neighbours && l.To == node {
				l.From, l.To = l.To, l.From
			}
			if kind == Neighbours || kind == Missed && l.Missed() || kind == Doubtful && l.Status == model.Doubtful ||
				kind == Spurious && out.Judged && math.IsNaN(l.TrueOhms) {
				out.Links = append(out.Links, l)
			}
		}
		slices.SortStableFunc(out.Links, func(a, b Link) int {
			if kind == Doubtful {
				return cmp.Compare(orInfinite(b.Spread), orInfinite(a.Spread))
			}
			return cmp.Or(cmp.Compare(orInfinite(a.Ohms), orInfinite(b.Ohms)), cmp.Compare(a.TrueOhms, b.TrueOhms))
		})
		return out, ctx.Err()
	})
}

// place notes a node's cluster, and may list its members.
func (r *Run) place(ctx context.Context, of Subject, node int, out *Inspection, list bool) error {
	d, err := r.Drawing(ctx, of, Spectral)
	if err != nil {
		return err
	}
	clusters, err := r.Clusters(ctx, of)
	if err != nil {
		return err
	}
	out.Cluster, out.Group = int(clusters[node]), int(d.Groups[node])
	for other, cluster := range clusters {
		if cluster != clusters[node] {
			continue
		}
		out.ClusterSize++
		if list {
			out.Links = append(out.Links, Link{From: other, To: other})
		}
	}
	return nil
}

func orInfinite(v float64) float64 {
	if math.IsNaN(v) {
		return math.Inf(1)
	}
	return v
}

// links merges the wanted edges of a graph with those of the truth.
func (s State) links(of Subject, scale float64, judged bool, wanted func(model.Edge) bool) (links []Link) {
	var estimates []model.Estimate
	edges, place := s.Graph(of).Edges, map[uint64]int{}
	if of >= 0 && s.Steps[of].Report != nil && len(s.Steps[of].Report.Estimates) == len(edges) {
		estimates = s.Steps[of].Report.Estimates
	}
	for i, e := range edges {
		if !wanted(e) {
			continue
		}
		l := Link{From: int(e.S), To: int(e.T), Ohms: 1 / (e.W * scale), TrueOhms: math.NaN(), Spread: math.NaN()}
		if estimates != nil {
			l.Spread, l.Status = float64(estimates[i].StandardError)/e.W, estimates[i].Status
		}
		place[topology.Key(e)], links = len(links), append(links, l)
	}
	if !judged {
		return links
	}
	for _, e := range s.Problem.Truth.Edges {
		if !wanted(e) {
			continue
		}
		if i, ok := place[topology.Key(e)]; ok {
			links[i].TrueOhms = 1 / e.W
		} else {
			links = append(links, Link{From: int(e.S), To: int(e.T), Ohms: math.NaN(), TrueOhms: 1 / e.W, Spread: math.NaN()})
		}
	}
	return links
}

// maxFound is the most nodes that a search returns.
const maxFound = 500

// Find returns the nodes that some text may mean, in either case: by name, by
// number from 1, by the start of a name or a label, and then by part of a name.
func Find(ctx context.Context, data model.Measurements, text string) ([]int, error) {
	const byName, byNumber, byStart, byPart = 0, 1, 2, 3
	text = strings.ToLower(strings.TrimSpace(text))
	number, _ := strconv.Atoi(text) // 0 is no node's
	var ranks [byPart + 1][]int
	for node := range data.X.Rows {
		if node%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var rank int
		switch name := strings.ToLower(data.Name(node)); {
		case name == text:
			rank = byName
		case node+1 == number:
			rank = byNumber
		case strings.HasPrefix(name, text), data.Labels != nil && strings.EqualFold(data.Labels[node], text):
			rank = byStart
		case strings.Contains(name, text):
			rank = byPart
		default:
			continue
		}
		if len(ranks[rank]) < maxFound {
			ranks[rank] = append(ranks[rank], node)
		}
	}
	found := slices.Concat(ranks[:]...)
	return found[:min(len(found), maxFound)], nil
}
