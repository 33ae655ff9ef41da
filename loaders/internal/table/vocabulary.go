package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A topic is what a heading is about. One heading may have several.
type topic uint32

const (
	aboutNames topic = 1 << iota // names or numbers of rows, whatever those are
	aboutNodes
	aboutTime
	aboutSteps // measurements that are counted and not timed
	aboutLabels
	aboutPhase
	aboutValues
	aboutUnits
	aboutRemarks
	aboutWeights
	aboutConductance
	aboutResistance
	aboutOhmsByLetter
	aboutReactance
	aboutLength
	aboutStatus
	aboutParallel
	aboutEast
	aboutNorth
	aboutHeight
	aboutExtras // what is logged or computed beside the readings
)

// A place is where in a heading a word must stand.
type place uint8

const (
	alone    place = 1 << iota // the whole heading, but for a unit and a closing "id"
	leading                    // its first word
	trailing                   // its last word
	anywhere
)

// vocabulary holds the words that give a column's heading a meaning.
var vocabulary = []struct {
	topic topic
	place place
	words string
}{
	{aboutNames, alone, nodeWords + " nodes name names id index idx sample row record no nr number"},
	{aboutNodes, alone, nodeWords + " nodes"},
	{aboutTime, leading, "t time times date dates datetime timestamp epoch elapsed year quarter month week day hour minute seconds sec secs ms millis micros uptime runtime timedelta zeit datum temps fecha tiempo"},
	{aboutTime, trailing, "time date timestamp datetime"},
	{aboutTime, alone, "xvalue xaxis second ts stamp utc zeitstempel uhrzeit"},
	{aboutSteps, alone, "step steps timestep run trial experiment scenario snapshot measurement iteration iter scan sweep vsweep isweep tempsweep frame excitation injection test testcase loadcase pattern cycle meas"},
	{aboutLabels, alone, "label labels class"},
	{aboutPhase, alone, "phase"},
	{aboutValues, alone, "value values val reading readings measurement result wert"},
	{aboutUnits, trailing, "unit units uom einheit"},
	{aboutRemarks, leading, "alarm alarms comment comments remark remarks note notes flag flags quality event events status"},
	{aboutRemarks, alone, "trigger trig marker ok valid"},
	{aboutRemarks, trailing, "alarm flag quality status"},
	{aboutWeights, leading, "weight weights w g r res value"},
	{aboutConductance, anywhere, "conductance conductances siemens leitwert"},
	{aboutResistance, anywhere, "resistance resistances resistor resistors resistivity resist impedance résistance resistencia widerstand"},
	{aboutOhmsByLetter, leading, "r res"},
	{aboutOhmsByLetter, alone, "brr rdc rac rline rser rseries rval"},
	{aboutReactance, leading, "x reactance"},
	{aboutLength, leading, "length len distance dist länge"},
	{aboutLength, trailing, "length"},
	{aboutLength, alone, "km miles metres meters feet"},
	{aboutStatus, alone, "status brstatus inservice closed enabled active state"},
	{aboutParallel, alone, "parallel numparallel"},
	{aboutEast, alone, "x lon long lng longitude easting xcoord xpos posx"},
	{aboutNorth, alone, "y lat latitude northing ycoord ypos posy"},
	{aboutHeight, alone, "z alt altitude elevation height"},
	{aboutExtras, anywhere, "temp temperature humidity frequency freq pressure rssi"},
	{aboutExtras, alone, "seq sequence counter crc checksum mean average avg sum total"},
}

const (
	nodeWords = "node bus vertex sensor station probe site meter channel ch electrode device terminal pin knoten"
	idWords   = "id name no nr num number index idx"
	// endPairs head the two ends of edges, with or without "node" or "bus".
	endPairs = "source/target src/dst src/dest src/tgt source/destination source/dest source/sink from/to origin/destination start/end " +
		"head/tail tail/head u/v i/j fbus/tbus f/t fr/to frombus/tobus fromnode/tonode hv/lv sending/receiving upstream/downstream pos/neg cause/effect parent/child von/nach"
	// numberedEndPairs do so only with such a word, as in node1 and node_b.
	numberedEndPairs = "1/2 a/b 0/1"
	// seriesWords start the headings of measurements, as in m1 and run_2.
	seriesWords = "m meas measurement x t time run trial sample step exp experiment f feature feat dim pc day"
	// statisticWords start the rows that sum up a log.
	statisticWords = "min max minimum maximum median std stdev stddev sd variance rms count"
	// dateParts head columns that give a time together.
	dateParts = "year month day hour minute second"
	// offWords say that a line is out of service.
	offWords = "0 false no off open out disabled inactive"
)

// quantityWords mark a column as a voltage, a current or a power. A word settles
// that, a letter counts only if every column has a mark, and an [affix] only if
// voltages and currents come in pairs.
var quantityWords = []struct {
	role                    Role
	words, letters, affixes string
}{
	{Voltage, "voltage voltages volt volts potential spannung", "V v U u X vm Vm Vrms Urms Vdc Vac Vmag Vmeas", "v u vm vrms urms vdc vac vmag vmeas vol tension tensión mv uv kv"},
	{Current, "current currents curr amps strom stromstärke", "I i Y Irms Idc Iac Imag Imeas Iinj", "i im irms idc iac imag imeas iinj cur courant corriente a amp ma ua ka"},
	{Power, "power watts leistung", "P p", "p kw"},
	{Ignored, "reactive apparent angle factor", "Q q va", ""},
}

// units holds the units that are known, in SI. Those of the role Ignored are
// only known not to be electrical.
var units = []struct {
	role     Role
	symbols  string
	scale    float64
	prefixed bool
}{
	{Ignored, "°C °F ° C degC degF deg K % %RH Pa hPa kPa MPa bar Hz kHz dB var VAr kvar kVAr Mvar MVAr mvar VA kVA MVA Wh kWh kwh MWh", 1, false},
	{"", "pu p.u.", 1, false},
	{Time, "s sec Sec second seconds Seconds ms us µs μs ns min h", 1, false},
	{Length, "m", 1, false},
	{Length, "km Km KM", 1e3, false},
	{Length, "ft", 0.3048, false},
	{Length, "kft", 304.8, false},
	{Length, "mi mile miles", 1609.344, false},
	{Power, "mw", 1e6, false}, // as in pandapower's p_mw
	{Voltage, "MV", 1e-3, false},
	{Current, "MA", 1e-3, false},
	{Voltage, "V VDC VAC Vrms volt volts", 1, true},
	{Current, "A ADC AAC Arms amp amps ampere amperes", 1, true},
	{Power, "W watt watts", 1, true},
	{Resistance, "Ω Ω ohm ohms", 1, true},
	{Conductance, "1/Ω 1/ohm 1/Ohm", 1, false},
	{Conductance, "S siemens mho", 1, true},
}

var prefixes = map[string]float64{
	"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "micro": 1e-6, "m": 1e-3, "milli": 1e-3,
	"k": 1e3, "K": 1e3, "kilo": 1e3, "M": 1e6, "meg": 1e6, "mega": 1e6, "G": 1e9,
}

// stems are the words that count at the end of another too, as in lineresistance.
var stems = []string{"resistance", "conductance", "widerstand"}

type entry struct {
	topic topic
	place place
}

var entries = func() map[string][]entry {
	index := map[string][]entry{}
	for _, term := range vocabulary {
		for word := range strings.FieldsSeq(term.words) {
			index[word] = append(index[word], entry{term.topic, term.place})
		}
	}
	return index
}()

// topicsOf looks a heading up in the vocabulary. It has no unit in brackets.
func topicsOf(heading string) (found topic) {
	w := words(heading)
	if heading == "#" || heading == groundHeading || len(w) == 2 && w[0] == "unnamed" {
		return aboutNames
	}
	lookUp := func(word string, at place) {
		for _, e := range entries[word] {
			if e.place&at != 0 {
				found |= e.topic
			}
		}
	}
	for i, word := range w {
		lookUp(word, anywhere)
		for _, stem := range stems {
			if strings.HasSuffix(word, stem) {
				lookUp(stem, anywhere)
			}
		}
		if i == 0 {
			lookUp(word, leading)
		}
		if i == len(w)-1 {
			lookUp(word, trailing)
		}
	}
	if len(w) == 2 && among(w[1], idWords) {
		found, w = found|aboutNames, w[:1]
	}
	lookUp(strings.Join(w, ""), alone)
	if strings.ContainsFunc(heading, unicode.IsDigit) {
		found &^= aboutTime // "time 1" heads one measurement of several
	}
	return found
}

// tokens returns where each word and each number of a heading starts and ends. A
// capital starts a word after a small letter, or before two, as in busAVoltage.
func tokens(heading string) [][2]int {
	const usual = 4
	found := make([][2]int, 0, usual)
	previous := ' '
	for at, r := range heading {
		letter, digit := unicode.IsLetter(r), unicode.IsDigit(r)
		switch end := min(at+utf8.RuneLen(r), len(heading)); {
		case digit && unicode.IsDigit(previous), letter && unicode.IsLetter(previous) && (!unicode.IsUpper(r) || !unicode.IsLower(previous) && !startsSmall(heading[end:])):
			found[len(found)-1][1] = end
		case letter || digit:
			found = append(found, [2]int{at, end})
		}
		previous = r
	}
	return found
}

func startsSmall(s string) bool {
	return len(s) > 1 && 'a' <= s[0] && s[0] <= 'z' && 'a' <= s[1] && s[1] <= 'z'
}

// words returns the words and numbers of a heading in lower case: "FromNode_1"
// has from, node and 1.
func words(heading string) []string {
	const longest = 80
	places := tokens(heading[:min(len(heading), longest)])
	found := make([]string, len(places))
	for i, at := range places {
		found[i] = strings.ToLower(heading[at[0]:at[1]])
	}
	return found
}

func among(word, list string) bool {
	if word == "" || !strings.Contains(list, word) {
		return false
	}
	for each := range strings.SplitSeq(list, " ") {
		if each == word {
			return true
		}
	}
	return false
}

// heads reports whether a cell would be a heading about any of some topics.
func heads(cell string, topics topic) bool { return readHeading(cell, false).topics&topics != 0 }

// headsEnds reports whether two headings are those of the ends of edges.
func headsEnds(first, second string) bool {
	a, b := words(first), words(second)
	qualified := len(a) > 1 && len(b) > 1
	bare := func(w []string) string {
		return strings.Join(slices.DeleteFunc(w, func(word string) bool { return among(word, "node vertex id name num number bus net n terminal") }), "")
	}
	pair := bare(a) + "/" + bare(b)
	return among(pair, endPairs) || qualified && among(pair, numberedEndPairs)
}
