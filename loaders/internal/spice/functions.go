package spice

import "math"

var (
	unaryFunctions = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "exp": math.Exp, "ln": math.Log, "log": math.Log, "log10": math.Log10, "abs": math.Abs,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "arctan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
		"int": math.Trunc, "nint": math.RoundToEven, "floor": math.Floor, "ceil": math.Ceil,
		"sqr": func(x float64) float64 { return x * x },
		"sgn": func(x float64) float64 { return truth(x > 0) - truth(x < 0) },
	}
	binaryFunctions = map[string]func(x, y float64) float64{
		"min": math.Min, "max": math.Max, "pow": math.Pow,
		"pwr": func(x, y float64) float64 { return math.Pow(math.Abs(x), y) },
	}
)

// builtIn computes one of ngspice's functions, or LTspice's if and limit.
func builtIn(name string, x []float64) (float64, bool) {
	switch {
	case len(x) == 1 && unaryFunctions[name] != nil:
		return unaryFunctions[name](x[0]), true
	case len(x) == 2 && binaryFunctions[name] != nil:
		return binaryFunctions[name](x[0], x[1]), true
	case len(x) == 3 && (name == "ternary_fcn" || name == "if"):
		return choose(x[0], x[1], x[2]), true
	case len(x) == 3 && name == "limit": // the median
		return max(min(x[0], x[1]), min(max(x[0], x[1]), x[2])), true
	}
	return 0, false
}

// isRandom reports whether a function draws a value around its first argument.
func isRandom(name string, arguments int) bool {
	return arguments == 3 && (name == "gauss" || name == "agauss") ||
		arguments == 2 && (name == "unif" || name == "aunif" || name == "limit" || name == "mc")
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func choose(condition, yes, no float64) float64 {
	if condition != 0 {
		return yes
	}
	return no
}
