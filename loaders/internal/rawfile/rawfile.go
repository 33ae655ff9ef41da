// Package rawfile reads the results that ngspice saves in a rawfile, as text or
// in binary.
package rawfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// A Plot is the result of one analysis.
type Plot struct {
	Variables []Variable
	Complex   bool
	Values    model.Matrix // points × variables; empty if they are complex
}

// A Variable is a column of a plot.
type Variable struct {
	Name string // such as v(out)
	Type string // such as time, voltage or current
}

var start = regexp.MustCompile(`\ATitle:.*\n(.*\n){0,4}Plotname:`)

// Is reports whether a file that starts with head is a rawfile.
func Is(head []byte) bool { return start.Match(head) }

type reader struct {
	ctx  context.Context
	rest []byte
}

func (r *reader) line() string {
	var line []byte
	line, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
	return strings.ToValidUTF8(strings.TrimSpace(string(line)), "\uFFFD")
}

func (r *reader) field() []byte {
	const spaces = " \t\r\n"
	r.rest = bytes.TrimLeft(r.rest, spaces)
	end := bytes.IndexAny(r.rest, spaces)
	if end < 0 {
		end = len(r.rest)
	}
	field := r.rest[:end]
	r.rest = r.rest[end:]
	return field
}

// Read returns the plots in a file.
func Read(ctx context.Context, raw []byte) ([]Plot, error) {
	var plots []Plot
	for r := (reader{ctx, raw}); len(bytes.TrimSpace(r.rest)) > 0; {
		plot, err := r.plot()
		if err != nil {
			return nil, fmt.Errorf("plot %d of the rawfile: %w", len(plots)+1, err)
		}
		plots = append(plots, plot)
	}
	return plots, nil
}

func (r *reader) plot() (p Plot, err error) {
	variables, points := 0, 0
	for len(r.rest) > 0 && r.ctx.Err() == nil {
		key, value, _ := strings.Cut(r.line(), ":")
		value = strings.TrimSpace(value)
		switch key {
		case "Flags":
			p.Complex = strings.Contains(value, "complex")
			if strings.Contains(value, "unpadded") || strings.Contains(value, "forward") {
				return p, errors.New("it is unpadded, or from LTspice; export the data as text")
			}
		case "No. Variables":
			variables, _ = text.Whole(value)
		case "No. Points":
			points, _ = text.Whole(value)
		case "Variables":
			for len(p.Variables) < variables {
				fields := strings.Fields(r.line())
				if len(fields) < 3 {
					return p, fmt.Errorf("variable %d lacks its number, name or type", len(p.Variables))
				}
				p.Variables = append(p.Variables, Variable{fields[1], fields[2]})
			}
		case "Values", "Binary":
			err := r.values(&p, points, key == "Binary")
			return p, err
		}
	}
	return p, errors.New("the file ends before the values")
}

func (r *reader) values(p *Plot, points int, binary bool) error {
	variables := len(p.Variables)
	if err := array.CheckDense(points, variables); err != nil {
		return err
	}
	size := 2 // the fewest bytes that a value takes
	if binary && p.Complex {
		size = 16
	} else if binary {
		size = 8
	}
	switch {
	case variables == 0 || points <= 0:
		return errors.New("it has no values; the simulation may have been stopped")
	case int64(points)*int64(variables)*int64(size) > int64(len(r.rest)):
		return array.ErrShort
	case !p.Complex:
		p.Values = array.New(points, variables)
	}
	if binary {
		data := r.rest[:points*variables*size]
		r.rest = r.rest[len(data):]
		return array.Type{Kind: 'f', Size: 8}.Read(bytes.NewReader(data), p.Values.Data)
	}
	for i := range points {
		if number, ok := text.Whole(string(r.field())); !ok || number != i || r.ctx.Err() != nil {
			return fmt.Errorf("point %d is missing, or the one before it has too many values", i)
		}
		for j := range variables {
			field := r.field()
			if p.Complex {
				continue
			}
			value, ok := text.Float(string(field))
			p.Values.Row(i)[j] = value
			if !ok {
				return fmt.Errorf("at point %d, %s is not a number", i, note.Quote(string(field)))
			}
		}
	}
	return nil
}
