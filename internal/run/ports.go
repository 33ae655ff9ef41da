package run

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/sglab/sglab/model"
)

// SourcePorts chooses as ports the nodes where a netlist's sources attach.
const SourcePorts = "sources"

// randomNodes returns that share of n nodes, in order.
func randomNodes(n int, share float64, seed int) (nodes []int32) {
	const stream = 0x6b656570 // apart from the streams of the simulation
	for _, node := range rand.New(rand.NewPCG(uint64(seed), stream)).Perm(n)[:int(math.Round(share*float64(n)))] {
		nodes = append(nodes, int32(node))
	}
	slices.Sort(nodes)
	return nodes
}

// A portList finds ports by name. A node that shorts have merged has several
// names, and takes the first that is asked for.
type portList struct {
	g      model.Graph
	names  []string // of the nodes, and then their other names
	node   map[string]int32
	folded map[string][]string // by name in lower case

	ports  []int32
	chosen map[int32]string
	merged map[string]bool // names that were asked for, and that no port has
}

func newPortList(in model.Input) *portList {
	l := &portList{
		g: *in.Network, node: map[string]int32{}, folded: map[string][]string{},
		chosen: map[int32]string{}, merged: map[string]bool{},
	}
	for node := range l.g.Nodes {
		l.know(l.g.Name(node), int32(node))
	}
	for _, alias := range slices.Sorted(maps.Keys(in.Aliases)) {
		if node, known := l.node[in.Aliases[alias]]; known {
			l.know(alias, node)
		}
	}
	if l.g.Ground {
		ground := int32(l.g.Nodes - 1)
		l.chosen[ground] = l.g.Name(int(ground))
	}
	return l
}

func (l *portList) know(name string, node int32) {
	if _, known := l.node[name]; !known {
		l.node[name], l.names = node, append(l.names, name)
		l.folded[strings.ToLower(name)] = append(l.folded[strings.ToLower(name)], name)
	}
}

// match returns the names that text stands for: itself, or itself in another
// case as in SPICE, or those that fit it as a pattern with * and ?.
func (l *portList) match(text string) (names []string) {
	if _, known := l.node[text]; known {
		return []string{text}
	}
	if same := l.folded[strings.ToLower(text)]; len(same) == 1 {
		return same
	}
	if strings.EqualFold(text, "gnd") && l.g.Ground {
		return []string{l.g.Name(l.g.Nodes - 1)}
	}
	if !strings.ContainsAny(text, "*?") {
		return nil
	}
	expression := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(text))
	for _, flags := range []string{"(?s)", "(?is)"} {
		pattern, err := regexp.Compile(flags + "^" + expression + "$")
		if err != nil || len(names) > 0 {
			break
		}
		names = slices.DeleteFunc(slices.Clone(l.names), func(name string) bool { return !pattern.MatchString(name) })
	}
	return names
}

func (l *portList) add(names []string) {
	for _, name := range names {
		node, known := l.node[name]
		if !known { // a source at a node that no resistor reaches
			continue
		}
		if first, taken := l.chosen[node]; !taken {
			l.ports, l.chosen[node] = append(l.ports, node), name
		} else if first != name {
			l.merged[name] = true
		}
	}
}

// addLine adds a name, which may hold spaces, or else names and patterns with
// spaces or commas between them, up to a #.
func (l *portList) addLine(line string) error {
	line = strings.TrimSpace(line)
	words := []string{line}
	if line == "" || len(l.match(line)) == 0 {
		words = strings.Fields(strings.ReplaceAll(line, ",", " "))
	}
	for _, word := range words {
		names := l.match(word)
		switch {
		case len(names) > 0:
			l.add(names)
		case word[0] == '#':
			return nil
		default:
			return fmt.Errorf("no node matches %.100q; the names are such as %.100q and %.100q", word, l.g.Name(0), l.g.Name(l.g.Nodes/2))
		}
	}
	return nil
}

// read adds the ports that a file lists. If there is no such file, the path may
// be the list itself.
func (l *portList) read(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err := l.addLine(path); err != nil {
			return fmt.Errorf("there is no file %s, and %w", path, err)
		}
		return nil
	} else if err != nil {
		return fmt.Errorf("cannot read the ports: %w", err)
	}
	defer file.Close()
	const maxBytes = 256 << 20
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(file, maxBytes), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return fmt.Errorf("cannot read the ports: %w", err)
	}
	if len(text) == maxBytes {
		return fmt.Errorf("%s is too large for a list of ports", path)
	}
	number := 0
	for line := range strings.Lines(string(text)) {
		number++
		if err := l.addLine(line); err != nil {
			return fmt.Errorf("%s: line %d: %w", path, number, err)
		}
	}
	return nil
}

// renamed returns the network with each port under the name that it was asked for.
func (l *portList) renamed() model.Graph {
	g := l.g
	if g.Names != nil {
		g.Names = slices.Clone(g.Names)
		for node, name := range l.chosen {
			g.Names[node] = name
		}
	}
	return g
}
