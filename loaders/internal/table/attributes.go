package table

import (
	"io"

	"github.com/sglab/sglab/loaders/internal/attribute"
)

// WriteAttributes writes a CSV file of so many rows, with a column for each attribute.
func WriteAttributes(w io.Writer, rows int, columns []attribute.Attribute) error {
	var line []byte
	for row := -1; row < rows; row++ {
		line = line[:0]
		for _, c := range columns {
			switch {
			case row < 0:
				line = append(line, c.Name...)
			case c.Kind == attribute.Text && c.Of(row) != "":
				line = appendName(line, c.Of(row))
			default:
				line = append(line, c.Of(row)...)
			}
			line = append(line, ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
