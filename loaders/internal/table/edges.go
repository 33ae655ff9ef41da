package table

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/wiring"
)

// findHeadedEnds finds the columns that the options or the headings make the ends
// of edges.
func (t *Table) findHeadedEnds(l *Layout) bool {
	const widest = 32
	if l.first(End) >= 0 {
		return t.options.Holds == ""
	}
	if t.holds == "measurements" || l.first(Node, Time, Voltage) >= 0 {
		return false
	}
	columns := where(l.with(""), func(j int) bool { return j < widest && t.heading(j) != "" })
	if t.headsNodeVoltages(columns) {
		return false
	}
	for _, source := range columns {
		for _, target := range columns {
			if headsEnds(t.heading(source), t.heading(target)) && t.couldBeEnds(source, target) {
				l.set(End, source, target)
				return true
			}
		}
	}
	return false
}

// headsNodeVoltages reports whether there are columns of nodes and of voltages, and none
// of weights. Then "from" and "to" are times, or the nodes that were driven.
func (t *Table) headsNodeVoltages(columns []int) bool {
	some := func(test func(j int) bool) bool { return slices.ContainsFunc(columns, test) }
	return t.holds != "network" && !some(func(j int) bool { return t.headings[j].isWeight() }) &&
		len(where(columns, func(j int) bool { return t.says(j, aboutNodes) })) == 1 &&
		some(func(j int) bool {
			return t.headings[j].quantity == Voltage && t.headings[j].isBare() && t.columns[j].fractions > 0
		})
}

// couldBeEnds looks below headings such as u and v, or node1 and node2, which
// may head measurements too.
func (t *Table) couldBeEnds(source, target int) bool {
	if strings.EqualFold(t.heading(source), "source") {
		return true
	}
	letters := len(t.heading(source)) == 1 && !among(strings.ToLower(t.heading(source)), "u i")
	return t.couldName(source) && t.couldName(target) && (!t.isOneOfSeries(source) || !t.isOneOfSeries(target)) &&
		!t.holdsMoments(source) && (!letters || t.overlap(source, target).shared > 0)
}

func (t *Table) couldName(j int) bool {
	c := t.columns[j]
	return !c.empty() && (c.fractions == 0 || c.words > 0)
}

var konectComment = regexp.MustCompile(`^ ?a?sym [a-z]+\s*$`)

// findUnheadedEnds reports whether the table lists edges though no heading says
// so, and then marks their ends.
func (t *Table) findUnheadedEnds(l *Layout) (bool, error) {
	if t.holds == "measurements" || l.first(Node, Time, Voltage) >= 0 {
		return false, nil
	}
	columns := where(t.filled(), func(j int) bool { return slices.Contains([]Role{"", Conductance, Resistance}, l.Columns[j].Role) })
	if ends := t.findEndsBesideWeights(columns); ends != nil {
		l.set(End, ends...)
		t.notes.Add("%s and %s name the same nodes, so they are taken for the ends of edges", t.column(ends[0]), t.column(ends[1]))
		return true, nil
	}
	var extra []int // a fourth column: the names of the edges, their times or their units
	switch {
	case len(columns) != 4:
	case t.namesResistors(columns[0]):
		extra, columns = columns[:1], columns[1:]
	case t.holdsStamps(columns[3]) || t.konect:
		extra, columns = columns[3:], columns[:3]
	case t.holdsWeightUnits(columns[3]):
		columns = columns[:3]
	}
	listed, err := t.listsEdges(columns, t.holds == "network" || t.konect || l.first(Conductance, Resistance) >= 0)
	if listed {
		l.set(End, columns[:2]...)
		t.ignore(l, extra, t.notes.Add, "")
	}
	return listed, err
}

// findEndsBesideWeights returns two neighbouring columns that name the same nodes,
// if one of several others is headed as a resistance or a conductance.
func (t *Table) findEndsBesideWeights(columns []int) []int {
	const widest = 12
	if len(columns) <= 3 || len(columns) > widest || len(where(columns, t.headsElectricalWeights)) != 1 {
		return nil
	}
	for k := len(columns) - 2; k >= 0; k-- {
		ends := columns[k : k+2]
		if every(ends, func(j int) bool { return t.couldName(j) && !t.headsElectricalWeights(j) }) {
			if o := t.overlap(ends[0], ends[1]); 2*o.shared >= o.nodes && o.loops == 0 && o.nodes <= len(t.rows)+1 && 2*o.repeats < len(t.rows) {
				return ends
			}
		}
	}
	return nil
}

// listsEdges judges some columns. If they are known to hold a network, the
// question is only whether they are a matrix instead.
func (t *Table) listsEdges(columns []int, network bool) (bool, error) {
	n := len(t.rows)
	switch {
	case len(columns) < 2 || !t.couldName(columns[0]) || !t.couldName(columns[1]),
		len(columns) == n && wiring.LooksLikeNetwork(array.Select(t.values, nil, columns, nil)):
		return false, nil
	case network && (t.columns[columns[1]].words > 0 || t.konect):
		return true, nil
	case network:
		named := t.columns[columns[0]].words > 0 || t.header != nil && t.heading(columns[0]) == ""
		matrix := len(columns) == n+1 && (named || n > 2) || len(columns) == n && n > 3
		return !matrix, nil
	case len(columns) > 3 || t.options.Labels != "" || t.options.Index != "" || t.heading(1) == "X1" || t.isTime(columns[0], true):
		return false, nil
	case len(columns) == 3 && t.headsElectricalWeights(columns[2]):
		return true, nil
	}
	listed, err := t.looksListed(columns)
	if listed {
		t.notes.Add("the table is taken as a list of edges; if it holds measurements, use --as measurements")
	}
	return listed, err
}

// looksListed judges two or three columns without telling headings by whether
// the first two could be the ends of a connected network's edges.
func (t *Table) looksListed(columns []int) (bool, error) {
	a, b, n, last := t.columns[columns[0]], t.columns[columns[1]], len(t.rows), columns[len(columns)-1]
	if !t.columns[last].numeric() && len(columns) == 3 {
		return false, nil
	}
	o := t.overlap(columns[0], columns[1])
	unheaded := t.header == nil || t.headings[last].isWeight()
	switch {
	case a.fractions > a.words || b.fractions > b.words:
		return false, nil
	case a.words > 0 && b.words > 0:
		if sources := t.kinds(columns[0]); o.shared == 0 && sources > 1 && o.nodes-sources > 1 && sources*(o.nodes-sources) == n && len(columns) == 3 {
			t.notes.Warn("every name in %s is paired with every name in %s; if those are nodes and measurements, use --column %d=node --column %d=time",
				t.column(columns[0]), t.column(columns[1]), columns[0]+1, columns[1]+1)
		}
		// In a star or another bipartite network, no node need be on both sides.
		return o.shared > 0 || o.nodes <= n+1 && unheaded && n+len(columns) > 3, nil
	case a.words+b.words > 0:
		return o.shared > 0 && o.nodes <= n+1 && b.fractions == 0 && unheaded, nil
	case !a.whole(n) || !b.whole(n):
		return false, nil
	case o.shared == 0 && o.nodes != n+1, o.nodes < 3 && n > 1, 10*o.loops > max(n, 10), !t.couldNumberNodes(columns, o),
		!unheaded && (t.separator != ' ' || t.says(columns[0], aboutNames) && !t.says(columns[1], aboutNames)):
		say := t.notes.Add
		if o.nodes <= n+1 && o.loops+o.repeats == 0 { // as in a connected network
			say = t.notes.Warn
		}
		say("the table is taken as measurements; if it lists edges, use --as network")
		return false, nil
	case n >= 20 && 10*(o.loops+o.repeats) > n:
		return false, errors.New("these whole numbers could be measurements or a list of edges; say which with --as measurements or --as network")
	}
	return true, nil
}

// An overlap compares two columns of names.
type overlap struct {
	nodes, shared  int // names in either column, and in both
	loops, repeats int // rows with one name twice, and rows like an earlier one
}

func (t *Table) overlap(source, target int) (o overlap) {
	var roster wiring.NameIndex
	sources, targets := t.namesInText(source), t.namesInText(target)
	sides, pairs := make([]uint8, 2*len(sources)), make([]uint64, len(sources))
	for i := range sources {
		from, to := roster.Number(sources[i]), roster.Number(targets[i])
		sides[from] |= 1
		sides[to] |= 2
		pairs[i] = uint64(from)<<32 | uint64(to)
		if from == to {
			o.loops++
		}
	}
	slices.Sort(pairs)
	o.nodes, o.shared, o.repeats = len(roster.Names), bytes.Count(sides, []byte{3}), len(pairs)-len(slices.Compact(pairs))
	return o
}

// couldNumberNodes reports whether the whole numbers in the first two columns
// could be those of a network's nodes: they start at 0 or 1 and leave few unused,
// or they recur far more than chance would have it.
func (t *Table) couldNumberNodes(columns []int, o overlap) bool {
	ends, n := array.Select(t.values, nil, columns[:2], nil).Data, len(t.rows)
	least, span := slices.Min(ends), slices.Max(ends)-slices.Min(ends)+1
	if minStep, maxStep := t.steps(columns[0]); o.loops > 0 && minStep == 1 && maxStep == 1 {
		return false // row numbers, beside small values
	}
	if (least == 0 || least == 1) && float64(o.nodes) >= 0.9*span {
		return 4*n >= 3*(o.nodes-1)
	}
	weighted := len(columns) == 3 && t.columns[columns[2]].fractions > 0
	scattered := span > 3*float64(o.nodes)
	minEdges := 10
	if weighted && scattered || (weighted || scattered) && least > span || span > 100*float64(o.nodes) {
		minEdges = 4
	}
	loopsFit := o.loops == 0 || scattered && n > 3*o.nodes // as in a list of distances
	return least >= 0 && n >= minEdges && o.repeats == 0 && loopsFit && o.nodes <= n+1 && 2*o.shared >= o.nodes && (weighted || scattered)
}
