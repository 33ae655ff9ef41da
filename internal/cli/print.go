package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/support/plain"
)

func addJSONFlag(cmd *cobra.Command, wanted *bool) {
	cmd.Flags().BoolVar(wanted, "json", false, "print one JSON object in place of the summary")
}

func printJSON(cmd *cobra.Command, value any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", plain.Text(note))
	}
}

// printResult prints a command's notes, its result and, last of all, the notes
// that are warnings.
func printResult(cmd *cobra.Command, notes, warnings []string, result func() error) error {
	printNotes(cmd, without(notes, warnings))
	defer printWarnings(cmd, warnings)
	return result()
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	mark := "warning:"
	if isTerminal(cmd.ErrOrStderr()) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" {
		mark = "\x1b[1;33m" + mark + "\x1b[m"
	}
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), mark, plain.Text(warning))
	}
}

func without(notes, warnings []string) []string {
	return slices.DeleteFunc(slices.Clone(notes), func(note string) bool { return slices.Contains(warnings, note) })
}

// remarks are the last fields of a command's JSON.
type remarks struct {
	Notes    []string `json:"notes"`
	Warnings []string `json:"warnings"` // those of the notes that lose data, or rest on a doubtful guess
}

// newRemarks returns lists that are empty, and not null, in JSON.
func newRemarks(notes, warnings []string) remarks {
	return remarks{append([]string{}, notes...), append([]string{}, warnings...)}
}

// printTable prints rows in aligned columns, with every cell as plain text.
func printTable(w io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = plain.Text(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}
