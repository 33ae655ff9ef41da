package panel

import (
	"sync"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
)

// New returns a panel of zeros.
func New(rows int) Panel { return hugepage.Make[simd.Row](rows) }

// A Pool lends out scratch panels. The zero value is ready to use.
type Pool struct{ free sync.Pool }

// Get returns a panel that may hold anything.
func (p *Pool) Get(rows int) *Panel {
	lent, _ := p.free.Get().(*Panel)
	if lent == nil || cap(*lent) < rows {
		lent = new(New(rows + rows/4)) // the next request may be a little larger
	}
	*lent = (*lent)[:rows]
	return lent
}

// Put takes a panel back.
func (p *Pool) Put(lent *Panel) { p.free.Put(lent) }
