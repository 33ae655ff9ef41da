package lab

import "github.com/sglab/sglab/model"

// A Position is what a screen is showing, apart from its size and looks.
type Position struct {
	Job       Job
	Page      int // from 0
	Step      int // index of the snapshot under the cursor
	Paused    bool
	Pane      int       // that has the focus
	Zoomed    bool      // whether it fills the window
	Parameter string    // the name of the chosen one
	Placement Placement // on the Live page
	Graph     GraphPosition
	Table     TablePosition
	Runs      *Runs // another pointer after each change
	Lesson    LessonPosition

	// Following says whether the screen is following a presenter.
	Following bool
	// Calls counts the times that a presenter has called everyone back.
	Calls int
	// Returned says that the class has had a presenter before. The class sets it.
	Returned bool
}

// A GraphPosition is how the Graph page is looked at. The zero value shows the
// whole learned graph.
type GraphPosition struct {
	Shown     int // which graph is on the left
	Placement Placement
	Remarked  bool // whether the marks are the opposite of the usual for the network's size
	Camera    Camera

	// Inspecting says that a list is open. Node is the one that it is about, and
	// Row its chosen entry.
	Inspecting bool
	Listing    Listing
	Node, Row  int
}

// A Camera chooses a part of a drawing. It is tied to a node, so it shows the
// same nodes in any drawing of them. The zero value shows all.
type Camera struct {
	Zoom   int         // each step magnifies by √2
	Node   int         // that the view is centred near, unless Zoom is 0
	Offset model.Point // from that node to the centre, in a drawing that lies within ±1
}

// A TablePosition is how the Runs page is looked at.
type TablePosition struct {
	Chosen     int    // a run's number
	SortedBy   string // a column's title
	Descending bool
}

// Runs are a screen's runs at one moment. They never change.
type Runs struct {
	Records []*Record
	Current *Record
}

// A LessonPosition is a place in the Lesson.
type LessonPosition struct {
	Chapter int
	Step    int // index of the snapshot shown, in the chapters that play
	Example int // the measurement or node that is picked out
}

// Messages that a host may send to a running screen.
type (
	// Lead gives the presenter's position. The screen follows from the first one,
	// until its user leaves with a key; the same key rejoins the latest.
	Lead Position
	// LeadEnded says that nobody is presenting any more.
	LeadEnded struct{}
	// Banner is a short line that stays on the screen until the next one.
	Banner string
	// Unseen wraps a message whose frame nobody will see, so none is drawn.
	Unseen struct{ Message any }
)
