package spice

import (
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// harmlessCommands run analyses, ask for output or describe the file.
var harmlessCommands = strings.Fields(`.op .dc .ac .tran .noise .tf .sens .pz .disto .four .fft .sp .pss .net
	.print .plot .probe .save .meas .measure .width .wave .watch .graph .ic .nodeset .loadbias .savebias
	.title .backanno .csparam .protect .prot .unprotect .unprot .endl .endc`)

// settings are the options of a netlist that bear on its resistors.
type settings struct {
	options     []card
	temperature float64 // of the circuit, in °C
	nominal     float64 // the temperature at which values are given
	lengthScale float64
}

// command takes in a dot card of the subcircuit that is open.
func (c *circuit) command(card card, open *subcircuit) {
	keyword, _, _ := strings.Cut(card.keyword(), "=")
	switch {
	case strings.HasPrefix(keyword, ".para"):
		open.parameters = append(open.parameters, card.fields[1:]...)
	case keyword == ".model" && len(card.fields) > 2:
		if name := strings.ToLower(card.fields[1]); open.models[name].fields == nil {
			open.models[name] = card
		}
	case keyword == ".global":
		for _, node := range card.fields[1:] {
			c.global[strings.ToLower(node)] = true
		}
	case keyword == ".connect":
		card.fields[0] = "V"
		open.cards = append(open.cards, card)
	case keyword == ".temp" || strings.HasPrefix(keyword, ".opt"):
		c.options = append(c.options, card)
	case !slices.Contains(harmlessCommands, keyword):
		c.notes.Warn("%s cards are ignored, and may change the resistances", note.Quote(keyword))
	}
}

func (c *circuit) readSettings(at instance) error {
	const roomTemperature = 27
	c.temperature, c.nominal, c.lengthScale = roomTemperature, roomTemperature, 1
	var temp *float64 // .temp overrules .options, wherever it stands
	for _, card := range c.options {
		given := parameters{at: at, card: card, fields: card.fields}
		if strings.HasPrefix(card.keyword(), ".temp") {
			values := strings.Fields(strings.ReplaceAll(strings.Join(card.fields, " "), "=", " "))[1:]
			if len(values) > 1 {
				c.notes.Warn("%s: only the first temperature is used", card.place())
			}
			if len(values) > 0 {
				temp = new(given.evaluate(values[0]))
			}
		} else {
			for i, field := range card.fields { // an option without a value may follow one with
				if name, value, ok := strings.Cut(field, "="); ok && value != "" && !isQuoted(value) {
					card.fields[i] = name + "=" + strings.SplitN(value, " ", 2)[0]
				}
			}
			c.temperature, c.nominal = given.get(c.temperature, "temp"), given.get(c.nominal, "tnom")
			c.lengthScale = given.get(c.lengthScale, "scale")
			if given.has("rshunt", "gshunt") {
				c.notes.Warn("%s: the shunt from every node to ground is left out", card.place())
			}
		}
		if given.err != nil {
			return given.err
		}
	}
	if temp != nil {
		c.temperature = *temp
	}
	return nil
}
