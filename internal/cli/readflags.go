package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/loaders"
)

// addReadFlags adds the flags that say how to read a file.
func addReadFlags(cmd *cobra.Command, o *loaders.Options) {
	cmd.Flags().StringVar(&o.Currents, "currents", "", "read the currents from this `FILE`; none learns from the voltages alone")
	cmd.Flags().StringVar(&o.Power, "power", "", "read watts from this `FILE`, in place of currents")
	cmd.Flags().StringVar(&o.Source, "source", "", "this measured `NODE`, a name or a number, supplies what the others draw")
	cmd.Flags().StringVar(&o.Var, "var", "", "read the variable or sheet `NAME`; V,I names the voltages and the currents")
	cmd.Flags().StringVar(&o.Labels, "labels", "", "colour the drawing by this `COLUMN`: a name, a number or last")
	cmd.Flags().Func("column", "`NAME=ROLE` gives columns a role, such as time, current:mA or ignored; may be repeated", func(rule string) error {
		o.Columns = strings.TrimPrefix(o.Columns+"\n"+rule, "\n")
		return o.Validate()
	})
	addChoice(cmd, o, &o.NodesIn, "nodes-in", "where a table has its nodes", loaders.Rows, loaders.Columns)
	addChoice(cmd, o, &o.Missing, "missing", "for gaps and NaN: drop-measurements (the default), drop-nodes, fill or refuse",
		loaders.DropMeasurements, loaders.DropNodes, loaders.Fill, loaders.Refuse)
	addChoice(cmd, o, &o.As, "as", "what the file holds", loaders.AsNetwork, loaders.AsMeasurements)
	addChoice(cmd, o, &o.Header, "header", "whether a table's first row holds headings", loaders.Yes, loaders.No)
	addChoice(cmd, o, &o.Index, "index", "whether a table's first column names its rows", loaders.Yes, loaders.No)
	addChoice(cmd, o, &o.Decimal, "decimal", "the decimal mark in a table", loaders.Point, loaders.Comma)
}

// addChoice adds a flag that sets one field of o to one of a few words.
func addChoice[T ~string](cmd *cobra.Command, o *loaders.Options, field *T, name, help string, values ...T) {
	var words []string
	for _, value := range values {
		words = append(words, string(value))
	}
	cmd.Flags().Var(choice[T]{o, field, words}, name, help)
	completeWith(cmd, name, words...)
}

type choice[T ~string] struct {
	options *loaders.Options
	field   *T
	words   []string
}

func (c choice[T]) String() string { return string(*c.field) }

func (c choice[T]) Type() string {
	if len(c.words) > 2 { // too wide for the column of flags
		return "RULE"
	}
	return strings.Join(c.words, "|")
}

func (c choice[T]) Set(word string) error {
	*c.field = T(word)
	return c.options.Validate()
}
