// Package keys holds the one table of keys, from which they are dispatched,
// hinted at and explained.
package keys

import (
	"slices"

	"charm.land/bubbles/v2/key"
)

// An Action is what a key asks for. A page gives the general ones, such as Up,
// its own meaning.
type Action uint8

// The actions. Those from Coordinates on change what a presenter's followers see.
const (
	None Action = iota
	Quit
	Suspend
	Help
	Notes
	Save
	Follow
	Call
	NextPane
	PreviousPane
	Zoom
	Close
	Complete
	Typed // not bound: tells a dialog that its text has changed
	PageUp
	PageDown
	Copy

	Coordinates
	Subject
	Marks
	ZoomIn
	ZoomOut
	Refit
	Find
	Edges
	Members
	Pin
	Delete
	Reverse
	Up
	Down
	Left
	Right
	Enter
	Pause
	Forward
	Back
	First
	Last
	Faster
	Slower
	Again
	Cancel
	Open
	Swap
	Sweep
	Page1 // and the four after it
)

// Steers reports whether the action moves the shared position.
func (a Action) Steers() bool { return a >= Coordinates }

// A Scope is where a binding applies.
type Scope string

// The scopes, in the order that the help lists them.
const (
	Anywhere Scope = "Anywhere"
	Playback Scope = "Playback"
	Live     Scope = "Live"
	Graph    Scope = "Graph"
	Node     Scope = "Node"
	Runs     Scope = "Runs"
	Lesson   Scope = "Lesson"
	Quality  Scope = "Quality"
	Dialog   Scope = "Dialogs and typing"
	Class    Scope = "In a class"
)

// A Binding is one or a few related keys.
type Binding struct {
	Scope Scope
	Label string // the keys, for people
	Help  string
	Hint  string // a word for the bottom line; most have none
	Keys  map[string]Action
}

// Described returns the binding as Bubbles' help takes it.
func (b Binding) Described(label, words string) key.Binding {
	return key.NewBinding(key.WithKeys(b.Label), key.WithHelp(label, words))
}

// A Table is every binding.
type Table []Binding

// New returns the table.
func New() Table {
	type on = map[string]Action
	vertical := on{"up": Up, "k": Up, "down": Down, "j": Down}
	horizontal := on{"left": Left, "h": Left, "right": Right, "l": Right}
	return Table{
		{Anywhere, "1-5", "go to a page", "", on{"1": Page1, "2": Page1 + 1, "3": Page1 + 2, "4": Page1 + 3, "5": Page1 + 4}},
		{Anywhere, "tab", "next pane; shift+tab goes back", "", on{"tab": NextPane, "shift+tab": PreviousPane}},
		{Anywhere, "z", "zoom that pane; z or esc returns", "", on{"z": Zoom, "esc": Close}},
		{Anywhere, "/", "find a node by name or number", "find", on{"/": Find}},
		{Anywhere, "n", "notes, and how the file is read", "notes", on{"n": Notes}},
		{Anywhere, "t", "swap a table's rows and columns", "", on{"t": Swap}},
		{Anywhere, "o", "open a sample or a file", "open", on{"o": Open}},
		{Anywhere, "s", "save the result, or page 4's table", "save", on{"s": Save}},
		{Anywhere, "ctrl+z", "suspend", "", on{"ctrl+z": Suspend}},
		{Anywhere, "?", "list the keys", "help", on{"?": Help}},
		{Anywhere, "q", "quit; so does ctrl+c", "quit", on{"q": Quit, "ctrl+c": Quit}},

		{Playback, "space", "pause or resume", "pause", on{"space": Pause}},
		{Playback, "[ ]", "one iteration back or forward", "step", on{"[": Back, "]": Forward}},
		{Playback, "home end", "first or last iteration; also { }", "", on{"home": First, "{": First, "end": Last, "}": Last}},
		{Playback, "+ -", "play faster or slower", "", on{"+": Faster, "=": Faster, "-": Slower}},
		{Playback, "r", "run again", "", on{"r": Again}},
		{Playback, "x", "cancel the computing", "", on{"x": Cancel}},

		{Live, "↑↓", "choose a parameter; also k j", "choose", vertical},
		{Live, "←→", "step its value; also h l", "change", horizontal},
		{Live, "enter", "type its value", "type", on{"enter": Enter}},
		{Live, "c", "spectral, real or opened layout", "", on{"c": Coordinates}},

		{Graph, "g", "learned graph, tree or kNN graph", "graph", on{"g": Subject}},
		{Graph, "c", "spectral, real or opened layout", "layout", on{"c": Coordinates}},
		{Graph, "m", "mark found, missed and spurious", "marks", on{"m": Marks}},
		{Graph, "e", "list wrong and doubtful edges", "edges", on{"e": Edges}},
		{Graph, "i u", "zoom in or out; 0 shows all", "zoom", on{"i": ZoomIn, "u": ZoomOut, "0": Refit}},
		{Graph, "←→", "pan sideways; also h l", "pan", horizontal},
		{Graph, "↑↓", "pan up or down; also k j", "", vertical},

		{Node, "↑↓", "choose an entry; also k j pgup pgdn", "choose", on{"up": Up, "k": Up, "down": Down, "j": Down, "pgup": PageUp, "pgdown": PageDown}},
		{Node, "→", "go to it; also l or enter", "go", on{"right": Right, "l": Right, "enter": Right}},
		{Node, "←", "go back; also h or backspace", "back", on{"left": Left, "h": Left, "backspace": Left}},
		{Node, "a", "list all of the node's cluster", "cluster", on{"a": Members}},
		{Node, "esc", "close the pane", "close", on{"esc": Close}},

		{Quality, "←→", "one iteration back or forward", "", on{"left": Back, "h": Back, "right": Forward, "l": Forward}},

		{Runs, "↑↓", "choose a run; also k j", "", vertical},
		{Runs, "←→", "sort by another column; also h l", "sort", horizontal},
		{Runs, "v", "reverse the order", "", on{"v": Reverse}},
		{Runs, "enter", "restore the run's parameters", "restore", on{"enter": Enter}},
		{Runs, "p", "pin it, to stay on the charts", "pin", on{"p": Pin}},
		{Runs, "c", "copy its command; also y", "copy", on{"c": Copy, "y": Copy}},
		{Runs, "d", "delete it", "delete", on{"d": Delete, "delete": Delete}},
		{Runs, "w", "sweep the chosen parameter, or stop", "sweep", on{"w": Sweep}},

		{Lesson, "←→", "previous or next step; also h l", "step", horizontal},
		{Lesson, "enter", "next step", "", on{"enter": Right}},
		{Lesson, "↑↓", "another example; also k j", "", vertical},
		{Lesson, "pgup pgdn", "scroll the words", "", on{"pgup": PageUp, "pgdown": PageDown}},

		{Dialog, "enter", "accept", "accept", on{"enter": Enter}},
		{Dialog, "esc", "cancel", "cancel", on{"esc": Close, "ctrl+c": Quit, "ctrl+z": Suspend}},
		{Dialog, "↑↓", "choose or scroll; also pgup pgdn", "", on{"up": Up, "down": Down, "pgup": PageUp, "pgdown": PageDown}},
		{Dialog, "tab", "complete a name", "", on{"tab": Complete}},

		{Class, "f", "leave the presenter, or rejoin", "", on{"f": Follow}},
		{Class, "F", "as presenter, call everyone back", "", on{"F": Call}},
	}
}

// Find returns what a key does in the first of the scopes that binds it.
func (t Table) Find(pressed string, scopes ...Scope) Action {
	for _, scope := range scopes {
		for _, b := range t {
			if action, ok := b.Keys[pressed]; ok && b.Scope == scope {
				return action
			}
		}
	}
	return None
}

// Reaches reports whether none of a binding's keys is taken by an earlier one of the scopes.
func (t Table) Reaches(b Binding, scopes []Scope) bool {
	for pressed := range b.Keys {
		if t.Find(pressed, scopes[:slices.Index(scopes, b.Scope)]...) != None {
			return false
		}
	}
	return true
}

// In returns the bindings of a scope.
func (t Table) In(scope Scope) Table {
	return slices.DeleteFunc(slices.Clone(t), func(b Binding) bool { return b.Scope != scope })
}

// Scopes returns the scopes in order.
func (t Table) Scopes() []Scope {
	var scopes []Scope
	for _, b := range t {
		scopes = append(scopes, b.Scope)
	}
	return slices.Compact(scopes)
}
