package spice

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// parameters evaluates the name=value fields of a card, and keeps the first error.
type parameters struct {
	at     instance
	card   card
	fields []string
	err    error
}

func (p *parameters) has(names ...string) bool {
	_, ok := lookUp(p.fields, names...)
	return ok
}

func (p *parameters) get(byDefault float64, names ...string) float64 {
	if text, ok := lookUp(p.fields, names...); ok {
		return p.evaluate(text)
	}
	return byDefault
}

func (p *parameters) evaluate(text string) float64 {
	value, err := p.at.value(p.card, text)
	if p.err == nil {
		p.err = err
	}
	return value
}

// warnOfUnknown names the parameters that are not among those known.
func (p *parameters) warnOfUnknown(known []string) {
	for _, field := range p.fields {
		if name, _, ok := strings.Cut(field, "="); ok && !slices.Contains(known, strings.ToLower(name)) {
			p.at.notes.Warn("the resistor parameter %s is ignored", note.Quote(name))
		}
	}
}

// The parameters that are applied, or that have no bearing on a resistance at DC.
var (
	resistorParameters = strings.Fields("r resistance m scale l w tc tc1 tc2 tce temp dtemp ac noise noisy tol pwr bv_max")
	modelParameters    = strings.Fields("r res rsh l w defw narrow dw short dlr tc1 tc1r tc2 tc2r tce tnom kf af ef lf wf bv_max")
)

func (c *circuit) addResistor(card card, at instance) error {
	if len(card.fields) == 4 { // most cards of a large netlist
		if ohms, rest, ok := number(card.fields[3]); ok && rest == "" {
			return c.addBranch(card, at, ohms/at.copies)
		}
	}
	plain, fields := cutParameters(card.fields[3:])
	own, shared := parameters{at: at, card: card, fields: fields}, parameters{at: at}
	var values []string
	for _, word := range plain {
		if in, definition := at.model(word); in != nil && shared.fields == nil {
			shared.at.scope, shared.card, shared.fields = in, definition, definition.fields
		} else if !strings.EqualFold(word, "noiseless") {
			values = append(values, word)
		}
	}
	var ohms float64
	switch {
	case len(values) > 1: // "1,5" or "1 k" is not what it seems
		return card.errorf("the resistor %s has %s after its value %s, and no .model defines either; give one value in ohms",
			note.Quote(card.fields[0]), note.Quote(values[1]), note.Quote(values[0]))
	case own.has("r", "resistance"):
		ohms = own.get(0, "r", "resistance")
	case len(values) == 1:
		ohms = own.evaluate(values[0])
	case shared.has("rsh"):
		ohms = c.sheetResistor(&own, &shared)
	case shared.has("r", "res"):
		ohms = shared.get(0, "r", "res")
	default:
		return card.errorf("the resistor %s has no value", note.Quote(card.fields[0]))
	}
	if factor := shared.get(1, "r", "res"); factor != 1 && factor != ohms {
		c.notes.Warn("a resistor's own value or size overrules r in the model %s, as in ngspice; PSpice multiplies the two", note.Quote(shared.fields[1]))
	}
	own.warnOfUnknown(resistorParameters)
	shared.warnOfUnknown(modelParameters)
	ohms *= own.get(1, "scale") * c.temperatureFactor(&own, &shared) / c.multiply(at, own.get(1, "m"))
	if err := cmp.Or(own.err, shared.err); err != nil {
		return err
	}
	return c.addBranch(card, at, ohms)
}

// sheetResistor returns the resistance of a strip, less what etching takes
// from each of its sides.
func (c *circuit) sheetResistor(own, shared *parameters) float64 {
	const defaultSize = 10e-6
	length := own.get(shared.get(defaultSize, "l")/c.lengthScale, "l")*c.lengthScale - 2*shared.get(0, "short", "dlr")
	width := own.get(shared.get(defaultSize, "defw", "w")/c.lengthScale, "w")*c.lengthScale - 2*shared.get(0, "narrow", "dw")
	return shared.get(0, "rsh") * length / width
}

// temperatureFactor is 1 + tc1 ΔT + tc2 ΔT², or 1.01^(tce ΔT).
func (c *circuit) temperatureFactor(own, shared *parameters) float64 {
	rise := own.get(c.temperature+own.get(0, "dtemp"), "temp") - shared.get(c.nominal, "tnom")
	if rise == 0 {
		return 1
	}
	tc := []float64{own.get(shared.get(0, "tc1", "tc1r"), "tc1"), own.get(shared.get(0, "tc2", "tc2r"), "tc2")}
	if both, ok := lookUp(own.fields, "tc"); ok {
		for i, text := range splitWords(both) {
			tc[min(i, 1)] = own.evaluate(text)
		}
	}
	factor := 1 + tc[0]*rise + tc[1]*rise*rise
	if own.has("tce") || shared.has("tce") {
		factor = math.Pow(1.01, own.get(shared.get(0, "tce"), "tce")*rise)
	}
	if factor != 1 {
		c.notes.Add("temperature coefficients are applied, with the circuit at %g °C", c.temperature)
	}
	return factor
}

func (c *circuit) addBranch(card card, at instance, ohms float64) (err error) {
	e := model.Edge{S: c.node(card.fields[1], at), T: c.node(card.fields[2], at)}
	if ohms == 0 {
		c.notes.Add("resistors of 0 ohms are shorts")
		c.shorts = append(c.shorts, e)
		return nil
	}
	if e.W, err = wiring.Conductance(ohms, true); err != nil {
		return card.errorf("%s: %w", note.Quote(card.fields[0]), err)
	}
	c.resistors = append(c.resistors, e)
	return nil
}

// addShortOrOpen adds a source, an inductor or a capacitor, with the
// resistances that LTspice lets it have in series (Rser) and across it (Rpar).
func (c *circuit) addShortOrOpen(card card, at instance) error {
	own := parameters{at: at, card: card, fields: card.fields[3:]}
	series, across := own.get(0, "rser"), own.get(0, "rpar")
	var branches []float64
	switch device := card.device(); {
	case device == 'i' || device == 'c':
		c.open++
	case series == 0:
		c.shorts = append(c.shorts, model.Edge{S: c.node(card.fields[1], at), T: c.node(card.fields[2], at)})
	default:
		branches = append(branches, series)
	}
	if across != 0 {
		branches = append(branches, across)
	}
	for _, ohms := range branches {
		c.notes.Add("Rser and Rpar are resistors, as in LTspice")
		if err := c.addBranch(card, at, ohms/c.multiply(at, own.get(1, "m"))); err != nil {
			return err
		}
	}
	return own.err
}
