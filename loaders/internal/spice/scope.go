package spice

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// A scope holds the parameters and functions of the netlist, of a subcircuit
// instance or of a call. The outer scope of an instance is that of its caller.
// A parameter is evaluated when it is first needed: most concern sources.
type scope struct {
	outer      *scope
	parameters map[string]*parameter // a function's name ends in "("
	models     map[string]card
	notes      *note.List
}

type parameter struct {
	text      string
	arguments []string // of a function
	position  int      // in the order of declaration
	passed    bool     // by an X card
	value     float64
	known     bool
}

// inner returns the scope of an instance of sub that is used in s.
func (s *scope) inner(sub *subcircuit) *scope {
	inner := &scope{outer: s, models: sub.models, notes: s.notes}
	inner.define(sub.parameters)
	return inner
}

func (s *scope) define(fields []string) {
	for _, field := range fields {
		if name, text, ok := strings.Cut(field, "="); ok {
			p := &parameter{text: text}
			name, arguments, isFunction := strings.Cut(strings.ToLower(name), "(")
			if isFunction {
				name, p.arguments = name+"(", splitWords(arguments)
			}
			s.put(name, p)
		}
	}
}

func (s *scope) set(name string, value float64) { s.put(name, &parameter{value: value, known: true}) }

func (s *scope) put(name string, p *parameter) {
	if s.parameters == nil {
		s.parameters = map[string]*parameter{}
	}
	p.position = len(s.parameters)
	if old := s.parameters[name]; old != nil {
		p.position = old.position
	}
	s.parameters[name] = p
}

// pass gives an instance the parameters on its X card, and returns those that
// it ignores. ngspice ignores all that are not declared; here they still count
// where that would leave no value, or where the subcircuit declares none.
func (s *scope) pass(fields []string) (ignored []string) {
	declares := len(s.parameters) > 0
	for _, field := range fields {
		name, text, ok := strings.Cut(field, "=")
		name = strings.ToLower(name)
		_, outer := s.outer.find(name)
		switch undeclared := s.parameters[name] == nil; {
		case !ok:
		case undeclared && name == "m": // the multiplier
			s.put(name, &parameter{text: text})
		case undeclared && declares && outer != nil:
			ignored = append(ignored, name)
		default:
			s.put(name, &parameter{text: text, passed: true})
		}
	}
	return ignored
}

func (s *scope) find(name string) (*scope, *parameter) {
	for ; s != nil; s = s.outer {
		if p := s.parameters[name]; p != nil {
			return s, p
		}
	}
	return nil, nil
}

// model returns the .model card that a name stands for, and the scope of its values.
func (s *scope) model(name string) (*scope, card) {
	for ; s != nil; s = s.outer {
		if c, ok := s.models[strings.ToLower(name)]; ok {
			return s, c
		}
	}
	return nil, card{}
}

// maxSteps bounds the work on one value, since a few functions that each call
// the last one twice can stand for billions of calls.
const (
	maxNesting = 100
	maxSteps   = 1 << 20
)

var errNesting = errors.New("a parameter is defined by itself, or an expression is nested too deeply")

// evaluate computes a number, a parameter, or an expression of them.
func (s *scope) evaluate(text string) (float64, error) {
	if value, rest, ok := number(text); ok && rest == "" {
		return value, nil
	}
	var e evaluation
	value := e.compute(s, nil, text)
	return value, e.err
}

// variable returns the value that a name has in the expression. As in ngspice,
// what an X card passes is computed inside the subcircuit: the plain numbers
// first, and then the rest in the order of their declaration.
func (e *expression) variable(name string) float64 {
	s, p := e.scope.find(name)
	if p == nil {
		e.failWith(fmt.Errorf("%s is neither a number nor a parameter", note.Quote(name)))
		return 0
	}
	if s != e.scope || e.defines == nil || p != e.defines && !e.defines.passed {
		return e.valueOf(s, p)
	}
	callerScope, callers := s.outer.find(name)
	if callers == nil {
		return e.valueOf(s, p)
	}
	outside := e.valueOf(callerScope, callers)
	if _, rest, isNumber := number(p.text); p.position >= e.defines.position && (!isNumber || rest != "") {
		return outside
	}
	inside := e.valueOf(s, p)
	if inside != outside {
		s.notes.Warn("on an X card, %s in %s is the subcircuit's own parameter, as in ngspice, and not the caller's", note.Quote(name), note.Quote(e.defines.text))
	}
	return inside
}

func (e *evaluation) valueOf(s *scope, p *parameter) float64 {
	if !p.known {
		p.value = e.compute(s, p, p.text)
		p.known = e.err == nil
	}
	return p.value
}
