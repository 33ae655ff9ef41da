package table

import (
	"fmt"
	"io"
	"strings"

	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// WriteEdges writes g as a CSV list of edges.
func WriteEdges(w io.Writer, g model.Graph) error {
	line := []byte("source,target,conductance\n")
	for _, e := range g.Edges {
		if _, err := w.Write(line); err != nil {
			return err
		}
		line = append(appendName(line[:0], g.Name(int(e.S))), ',')
		line = append(appendName(line, g.Name(int(e.T))), ',')
		line = append(text.AppendFloat(line, e.W), '\n')
	}
	_, err := w.Write(line)
	return err
}

// groundHeading heads the names where the last node is ground. CSV has no other
// place for that which would leave it a plain table.
const groundHeading = "node (the last is ground)"

// WriteMeasurements writes a row for each node: its name, its voltages X1, X2
// and so on, its currents Y1, Y2 and so on, and its label.
func WriteMeasurements(w io.Writer, m model.Measurements) error {
	line := []byte("node")
	if m.Ground {
		line = []byte(groundHeading)
	}
	for j := range m.X.Cols {
		line = fmt.Appendf(line, ",X%d", j+1)
	}
	parts := []model.Matrix{m.X}
	if m.HasCurrents() {
		parts = append(parts, m.Y)
		for j := range m.Y.Cols {
			line = fmt.Appendf(line, ",Y%d", j+1)
		}
	}
	if m.Labels != nil {
		line = append(line, ",label"...)
	}
	for i := range m.X.Rows {
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
		line = appendName(line[:0], m.Name(i))
		for _, part := range parts {
			for _, v := range part.Row(i) {
				line = text.AppendFloat(append(line, ','), v)
			}
		}
		if m.Labels != nil {
			line = appendName(append(line, ','), m.Labels[i])
		}
	}
	_, err := w.Write(append(line, '\n'))
	return err
}

// appendName appends a cell that a spreadsheet shows as text. An apostrophe
// goes before whatever it would run as a formula.
func appendName(line []byte, name string) []byte {
	name = text.Escape(name)
	if isFormula(name) {
		name = "'" + name
	}
	if !strings.ContainsAny(name, "\",;|#%/ ") && name != "" && !isTotal(name) {
		return append(line, name...)
	}
	return append(line, quote(name)...)
}

func quote(cell string) string { return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"` }

// isFormula looks past apostrophes, so that adding one can be undone.
func isFormula(cell string) bool {
	bare := strings.TrimLeft(cell, "' ")
	if bare == "" || !strings.ContainsRune("=+-@", rune(bare[0])) {
		return false
	}
	return strings.Trim(cell[1:], "0123456789.") != "" || cell[0] != '-' // -5 is only a number
}
