package page

import (
	"fmt"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/session"
)

// A chapter is one step of the lesson.
type chapter struct {
	name           string // in the list of chapters
	title, picture string
	shows          part
	plays          bool // whether it plays by itself
	words          func(moment) []string
	formula        []string
	gloss          string // the formula in words
	numbers        func(moment) [][2]string
	draw           func(cells.Pane, moment)
	try            string
}

// A part is some of the steps of the lesson's run.
type part int

const (
	theStart     part = iota
	theAdditions      // the iterations that add an edge
	theLoop
	theScaling
	theRefinement
)

// A moment is the lesson's run at the cursor, with an example picked out.
type moment struct {
	*session.Player
	Lesson  *lab.Lesson
	example int
}

func (m moment) worked() lab.LessonStep { return m.Lesson.Steps[m.Cursor()] }
func (m moment) nodes() int             { return m.Problem.Data.X.Rows }
func (m moment) measurement() int       { return wrapped(m.example, m.Problem.Data.X.Cols) }

// node returns the node that is picked out. The first is away from the border.
func (m moment) node(example int) int { return wrapped(example+m.nodes()*2/5, m.nodes()) }

func wrapped(i, n int) int { return (i%n + n) % n }

func touches(e model.Edge, node int) bool { return int(e.S) == node || int(e.T) == node }

func ends(e model.Edge) string { return fmt.Sprintf("nodes %d and %d", e.S+1, e.T+1) }

func says(paragraphs ...string) func(moment) []string {
	return func(moment) []string { return paragraphs }
}

func chapters() []chapter {
	return []chapter{{
		name: "measurements", title: "Measurements", picture: "The hidden network",
		words: func(m moment) []string {
			return []string{
				"Push currents into some nodes of a resistor network and draw them out of others. Ohm's law then sets a voltage at every node.",
				fmt.Sprintf("We do that %d times, with random currents. SGL gets only these numbers, never the wiring, and must work out which nodes are joined.", m.Problem.Data.X.Cols),
			}
		},
		formula: []string{"y_s = Σ w_st (x_s − x_t)"},
		gloss:   "The current y into node s leaves through its resistors: conductance w = 1/R times the drop in voltage x.",
		numbers: measurementNumbers, draw: drawMeasurement, try: "Press ↑ or ↓ for another measurement.",
	}, {
		name: "kNN graph", title: "Nearest neighbours", picture: "The kNN graph",
		words: func(m moment) []string {
			return []string{
				"Two nodes that share a resistor have nearly the same voltage in every measurement.",
				fmt.Sprintf("So link each node to the k = %d whose voltages are nearest its own. These links are the candidates: only they may become edges.", m.Run.Job.Params.K),
			}
		},
		formula: []string{"z_data = Σ (x_s − x_t)²", "w_st = M / z_data"},
		gloss:   "Summed over the M measurements. Closer voltages mean a stronger link.",
		numbers: neighbourNumbers, draw: drawNeighbours, try: "Press ↑ or ↓ for another node.",
	}, {
		name: "spanning tree", title: "The spanning tree", picture: "The tree",
		words: says(
			"There are too many candidates. Start from the fewest that still connect every node: a tree.",
			"Take the candidates from the strongest down, and skip any that would close a loop. Current now has just one path between any two nodes."),
		formula: []string{"maximise Σ w_st over N − 1 edges"},
		gloss:   "The maximum spanning tree of N nodes.",
		numbers: treeNumbers, draw: drawTree, try: "Find two neighbours whose only path is a long way round.",
	}, {
		name: "embedding", title: "The embedding", picture: "The tree, drawn twice",
		words: says(
			"Now redraw the tree so that distance means resistance: nodes lie close if current passes easily between them.",
			"The coordinates u are the graph's smoothest voltage patterns, the eigenvectors of its Laplacian. The picture shows the first two."),
		formula: []string{"z_emb = Σ (u_i(s) − u_i(t))² / λ_i"},
		gloss:   "Summed over i = 2 to r, with eigenvalues λ. With all of them, it is the resistance from s to t.",
		numbers: embeddingNumbers, draw: drawEmbedding, try: "Press ↑ or ↓ to follow another node into the embedding.",
	}, {
		name: "sensitivity", title: "The most sensitive edge", picture: "The edge to add", shows: theAdditions,
		words: says(
			"Look at the marked candidate. Its ends had similar voltages, so the data say that they are close. Yet in our graph current must go the long way round, so the embedding pulls them far apart.",
			"No candidate shows a larger disagreement, so this one is added."),
		formula: []string{"s = z_emb − z_data / M"},
		gloss:   "Sensitivity: the distance in our graph, less the distance in the data.",
		numbers: sensitivityNumbers, draw: drawBestEdge, try: "Press ↓ to add it and see the next.",
	}, {
		name: "convergence", title: "Convergence", picture: "The loop", shows: theLoop, plays: true,
		words: says(
			"Each new edge is a short cut, which draws the embedding together. So embed again, add the next most sensitive edge, and repeat.",
			"Stop when no candidate is further apart in the graph than in the data. Most candidates are never needed."),
		formula: []string{"add the top ⌈Nβ⌉ until s_max ≤ tol"},
		gloss:   "β sets the edges in each iteration, and tol the disagreement that may stay.",
		numbers: loopNumbers, draw: drawBestEdge, try: "Space pauses, [ and ] step, and r plays it again.",
	}, {
		name: "scaling", title: "Scaling", picture: "Voltages, node by node", shows: theScaling,
		words: says(
			"So far only voltages were used. They give the network's shape, but not its ohms: double every conductance, and the same currents give half the voltages.",
			"So feed the measured currents into our graph, and scale it until its voltages have the measured size. That is the paper's result."),
		formula: []string{"factor = √(mean of ‖p‖² / ‖x‖²)"},
		gloss:   "p is predicted, and x measured.",
		numbers: scalingNumbers, draw: drawScaling, try: "Press ↑ or ↓ for another measurement.",
	}, {
		name: "refinement", title: "Past the paper: refinement", picture: "Recovering the network", shows: theRefinement, plays: true,
		words: says(
			"Many resistors are still missing, but the currents can tell us more. At each node, the law of step 1 gives an equation for every measurement, in only a few unknown conductances.",
			"Solve those. A node is settled once its currents balance."),
		formula: []string{"solve y_s = Σ w_st (x_s − x_t), w ≥ 0"},
		gloss:   "This is sglab's own: refine full.",
		numbers: refinementNumbers, draw: drawRecovered, try: "Press r to watch it again.",
	}, {
		name: "voltages alone", title: "What voltages alone can tell", picture: "Without the currents", shows: theScaling,
		words: says(
			"Often only voltages are measured. If the currents were random and independent, some networks still make those voltages far likelier than others. So find the likeliest.",
			"That gives the wiring, or nearly, but never the ohms, and never a proof."),
		formula: []string{"maximise p(x | w), w ≥ 0"},
		gloss:   "This is refine full, given no currents.",
		numbers: unaidedNumbers, draw: drawUnaided,
	}}
}
