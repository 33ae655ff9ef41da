package model

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A field reads and writes one member of Params as text.
type field struct {
	get func(*Params) string
	set func(*Params, string) (ok bool)
}

func finiteFromZero(v float64) bool { return v >= 0 && !math.IsInf(v, 1) }
func positive(v float64) bool       { return v > 0 }
func share(v float64) bool          { return v > 0 && v <= 1 }

func whole(at func(*Params) *int, lowest, highest int) field {
	return field{
		get: func(p *Params) string { return strconv.Itoa(*at(p)) },
		set: func(p *Params, text string) bool {
			v, err := strconv.Atoi(text)
			*at(p) = v
			return err == nil && v >= lowest && v <= highest
		},
	}
}

func number(at func(*Params) *float64, valid func(float64) bool) field {
	return field{
		get: func(p *Params) string {
			if math.IsInf(*at(p), 1) {
				return "inf"
			}
			return strconv.FormatFloat(*at(p), 'g', -1, 64)
		},
		set: func(p *Params, text string) bool {
			v, err := strconv.ParseFloat(text, 64)
			*at(p) = v
			return err == nil && valid(v)
		},
	}
}

// choice completes a parameter that takes one of a few words.
func choice[T ~string](param Parameter, at func(*Params) *T, words ...T) Parameter {
	for _, word := range words {
		param.Steps = append(param.Steps, string(word))
	}
	last := len(words) - 1
	param.Choice = true
	param.Range = strings.Join(param.Steps[:last], ", ") + " or " + param.Steps[last]
	param.field = field{
		get: func(p *Params) string { return string(*at(p)) },
		set: func(p *Params, text string) bool {
			*at(p) = T(text)
			return slices.Contains(words, T(text))
		},
	}
	return param
}

// optional completes a parameter whose field's zero value stands for its default.
func optional(param Parameter) Parameter {
	get := param.field.get
	param.field.get = func(p *Params) string {
		if text := get(p); text != "" && text != "0" {
			return text
		}
		return get(new(DefaultParams()))
	}
	return param
}
