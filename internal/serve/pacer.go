package serve

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/time/rate"

	"github.com/sglab/sglab/internal/lab"
)

// A pacer is the workbench with its frames rate-limited. Frames are most of what a
// class costs, in time and in bytes. The answer to a key is drawn at once; any
// other change waits for its turn at a limiter that all screens share, so a full
// class sees the same runs at the same pace, in fewer frames.
type pacer struct {
	workbench tea.Model
	ctx       context.Context
	limiter   *rate.Limiter

	// opening describes the terminal. Bubble Tea does too, but its word may come
	// after the first frame, which would then have glyphs that the terminal lacks.
	opening []tea.Msg
	sized   chan struct{} // signals that the workbench has been given its size

	view     tea.View
	cells    int
	drawn    time.Time
	answers  *rate.Limiter // frames for keys, which a paste or a drag could flood
	stale    bool          // whether the view lags behind the workbench
	awaiting bool          // whether a turn has been asked for
}

// A turn has two messages. Panes ask for their pictures as they are drawn, so a
// first frame is thrown away, or every picture would be a turn behind.
type (
	prerender struct{}
	show      struct{}
)

const (
	// cellsPerCore is the cells a second of animation that one core is asked
	// for: 80 frames of 120×36.
	cellsPerCore  = 80 * 120 * 36
	shortestFrame = 50 * time.Millisecond
	prerenderTime = 20 * time.Millisecond
	answerRate    = 30 // a second
)

func newFrameLimiter(cores int) *rate.Limiter {
	return rate.NewLimiter(rate.Limit(cores*cellsPerCore), maxColumns*maxRows)
}

func newPacer(ctx context.Context, workbench tea.Model, limiter *rate.Limiter, opening ...tea.Msg) *pacer {
	return &pacer{
		workbench: workbench, ctx: ctx, limiter: limiter, opening: opening, sized: make(chan struct{}, 1),
		view: workbench.View(), answers: rate.NewLimiter(answerRate, answerRate/3),
	}
}

func (p *pacer) Init() tea.Cmd {
	all := p.workbench.Init()
	for _, msg := range p.opening {
		var cmd tea.Cmd
		p.workbench, cmd = p.workbench.Update(msg)
		all = tea.Batch(all, cmd)
	}
	return all
}

func (p *pacer) View() tea.View { return p.view }

func (p *pacer) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	shown, next := false, tea.Cmd(nil)
	switch m := msg.(type) {
	case prerender:
		p.awaiting = p.stale
		if !p.stale { // a key has been answered meanwhile
			return p, nil
		}
		next = tea.Tick(prerenderTime, func(time.Time) tea.Msg { return show{} })
	case show:
		p.awaiting, shown = false, true
	case tea.WindowSizeMsg:
		p.cells, shown = m.Width*m.Height, true
		signal(p.sized)
	case tea.KeyPressMsg, tea.MouseMsg, tea.PasteMsg, tea.BackgroundColorMsg:
		shown = p.answers.Allow()
	default:
		msg = lab.Unseen{Message: msg}
	}

	var cmd tea.Cmd
	p.workbench, cmd = p.workbench.Update(msg)
	p.stale = !shown
	if shown {
		p.view, p.drawn = p.workbench.View(), time.Now()
	} else if !p.awaiting {
		p.awaiting, next = true, p.turn()
	}
	return p, tea.Batch(cmd, next)
}

// turn returns a command that waits for the limiter.
func (p *pacer) turn() tea.Cmd {
	rest, cells := shortestFrame-prerenderTime-time.Since(p.drawn), p.cells
	return func() tea.Msg {
		time.Sleep(rest)
		_ = p.limiter.WaitN(p.ctx, cells) // it fails only when the program has ended
		return prerender{}
	}
}
