package spice

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/sglab/sglab/loaders/internal/note"
)

// An evaluation is the work on one value of a card. It keeps its first error.
type evaluation struct {
	depth, steps int
	err          error
}

func (e *evaluation) failWith(err error) {
	if e.err == nil {
		e.err = err
	}
}

// compute returns the value of text, which may be that of a parameter in s.
func (e *evaluation) compute(s *scope, defines *parameter, text string) float64 {
	x := expression{evaluation: e, scope: s, defines: defines, rest: text}
	value := x.conditional()
	if strings.TrimSpace(x.rest) != "" {
		x.fail()
	}
	return value
}

// An expression is parsed by recursive descent.
type expression struct {
	*evaluation
	scope   *scope
	defines *parameter
	rest    string
}

func (e *expression) fail() {
	if e.err == nil {
		e.err = fmt.Errorf("it is not a number or an expression at %s", note.Quote(e.rest))
	}
}

// take consumes the first of the tokens that comes next, and returns it.
func (e *expression) take(tokens ...string) string {
	e.rest = strings.TrimSpace(e.rest)
	for _, token := range tokens {
		if rest, found := strings.CutPrefix(e.rest, token); found && e.err == nil {
			e.rest = rest
			return token
		}
	}
	return ""
}

func (e *expression) expect(token string) {
	if e.take(token) == "" {
		e.fail()
	}
}

// nest counts a step down, and returns the function that counts the way back.
func (e *expression) nest() func() {
	e.depth++
	e.steps++
	if e.depth > 2*maxNesting || e.steps > maxSteps { // a bracket is two steps
		e.failWith(errNesting)
	}
	return func() { e.depth-- }
}

func (e *expression) conditional() float64 {
	defer e.nest()()
	condition := e.binary(0)
	if e.take("?") == "" {
		return condition
	}
	yes := e.conditional()
	e.expect(":")
	return choose(condition, yes, e.conditional())
}

// operators lists the binary operators from the loosest to the tightest. All
// group from the left, so 2**3**2 is 64.
var operators = [][]string{{"||"}, {"&&"}, {"==", "!=", "<>", "<=", ">=", "<", ">", "="}, {"+", "-"}, {"*", "/", "%", `\`}, {"**", "^"}}

const sumLevel = 3

func (e *expression) binary(level int) float64 {
	if level == len(operators) {
		return e.operand()
	}
	// A leading minus subtracts from 0, so -2**2 is -4, but 1+-2**2 is 5.
	var value float64
	if level != sumLevel || !strings.HasPrefix(strings.TrimSpace(e.rest), "-") {
		value = e.binary(level + 1)
	}
	for count := 0; ; count++ {
		operator := e.take(operators[level]...)
		if operator == "" {
			return value
		}
		if level == len(operators)-1 && (count > 0 || value < 0) {
			e.scope.notes.Warn("powers are as in ngspice: a**b**c is (a**b)**c, and the sign of a base is dropped; other simulators differ")
		}
		value = apply(operator, value, e.binary(level+1))
	}
}

func (e *expression) operand() float64 {
	defer e.nest()()
	switch token := e.take("-", "+", "!", "(", "{", "'", `"`); token {
	case "":
	case "-":
		return -e.operand()
	case "+":
		return e.operand()
	case "!":
		return truth(e.operand() == 0)
	default:
		value := e.conditional()
		e.expect(closers[token])
		return value
	}
	if value, rest, ok := number(e.rest); ok {
		return e.literal(value, rest)
	}
	rest := strings.TrimLeftFunc(e.rest, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	name := strings.ToLower(e.rest[:len(e.rest)-len(rest)])
	if e.err != nil || name == "" {
		e.fail()
		return 0
	}
	e.rest = rest
	if e.take("(") != "" {
		return e.call(name)
	}
	return e.variable(name)
}

var closers = map[string]string{"(": ")", "{": "}", "'": "'", `"`: `"`}

func (e *expression) literal(value float64, rest string) float64 {
	if strings.Contains(strings.ToLower(e.rest[:len(e.rest)-len(rest)]), "mil") {
		e.scope.notes.Warn("in a parameter or an expression, mil is milli and not 25.4e-6, as in ngspice")
		value *= scale("m") / scale("mil")
	}
	e.rest = rest
	return value
}

func (e *expression) call(name string) float64 {
	var arguments []float64
	if e.take(")") == "" {
		for more := true; more; more = e.take(",") != "" {
			arguments = append(arguments, e.conditional())
		}
		e.expect(")")
	}
	if _, f := e.scope.find(name + "("); f != nil && len(f.arguments) == len(arguments) {
		local := &scope{outer: e.scope, notes: e.scope.notes}
		for i, argument := range f.arguments {
			local.set(argument, arguments[i])
		}
		return e.compute(local, nil, f.text)
	}
	if isRandom(name, len(arguments)) {
		e.scope.notes.Warn("the random function %s gives its nominal value", name)
		return arguments[0]
	}
	value, ok := builtIn(name, arguments)
	if !ok {
		e.failWith(fmt.Errorf("there is no function %s of %s", note.Quote(name), note.Count(len(arguments), "argument")))
	}
	return value
}

func apply(operator string, a, b float64) float64 {
	switch operator {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / b
	case "%":
		return a - b*math.Trunc(a/b)
	case `\`:
		return math.Trunc(math.Abs(a / b))
	case "**", "^":
		return math.Pow(math.Abs(a), b)
	case "||":
		return truth(a != 0 || b != 0)
	case "&&":
		return truth(a != 0 && b != 0)
	case "!=":
		return truth(a != b)
	}
	return truth(a < b && strings.Contains(operator, "<") || a > b && strings.Contains(operator, ">") || a == b && strings.Contains(operator, "="))
}
