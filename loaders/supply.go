package loaders

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/loaders/internal/note"
)

// noSource stands for the source's row where no node is the source.
const noSource = -1

// sourceRow returns the row of the node that [Options.Source] names. A name
// goes before a number.
func (r *reader) sourceRow(s *signals) (int, error) {
	if r.Source == "" {
		return noSource, nil
	}
	if rows, _ := matching(1, func(int) string { return r.Source }, s.X.Rows, s.Name); rows != nil {
		return rows[0], nil
	}
	if number, err := strconv.Atoi(r.Source); err == nil && number >= 1 && number <= s.X.Rows {
		return number - 1, nil
	}
	choices := fmt.Sprint("a number from 1 to ", s.X.Rows)
	if s.Names != nil {
		choices += " or one of " + quoted(s.Names)
	}
	return noSource, fmt.Errorf("there are no voltages for a node %s; --source takes %s, and is left out if the supply is not metered", note.Quote(r.Source), choices)
}

// clearSource forgets the source's own current, so that its gaps cost nothing.
// It returns the source's name, by which it is found once nodes are dropped.
func (r *reader) clearSource(s *signals) (string, error) {
	row, err := r.sourceRow(s)
	switch {
	case row == noSource:
		return "", err
	case !s.HasCurrents():
		return "", errors.New("--source needs the currents of the other nodes; give them with --currents FILE or --power FILE")
	}
	clear(s.Y.Row(row))
	return s.Name(row), nil
}

// balanceAt makes the named node supply whatever the others draw.
func (r *reader) balanceAt(s *signals, source string) error {
	if source == "" || !s.HasCurrents() {
		return nil
	}
	rows, _ := matching(1, func(int) string { return source }, s.X.Rows, s.Name)
	if rows == nil {
		return fmt.Errorf("the source %s was dropped for the gaps in its voltages; use --missing %s", note.Quote(source), DropMeasurements)
	}
	supplied := s.Y.Row(rows[0])
	clear(supplied)
	for i := range s.Y.Rows {
		if i != rows[0] {
			floats.Sub(supplied, s.Y.Row(i))
		}
	}
	r.notes.Add("node %s is the source: it supplies whatever the others draw, and no ground is added", s.quotedName(rows[0]))
	return nil
}

// powerToCurrents divides the watts in Y by the voltages.
func (r *reader) powerToCurrents(s *signals) error {
	if !s.power || !s.HasCurrents() {
		return nil
	}
	for k, watts := range s.Y.Data {
		if watts == 0 {
			continue
		}
		s.Y.Data[k] = watts / s.X.Data[k]
		if math.IsInf(s.Y.Data[k], 0) {
			return fmt.Errorf("%s is %g V, so its %g W give no current; correct it, or make it NaN to have it treated as a gap", s.place(0, k/s.X.Cols, k%s.X.Cols), s.X.Data[k], watts)
		}
	}
	r.notes.Add("each current is the power over the voltage, P/V; on AC data a line then has an effective resistance of about r + x·tan φ, where cos φ is the power factor of the loads behind it")
	return nil
}

// excitationFile returns the path of the file of currents or of power, if any.
func (o Options) excitationFile() string {
	if o.Currents == NoCurrents {
		return ""
	}
	return cmp.Or(o.Currents, o.Power)
}
