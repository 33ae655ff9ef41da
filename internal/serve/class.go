package serve

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"
	"weak"

	"github.com/sglab/sglab/internal/lab"
)

// A class is everyone who has a seat, and the lab that they share.
type class struct {
	seats int
	labs  lab.Config

	mu      sync.Mutex
	present []*seat  // in order of arrival
	lab     *lab.Lab // nil while nobody is here
	tidying *time.Timer
	led     bool // whether any of those here may have had a presenter
}

// A seat is a visitor's place in the class.
type seat struct {
	presenter bool
	returned  bool // whether another presenter, or the same one, was here before
	lab       *lab.Lab
	found     *lab.Position // where the class was on arrival; nil without a presenter
	changed   chan struct{} // signals that there may be news
	position  *lab.Position // nil until its screen has said; guarded by the class
}

func (s *seat) role() string {
	if s.presenter {
		return "presenter"
	}
	return "student"
}

func (s *seat) following() bool { return s.position != nil && s.position.Following }

// join returns a new seat and the number now present. There is always a seat
// for a presenter.
func (c *class) join(presenter bool) (*seat, int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if students := c.count(func(s *seat) bool { return !s.presenter }); !presenter && students >= c.seats {
		return nil, 0, fmt.Errorf("the class is full (the limit is %d); try again when someone has left", c.seats)
	}
	if c.lab == nil {
		c.lab = lab.New(c.labs)
	}
	if c.tidying != nil {
		c.tidying.Stop()
	}
	s := &seat{presenter: presenter, lab: c.lab, changed: make(chan struct{}, 1), returned: presenter && c.led}
	c.led = c.led || presenter
	if leader := c.leader(); leader != nil {
		s.found = leader.position
	}
	c.present = append(c.present, s)
	c.tellAll()
	return s, len(c.present), nil
}

// leave frees a seat, and returns the number still present. An empty class
// forgets its runs.
func (c *class) leave(s *seat) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.present = slices.DeleteFunc(c.present, func(other *seat) bool { return other == s })
	c.tellAll()
	if len(c.present) == 0 {
		c.tidy(weak.Make(c.lab), time.Second)
		c.lab, c.led = nil, false
	}
	return len(c.present)
}

// tidy gives an empty class's memory back after a wait. It tries again, less and
// less often, while anything holds the old lab, as a cancelled run may. The
// caller holds c.mu.
func (c *class) tidy(old weak.Pointer[lab.Lab], wait time.Duration) {
	c.tidying = time.AfterFunc(wait, func() {
		runtime.GC() // what is in a sync.Pool outlives one collection
		debug.FreeOSMemory()
		c.mu.Lock()
		defer c.mu.Unlock()
		if len(c.present) == 0 && old.Value() != nil {
			c.tidy(old, 2*wait)
		}
	})
}

// publish records where a screen is.
func (c *class) publish(s *seat, at lab.Position) {
	c.mu.Lock()
	defer c.mu.Unlock()
	was := s.following()
	at.Returned, s.position = s.returned, &at
	switch leader := c.leader(); {
	case s == leader:
		c.tellAll()
	case was != at.Following:
		signal(s.changed)
		if leader != nil {
			signal(leader.changed)
		}
	}
}

// leader returns the presenter who came last, so that a teacher who lost the
// connection need not wait for the old one to time out.
func (c *class) leader() *seat {
	for _, s := range slices.Backward(c.present) {
		if s.presenter {
			return s
		}
	}
	return nil
}

func (c *class) tellAll() {
	for _, s := range c.present {
		signal(s.changed)
	}
}

func (c *class) count(counts func(*seat) bool) (n int) {
	for _, s := range c.present {
		if counts(s) {
			n++
		}
	}
	return n
}

// news is what one visitor may know of the class.
type news struct {
	lead      *lab.Position // the presenter's; a new pointer after each move
	headcount []string      // for the presenter's banner
	engaged   bool          // presenting or following, and so never idle
}

func (c *class) newsFor(s *seat) news {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch leader := c.leader(); leader {
	case nil:
		return news{}
	case s:
		following := c.count(func(other *seat) bool { return other != s && other.following() })
		line := fmt.Sprintf("presenting: %d connected, %d following", len(c.present)-1, following)
		return news{headcount: []string{line}, engaged: true}
	default:
		return news{lead: leader.position, engaged: s.following()}
	}
}
