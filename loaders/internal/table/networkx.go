package table

import (
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

var (
	dictionaryStart  = regexp.MustCompile(`\A(?:#.*\n)*.+[ ,;|\t].+([ ,;|\t])\{(?:'.*)?\}\r?(?:\n|\z)`)
	tupleStart       = regexp.MustCompile(`\A(?:#.*\n)*\([^()\n]*, [^()\n]*\)([ ,;|\t])\([^()\n]*, [^()\n]*\)(?:[ ,;|\t][^()\n]*)?\r?(?:\n|\z)`)
	dictionaryWeight = regexp.MustCompile(`'([^']+)': (?:np\.\w+\()?([^,})]+)`)
)

// fromNetworkX rewrites the lists of edges that NetworkX writes, with lines such
// as a b {'weight': 2} or (0, 0) (0, 1), as a table with a header. It returns any
// other text as it is, and the number of lines that it added.
func fromNetworkX(s string, notes *note.List) (table string, added int) {
	head := s[:min(len(s), 1<<12)]
	start := dictionaryStart.FindStringSubmatch(head)
	if start == nil {
		start = tupleStart.FindStringSubmatch(head)
	}
	if start == nil {
		return s, 0
	}
	separator, kind := start[1], weightKey(s, notes)
	unweighted := 0
	var b strings.Builder
	b.WriteString("source\ttarget\t" + kind + "\n")
	for line := range strings.Lines(s) {
		source, rest := cutNode(strings.TrimSpace(line), separator)
		target, rest := cutNode(rest, separator)
		if _, skipped := comment(line); skipped || target == "" {
			b.WriteString(line)
			continue
		}
		weight, ok := listedWeight(rest, kind)
		if !ok {
			unweighted++
		}
		b.WriteString(quote(source) + "\t" + quote(target) + "\t" + weight + "\n")
	}
	if unweighted > 0 && strings.Contains(strings.ToLower(s), "'"+kind+"': ") {
		notes.Warn("the %s is taken as 1 on %s without one", kind, note.Count(unweighted, "edge"))
	}
	return b.String(), 1
}

// weightKey returns the attribute that weighs the edges, in any letter case: as in
// GraphML, the first there is of conductance, resistance and weight.
func weightKey(s string, notes *note.List) string {
	lower := strings.ToLower(s)
	for _, key := range []string{"conductance", "resistance", "weight"} {
		if strings.Contains(lower, "'"+key+"': ") {
			return key
		}
	}
	if match := dictionaryWeight.FindStringSubmatch(s); match != nil && isNumber(match[2]) {
		notes.Warn("the edges have no conductance, resistance or weight, so their %s is ignored", note.Quote(match[1]))
	}
	return "weight"
}

// cutNode cuts a line after its first node, which may be a tuple.
func cutNode(line, separator string) (node, rest string) {
	if end := strings.IndexByte(line, ')'); strings.HasPrefix(line, "(") && end > 0 {
		return line[:end+1], strings.TrimPrefix(line[end+1:], separator)
	}
	node, rest, _ = strings.Cut(line, separator)
	return node, rest
}

// listedWeight returns the weight in what follows an edge's nodes. What is not
// a dictionary is left for the table to read or refuse.
func listedWeight(data, kind string) (string, bool) {
	if data != "" && data[0] != '{' {
		return data, true
	}
	for _, match := range dictionaryWeight.FindAllStringSubmatch(data, -1) {
		if strings.EqualFold(match[1], kind) {
			return match[2], true
		}
	}
	return "1", false
}
