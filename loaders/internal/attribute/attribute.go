// Package attribute describes values that a writer puts beside nodes or edges.
package attribute

// An Attribute has a value for each node, or for each edge.
type Attribute struct {
	Name string
	Kind Kind
	// Of spells the value at an index, or returns "" where it is undefined.
	Of func(i int) string
}

// Kind is the type of an attribute, as GraphML names it.
type Kind string

// The kinds.
const (
	Text   Kind = "string"
	Whole  Kind = "int"
	Number Kind = "double"
)
