// Package sample generates networks and simulates measurements on them.
package sample

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/model"
)

// Demo is the sample that sglab opens when it is given no input.
const Demo = "torus:60"

// Info describes a kind of sample.
type Info struct {
	Name        string // at its default size, such as "grid:40"
	Usage       string // such as "grid:SIDE"
	Description string
	Nodes       int // at its default size
}

// A kind is a family of samples with one whole number for a size.
type kind struct {
	name, sizeName string
	description    string
	least, usual   int
	nodes          func(size float64) float64
	generate       func(size int) model.Input
}

func kinds() []kind {
	square := func(side float64) float64 { return side * side }
	count := func(nodes float64) float64 { return nodes }
	return []kind{
		{"plate", "WIDTH", "a triangulated plate with a round hole", 6, 70, plateNodes, plate},
		{"grid", "SIDE", "a square grid of unit resistors", 2, 40, square, grid},
		{"torus", "SIDE", "a grid whose opposite sides are joined; torus:100 is the paper's 2D mesh", 3, 60, square, torus},
		{"cube", "SIDE", "a 3-D grid of unit resistors", 2, 12, func(side float64) float64 { return side * side * side }, cube},
		{"ring", "NODES", "a loop of unit resistors, which is one edge more than a tree", 3, 200, count, ring},
		{"chip", "SIDE", "a chip's supply grid in two layers, with uneven conductances", 2, 32, chipNodes, chip},
		{"cloud", "POINTS", "points in five labelled clusters, without currents or a true network", 5, 1500, count, cloud},
		{"feeder", "NODES", "a day of meter readings on a radial AC feeder, without its true network", 3, 60, count, feeder},
	}
}

// List returns the kinds of sample.
func List() []Info {
	var list []Info
	for _, k := range kinds() {
		list = append(list, Info{
			Name: k.name + ":" + strconv.Itoa(k.usual), Usage: k.name + ":" + k.sizeName,
			Description: k.description, Nodes: int(k.nodes(float64(k.usual))),
		})
	}
	return list
}

// Is reports whether name is that of a sample, with or without a size. The
// size may still be wrong.
func Is(name string) bool {
	_, ok := find(name)
	return ok
}

func find(name string) (kind, bool) {
	name, _, _ = strings.Cut(name, ":")
	all := kinds()
	if i := slices.IndexFunc(all, func(k kind) bool { return k.name == name }); i >= 0 {
		return all[i], true
	}
	return kind{}, false
}

// Generate returns the sample with a name such as "torus:100", or "torus" for
// the default size. The same name always gives the same sample.
func Generate(name string) (model.Input, error) {
	k, ok := find(name)
	if !ok {
		return model.Input{}, fmt.Errorf("there is no sample called %q", name)
	}
	size := k.usual
	if _, text, sized := strings.Cut(name, ":"); sized {
		if asked, err := strconv.ParseFloat(text, 64); err == nil && k.nodes(asked) > model.MaxNodes {
			return model.Input{}, fmt.Errorf("%s: that is %.3g nodes, and the limit is %d", name, k.nodes(asked), model.MaxNodes)
		}
		var err error
		if size, err = strconv.Atoi(text); err != nil || size < k.least {
			return model.Input{}, fmt.Errorf("%s: write %s:%s, where %[3]s is a whole number, at least %d", name, k.name, k.sizeName, k.least)
		}
	}
	return k.generate(size), nil
}
