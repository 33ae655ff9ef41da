package spice

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/sglab/sglab/loaders/internal/note"
)

const digits = "0123456789"

// number reads the unsigned number that s starts with. It may have a scale
// suffix and then any letters, as in 2.2kOhm, or the suffix for its point: 4k7.
func number(s string) (value float64, rest string, ok bool) {
	rest = strings.TrimLeft(s, digits+".")
	if len(rest) > 1 && rest[0]|0x20 == 'e' {
		if power := strings.TrimLeft(rest[1:], "+-"); power != "" && strings.IndexByte(digits, power[0]) >= 0 {
			rest = strings.TrimLeft(power, digits)
		}
	}
	mantissa, afterUnit := s[:len(s)-len(rest)], strings.TrimLeftFunc(rest, unicode.IsLetter)
	unit := strings.ToLower(rest[:len(rest)-len(afterUnit)])
	rest = afterUnit
	if fraction := strings.TrimLeft(rest, digits); len(fraction) < len(rest) && (len(unit) == 1 || unit == "meg") {
		mantissa, rest = mantissa+"."+rest[:len(rest)-len(fraction)], fraction
	}
	value, err := strconv.ParseFloat(mantissa, 64)
	return value * scale(unit), rest, err == nil
}

func scale(unit string) float64 {
	if unit == "" {
		return 1
	}
	for _, suffix := range []struct {
		text  string
		scale float64
	}{
		{"meg", 1e6}, {"mil", 25.4e-6}, {"t", 1e12}, {"g", 1e9}, {"k", 1e3}, {"m", 1e-3},
		{"u", 1e-6}, {"µ", 1e-6}, {"μ", 1e-6}, {"n", 1e-9}, {"p", 1e-12}, {"f", 1e-15},
	} {
		if strings.HasPrefix(unit, suffix.text) {
			return suffix.scale
		}
	}
	return 1
}

// A scope holds the parameters of the netlist, or of one subcircuit instance.
// Each is evaluated when it is first needed: most concern sources and models.
type scope struct {
	outer      *scope
	parameters map[string]*parameter
}

type parameter struct {
	text  string
	in    *scope // where its text was written
	value float64
	known bool
}

// define adds the fields of the form name=value, whose values see in.
func (s *scope) define(fields []string, in *scope) {
	var last *parameter
	for _, field := range fields {
		if name, value, ok := strings.Cut(field, "="); ok {
			if s.parameters == nil {
				s.parameters = map[string]*parameter{}
			}
			last = &parameter{text: value, in: in}
			s.parameters[strings.ToLower(name)] = last
		} else if last != nil { // an expression with spaces and no braces
			last.text += " " + field
		}
	}
}

const maxNesting = 100

var errNesting = errors.New("a parameter is defined by itself, or an expression is nested too deeply")

// evaluate computes a number, a parameter, or an expression of them with
// + - * / ** and brackets.
func (s *scope) evaluate(text string, depth int) (float64, error) {
	e := expression{scope: s, rest: strings.Trim(text, `{}'"`), depth: depth}
	value := e.sum()
	if e.err == nil && strings.TrimSpace(e.rest) != "" {
		e.fail()
	}
	return value, e.err
}

// An expression is parsed by recursive descent. It keeps its first error.
type expression struct {
	scope *scope
	rest  string
	depth int
	err   error
}

func (e *expression) fail() {
	if e.err == nil {
		e.err = fmt.Errorf("it is not a number or plain arithmetic at %s", note.Quote(e.rest))
	}
}

func (e *expression) take(token string) bool {
	rest, found := strings.CutPrefix(strings.TrimSpace(e.rest), token)
	e.rest = rest
	return found && e.err == nil
}

func (e *expression) sum() float64 {
	for value := e.product(); ; {
		switch {
		case e.take("+"):
			value += e.product()
		case e.take("-"):
			value -= e.product()
		default:
			return value
		}
	}
}

func (e *expression) product() float64 {
	for value := e.power(); ; {
		switch {
		case e.take("*"):
			value *= e.power()
		case e.take("/"):
			value /= e.power()
		default:
			return value
		}
	}
}

func (e *expression) power() float64 {
	defer func() { e.depth-- }()
	e.depth++
	if e.depth > maxNesting {
		e.err = errNesting
	}
	switch {
	case e.take("-"):
		return -e.power()
	case e.take("+"):
		return e.power()
	}
	base := e.operand()
	if e.take("**") || e.take("^") {
		return math.Pow(base, e.power())
	}
	return base
}

func (e *expression) operand() float64 {
	if e.take("(") {
		value := e.sum()
		if !e.take(")") {
			e.fail()
		}
		return value
	}
	if value, rest, ok := number(e.rest); ok {
		e.rest = rest
		return value
	}
	rest := strings.TrimLeftFunc(e.rest, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	name := e.rest[:len(e.rest)-len(rest)]
	if e.err != nil || name == "" || strings.HasPrefix(rest, "(") {
		e.fail()
		return 0
	}
	e.rest = rest
	for s := e.scope; s != nil; s = s.outer {
		if p := s.parameters[strings.ToLower(name)]; p != nil {
			if !p.known {
				p.value, e.err = p.in.evaluate(p.text, e.depth)
				p.known = e.err == nil
			}
			return p.value
		}
	}
	e.err = fmt.Errorf("%s is neither a number nor a parameter", note.Quote(name))
	return 0
}
