package loaders

import (
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/loaders/internal/impute"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// sparse marks the counts of gaps that are more than half of so many values.
func sparse(counts []int, values int) []bool {
	marked := make([]bool, len(counts))
	for k, count := range counts {
		marked[k] = 2*count > values
	}
	return marked
}

// fillGaps estimates what is missing. A node or a measurement that is mostly gaps
// is dropped, since its estimates would be little but invention.
func (r *reader) fillGaps(s *signals, g gaps) error {
	if dropped := sparse(g.inNode, s.X.Cols); len(others(dropped)) < 2 {
		return fmt.Errorf("fewer than two nodes have even half of their values (the first gap: %s), which is too few to fill", g.first)
	} else if len(others(dropped)) < s.X.Rows {
		r.dropNodes(s, dropped)
		g, _ = s.findGaps() // it has found no infinity once
	}
	if kept := others(sparse(g.inMeasurement, s.X.Rows)); len(kept) < s.X.Cols {
		r.notes.Warn("dropped %d of the %d measurements, which are mostly gaps", s.X.Cols-len(kept), s.X.Cols)
		s.keep(kept)
		g, _ = s.findGaps()
	}
	if g.count == 0 {
		return nil
	}
	if slices.Contains(g.inNode, s.X.Cols) {
		return fmt.Errorf("a node has values only in measurements that are mostly gaps, which is too few to fill; use --missing %s", DropNodes)
	}
	if err := impute.Fill(r.ctx, s.X); err != nil {
		return err
	}
	if s.HasCurrents() {
		if err := r.fillCurrents(s.Y); err != nil {
			return err
		}
	}
	r.notes.Warn("filled %s of %d with estimates from the other values (the first: %s); they are not measurements, and limit how well the network can be recovered",
		note.Count(g.count, "gap"), len(s.X.Data), g.first)
	return nil
}

// fillCurrents keeps the currents adding up to nothing, if the complete
// measurements do, so that no estimate seems to flow to ground.
func (r *reader) fillCurrents(y model.Matrix) error {
	const rounding = 1e-4
	missing := make([][]int, y.Cols)
	for k, v := range y.Data {
		if math.IsNaN(v) {
			missing[k%y.Cols] = append(missing[k%y.Cols], k)
		}
	}
	if err := impute.Fill(r.ctx, y); err != nil {
		return err
	}
	sums, sizes := make([]float64, y.Cols), make([]float64, y.Cols)
	for k, v := range y.Data {
		sums[k%y.Cols] += v
		sizes[k%y.Cols] += math.Abs(v)
	}
	complete := 0
	for j, places := range missing {
		if len(places) > 0 {
			continue
		}
		if math.Abs(sums[j]) > rounding*sizes[j] {
			return nil
		}
		complete++
	}
	if complete == 0 {
		return nil
	}
	for j, places := range missing {
		for _, k := range places {
			y.Data[k] -= sums[j] / float64(len(places))
		}
	}
	return nil
}
