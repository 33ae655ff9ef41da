package page

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// An inspector is the Graph page's pane on a node, or on a list of nodes or edges.
type inspector struct {
	slot    session.Slot[query, *lab.Inspection]
	shown   *lab.Inspection // the answer to the latest query; nil until it has come
	trail   []lab.GraphPosition
	arrival *int // the neighbour to choose once the list has come
	// travelling says that the view has yet to close in on the node, as far as it
	// can with the node companion still in sight.
	travelling bool
	companion  int

	scroll widget.Scroll
	table  widget.Table
}

// A query says what to list.
type query struct {
	subject lab.Subject
	listing lab.Listing
	node    int
}

const maxTrail = 1000

// Visit goes to a node, from anywhere.
func (g *Graph) Visit(node int) {
	g.Sync()
	g.open(lab.GraphPosition{Node: node})
	g.inspector.travelling, g.inspector.companion = true, node
}

// open shows a listing, and remembers the one before.
func (g *Graph) open(to lab.GraphPosition) {
	in := &g.inspector
	if g.At.Inspecting {
		in.trail = append(in.trail[max(0, len(in.trail)-maxTrail):], g.At)
	}
	g.At.Inspecting, g.At.Listing, g.At.Node, g.At.Row = true, to.Listing, to.Node, 0
	in.arrival = nil
}

// inspection asks for what the pane should list.
func (g *Graph) inspection() session.Result[query, *lab.Inspection] {
	p, in := g.s.Player, &g.inspector
	subjects, _ := g.subjects(p)
	q, run := query{subjects[0], g.At.Listing, g.At.Node}, p.Run
	r := in.slot.Get(p, q, func(ctx context.Context) (*lab.Inspection, error) {
		return run.Inspect(ctx, q.subject, q.listing, q.node)
	})
	// While the run plays, the same list for an earlier step will do.
	r.Ready = r.Ready && r.Key.listing == q.listing && r.Key.node == q.node
	in.shown = nil
	if r.Ready {
		in.shown = r.Value
		if in.arrival != nil {
			g.At.Row = max(0, slices.IndexFunc(r.Value.Links, func(l lab.Link) bool { return l.To == *in.arrival }))
			in.arrival = nil
		}
	}
	return r
}

// entry returns the chosen entry of the list, if it has come and has any.
func (g *Graph) entry() (lab.Link, bool) {
	if !g.At.Inspecting || !g.s.Player.Ready() {
		return lab.Link{}, false
	}
	if r := g.inspection(); r.Ready && len(r.Value.Links) > 0 {
		return r.Value.Links[min(g.At.Row, len(r.Value.Links)-1)], true
	}
	return lab.Link{}, false
}

// chosen returns the node that is being looked at, and the other end of the
// chosen edge, or the node again if there is none.
func (g *Graph) chosen() (node, other int, ok bool) {
	if link, ok := g.entry(); ok {
		return link.From, link.To, true
	}
	return g.At.Node, g.At.Node, g.At.Inspecting && g.At.Listing == lab.Neighbours
}

// inspect carries out the actions of the pane, and reports whether it was one.
func (g *Graph) inspect(action keys.Action) bool {
	const page = 10
	in := &g.inspector
	switch action {
	case keys.Up:
		g.choose(g.At.Row - 1)
	case keys.Down:
		g.choose(g.At.Row + 1)
	case keys.PageUp:
		g.choose(g.At.Row - page)
	case keys.PageDown:
		g.choose(g.At.Row + page)
	case keys.Right:
		g.walk()
	case keys.Left:
		if last := len(in.trail) - 1; last >= 0 {
			before := in.trail[last]
			g.At.Listing, g.At.Node, g.At.Row, g.At.Camera = before.Listing, before.Node, before.Row, before.Camera
			in.trail, in.arrival = in.trail[:last], nil
		}
	case keys.Members:
		if node, _, ok := g.chosen(); ok && g.At.Listing != lab.Members {
			g.open(lab.GraphPosition{Listing: lab.Members, Node: node})
			g.At.Camera, in.arrival = lab.Camera{}, &node
		}
	case keys.Close:
		if g.s.MaySteer() {
			g.At.Inspecting, in.trail = false, nil
		}
	default:
		return false
	}
	return true
}

// choose moves through the list. The view follows, except among a node's own edges.
func (g *Graph) choose(row int) {
	if _, ok := g.entry(); !ok || !g.s.MaySteer() {
		return
	}
	g.At.Row = max(0, min(row, len(g.inspector.shown.Links)-1))
	if g.At.Listing != lab.Neighbours {
		g.follow(g.inspector.shown.Links[g.At.Row].From)
	}
}

// walk goes along the chosen edge, or to the chosen entry of a list.
func (g *Graph) walk() {
	switch link, ok := g.entry(); {
	case !ok:
	case g.At.Listing == lab.Neighbours:
		g.open(lab.GraphPosition{Node: link.To})
		g.follow(link.To)
	default:
		g.Visit(link.From)
		g.inspector.arrival, g.inspector.companion = &link.To, link.To
	}
}

// listEdges goes on to the next list of edges that this run can have.
func (g *Graph) listEdges() {
	var lists []lab.Listing
	if whyUnmarked(g.s.Player) == "" {
		lists = append(lists, lab.Spurious, lab.Missed)
	}
	if report := g.s.Player.Report(); report != nil && report.Estimates != nil {
		lists = append(lists, lab.Doubtful)
	}
	if lists == nil {
		g.s.Say(theme.Text, "Wrong edges are known from a true network (--truth), and doubtful ones once refine is set.")
		return
	}
	next := 0
	if g.At.Inspecting {
		next = (slices.Index(lists, g.At.Listing) + 1) % len(lists)
	}
	g.open(lab.GraphPosition{Listing: lists[next]})
	g.At.Remarked = false
}
