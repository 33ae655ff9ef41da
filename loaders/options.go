package loaders

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/table"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Currents is the path of a second file, which holds the currents, or
	// [NoCurrents].
	Currents string
	// NodesIn says whether the nodes are a table's rows or its columns.
	NodesIn Axis
	// Var names the array or sheet to read, or an edge list's column of weights.
	// Two names with a comma between them are the voltages and the currents.
	Var string
	// Labels picks the column of class labels: a name, a number from 1, or
	// "last". It may also name an array.
	Labels string
	// Missing says what to do about gaps and NaN.
	Missing Missing
	// As says what the file holds.
	As Kind
	// Header says whether a table's first row holds headings.
	Header Answer
	// Index says whether a table's first column names or numbers its rows.
	Index Answer
	// Decimal is the decimal mark in a table's numbers.
	Decimal Mark
	// Power is the path of a second file, which holds watts in place of
	// currents. Each current is then the power over the voltage.
	Power string
	// Source is a measured node, by name or by number from 1, that supplies
	// whatever the others draw. Its own current is not read.
	Source string
	// Columns gives roles to a table's columns. Each line is NAME=ROLE or
	// NAME=ROLE:UNIT, where NAME is a heading, a number from 1, a range such as
	// 2-7, or a pattern with * and ?.
	Columns string
}

// Flags returns the name and the value of each flag that it takes to set o.
func (o Options) Flags() [][2]string {
	flags := [][2]string{
		{"--currents", o.Currents}, {"--power", o.Power}, {"--source", o.Source}, {"--nodes-in", string(o.NodesIn)},
		{"--var", o.Var}, {"--labels", o.Labels}, {"--missing", string(o.Missing)}, {"--as", string(o.As)},
		{"--header", string(o.Header)}, {"--index", string(o.Index)}, {"--decimal", string(o.Decimal)},
	}
	for rule := range strings.SplitSeq(o.Columns, "\n") {
		flags = append(flags, [2]string{"--column", rule})
	}
	return slices.DeleteFunc(flags, func(flag [2]string) bool { return flag[1] == "" })
}

// NoCurrents is the [Options.Currents] that leaves out any currents that the file holds.
const NoCurrents = "none"

// An Answer settles a question about a table.
type Answer string

// The answers.
const (
	Yes Answer = "yes"
	No  Answer = "no"
)

// A Mark is a decimal mark.
type Mark string

// The decimal marks.
const (
	Point Mark = "point"
	Comma Mark = "comma"
)

// Kind is what a file holds.
type Kind string

// The kinds of input.
const (
	AsNetwork      Kind = "network"
	AsMeasurements Kind = "measurements"
)

// Axis is a direction in a table.
type Axis string

// The directions in a table.
const (
	Rows    Axis = "rows"
	Columns Axis = "columns"
)

// Missing is a way to deal with gaps in the measurements.
type Missing string

// The ways to deal with gaps.
const (
	DropMeasurements Missing = "drop-measurements" // the default
	DropNodes        Missing = "drop-nodes"
	Refuse           Missing = "refuse"
	Fill             Missing = "fill" // with estimates from the other values
)

// Validate reports an option that has none of its allowed values.
func (o Options) Validate() error {
	if o.Currents != "" && o.Power != "" {
		return errors.New("--power takes the place of --currents; give only one of them")
	}
	_, rules := table.ParseRules(o.Columns)
	for _, err := range []error{
		rules,
		oneOf("nodes-in", o.NodesIn, Rows, Columns),
		oneOf("missing", o.Missing, DropMeasurements, DropNodes, Fill, Refuse),
		oneOf("as", o.As, AsNetwork, AsMeasurements),
		oneOf("header", o.Header, Yes, No),
		oneOf("index", o.Index, Yes, No),
		oneOf("decimal", o.Decimal, Point, Comma),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func oneOf[T ~string](flag string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	var words []string
	for _, word := range allowed {
		words = append(words, string(word))
	}
	return fmt.Errorf("--%s must be %s, not %q", flag, either(words), value)
}

// either joins alternatives: "a, b or c".
func either(words []string) string {
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
