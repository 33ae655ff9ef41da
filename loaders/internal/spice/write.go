package spice

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// renaming is the comment that records a replaced name.
const renaming = "* node %s is %+q\n"

var (
	renamingComment = regexp.MustCompile(`^\* node (\w+) is (".*")$`)
	// Some simulators read a name such as 007 as a number, and so as the node 7.
	safeName = regexp.MustCompile(`^[1-9A-Za-z_][\w.]{0,99}$`)
	// Other cards find a port by its name, so it keeps any that ngspice reads.
	portName       = regexp.MustCompile(`^([+-]\w*[A-Za-z]|[1-9A-Za-z_/])[\w.:/!#<>\[\]+-]{0,255}$`)
	opensComment   = regexp.MustCompile(`(?i)//|--|params:`)
	subcircuitName = regexp.MustCompile(`^[A-Za-z]\w{0,63}$`)
)

func (d *deck) readRenaming(comment string) {
	if match := renamingComment.FindStringSubmatch(comment); match != nil {
		if name, err := strconv.Unquote(match[2]); err == nil {
			d.renamed[match[1]] = strings.Clone(name)
		}
	}
}

// Write writes a resistor card for each edge. The title is a comment, so the
// file can be included in another. The writer must remember its errors.
func Write(w io.Writer, g model.Graph) error { return WriteCircuit(w, g, 0, "") }

// WriteCircuit is like [Write], where the first so many nodes are ports. Given a
// name, it defines a subcircuit with them as its pins.
func WriteCircuit(w io.Writer, g model.Graph, ports int, name string) error {
	const maxLine = 80 // the least that any SPICE reads
	names := nodeNames(g, ports)
	writeTitle(w, g, names)
	if name == "" {
		return writeResistors(w, g, names, ".end")
	}
	line := ".subckt " + name
	for _, pin := range names[:ports] {
		if len(line)+1+len(pin) > maxLine {
			fmt.Fprintln(w, line)
			line = "+"
		}
		line += " " + pin
	}
	fmt.Fprintln(w, line)
	return writeResistors(w, g, names, ".ends "+name)
}

// CheckSubcircuitName refuses a name that SPICE would misread.
func CheckSubcircuitName(name string) error {
	if !subcircuitName.MatchString(name) || isReserved(name) {
		return fmt.Errorf("%s cannot name a subcircuit; use a letter and then letters, digits and _, and no word of SPICE's own", note.Quote(name))
	}
	return nil
}

func writeTitle(w io.Writer, g model.Graph, names []string) {
	fmt.Fprintf(w, "* resistor network of %d nodes and %d edges, written by sglab\n", g.Nodes, len(g.Edges))
	for i, name := range names {
		if name != g.Name(i) {
			fmt.Fprintf(w, renaming, name, g.Name(i))
		}
	}
}

func writeResistors(w io.Writer, g model.Graph, names []string, lastLine string) error {
	for i, e := range g.Edges {
		if _, err := fmt.Fprintf(w, "R%d %s %s %v\n", i+1, names[e.S], names[e.T], 1/e.W); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintln(w, lastLine)
	return err
}

func isReserved(name string) bool {
	switch strings.ToLower(name) {
	case "gnd", "ac", "dc", "all", "time", "temper", "hertz", "frequency":
		return true
	}
	return false
}

// nodeNames returns g's names, with those replaced that SPICE would misread or
// merge.
func nodeNames(g model.Graph, ports int) []string {
	names, uses := make([]string, g.Nodes), make(map[string]int, g.Nodes)
	for i := range names {
		names[i] = g.Name(i)
		uses[strings.ToLower(names[i])]++
	}
	for i, name := range names {
		folded, readable := strings.ToLower(name), safeName.MatchString(name)
		if i < ports && !readable {
			readable = portName.MatchString(name) && !opensComment.MatchString(name)
		}
		switch {
		case g.Ground && i == g.Nodes-1:
			names[i] = "0"
		case uses[folded] > 1 || isReserved(name) || !readable:
			names[i] = "node_" + strconv.Itoa(i+1)
			for uses[names[i]] > 0 {
				names[i] += "_"
			}
		}
	}
	return names
}
