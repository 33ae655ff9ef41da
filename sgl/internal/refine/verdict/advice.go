package verdict

import (
	"fmt"
	"strings"

	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// advice names the likeliest reason why a fit is not exact, and the remedy. Excess is
// its held-out error beyond the noise.
func advice(e *evidence.Evidence, f Fit, excess float64) string {
	const fewRank, heavyNoise = 8, 0.6
	noise, undriven := e.RelativeNoise(), e.Undriven()
	clean, scarce := e.Noise <= ExactNoise*ExactNoise, f.Rank < min(fewRank, e.N-1)
	switch {
	case e.Transposed():
		return "the nodes and the measurements seem to have changed places; read the table the other way round"
	case scarce && len(e.Independent) < e.Given.X.Cols-1 && undriven > e.N/2:
		return adviceOnUndriven(e, undriven)
	case scarce:
		return fmt.Sprintf("too few independent measurements, only %d; take at least 20, with different currents in each", len(e.Independent))
	case noise > heavyNoise:
		return "no resistor network explains these data; check that voltages and currents are matched by node and by time, and that every node that draws current is measured"
	case f.Restricted && (clean || excess > noise):
		return "these edges are too few to be the network's own; refine full, with no limit on density, looks for the rest"
	case clean && undriven > 0:
		return adviceOnUndriven(e, undriven)
	case clean:
		return fmt.Sprintf("%d independent measurements are probably too few for the nodes with many or long edges; take twice as many", len(e.Independent))
	}
	text := fmt.Sprintf("errors of about %.1g of the voltages, from noise or from currents that were not measured, blur the edges; use better readings, or more", noise)
	if e.Correlated {
		text += ", at times when the loads differ"
	}
	if undriven > 0 {
		text += fmt.Sprintf(", and drive the %d nodes that have no current of their own", undriven)
	}
	return text
}

func adviceOnUndriven(e *evidence.Evidence, undriven int) string {
	var idle []int32
	for i := range int32(e.N) {
		if e.Idle(i) {
			idle = append(idle, i)
		}
	}
	if idle == nil {
		return fmt.Sprintf("the currents of %d nodes only repeat those of others; give each node a current of its own", undriven)
	}
	return fmt.Sprintf("%d of the nodes have no current of their own; drive them (%s), or leave them out to get the equivalent network on the rest", undriven, names(e, idle))
}

// limitsOfHoldOut says how the measured currents are special, if they are.
func limitsOfHoldOut(e *evidence.Evidence, rank int) string {
	switch {
	case e.Correlated:
		return "rise and fall together"
	case e.Undriven() > 0 && rank < e.N-1:
		return "leave some nodes undriven"
	}
	return ""
}

// names lists the first few of some nodes.
func names(e *evidence.Evidence, nodes []int32) string {
	const maxNames = 5
	var list []string
	for _, i := range nodes[:min(len(nodes), maxNames)] {
		list = append(list, fmt.Sprintf("%q", e.Given.Name(int(i))))
	}
	text := strings.Join(list, ", ")
	if len(nodes) > maxNames {
		text += fmt.Sprintf(" and %d more", len(nodes)-maxNames)
	}
	return text
}
