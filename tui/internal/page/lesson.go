package page

import (
	"fmt"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Lesson walks through the method on a small network. It has a run of its own,
// which starts when the page is first shown.
type Lesson struct {
	s       *session.Session
	player  *session.Player
	refusal error
	worked  session.Slot[struct{}, *lab.Lesson]

	chapters         []chapter
	chapter, example int
	placed           bool // whether the cursor has been put in the chapter
	scroll           int
}

// NewLesson returns the Lesson page.
func NewLesson(s *session.Session) *Lesson { return &Lesson{s: s, chapters: chapters()} }

// Scopes implements [Page].
func (*Lesson) Scopes() []keys.Scope { return []keys.Scope{keys.Lesson} }

// Layout implements [Page].
func (*Lesson) Layout(body layout.Rect) []layout.Rect { return layout.Lesson(body) }

// Player implements [Page].
func (l *Lesson) Player() *session.Player { return l.player }

// Position returns the place in the lesson.
func (l *Lesson) Position() lab.LessonPosition {
	at := lab.LessonPosition{Chapter: l.chapter, Example: l.example}
	if l.player != nil {
		at.Step = l.player.Cursor()
	}
	return at
}

// Seek goes to a place in the lesson.
func (l *Lesson) Seek(to lab.LessonPosition) {
	if chapter := max(0, min(len(l.chapters)-1, to.Chapter)); chapter != l.chapter {
		l.chapter, l.scroll = chapter, 0
	}
	l.start()
	if l.player != nil {
		l.example, l.placed = to.Example, true
		l.player.Seek(to.Step)
	}
}

func (l *Lesson) start() {
	if l.player == nil && l.refusal == nil {
		l.player, l.refusal = l.s.Play(lab.LessonJob())
	}
}

// span returns the first and last of the run's steps that a chapter shows.
func (l *Lesson) span(chapter int) (first, last int) {
	p := l.player
	switch scaled := len(p.SMax); l.chapters[chapter].shows {
	case theAdditions:
		return 0, scaled - 2
	case theLoop:
		return 0, scaled - 1
	case theScaling:
		return scaled, scaled
	case theRefinement:
		return scaled, len(p.Steps) - 1
	}
	return 0, 0
}

// Advance implements [Page]. It keeps the cursor within the chapter.
func (l *Lesson) Advance() {
	l.start()
	if l.player == nil {
		return
	}
	p := l.player
	p.Refresh()
	p.Led = l.s.Following
	if p.Report() == nil {
		return
	}
	first, last := l.span(l.chapter)
	if !l.placed {
		l.placed, p.Paused = true, !l.chapters[l.chapter].plays
		p.Seek(first)
	}
	if at := p.Cursor(); at < first || at > last {
		p.Seek(max(first, min(last, at)))
	}
	p.ScheduleTick(last)
}

func (l *Lesson) turnTo(chapter int) {
	if chapter >= 0 && chapter < len(l.chapters) && l.s.MaySteer() {
		l.chapter, l.example, l.scroll, l.placed = chapter, 0, 0, false
	}
}

// Do implements [Page].
func (l *Lesson) Do(action keys.Action, _ int) {
	switch action {
	case keys.Left:
		l.turnTo(l.chapter - 1)
	case keys.Right:
		l.turnTo(l.chapter + 1)
	case keys.Again:
		l.turnTo(l.chapter)
	case keys.Up:
		l.another(-1)
	case keys.Down:
		l.another(1)
	case keys.PageUp:
		l.scroll -= 5
	case keys.PageDown:
		l.scroll += 5
	default:
		if l.player != nil {
			l.player.Do(action)
		}
	}
}

// another picks the next example, which in a chapter of several steps is the next step.
func (l *Lesson) another(by int) {
	if l.player == nil || !l.s.MaySteer() {
		return
	}
	if first, last := l.span(l.chapter); first < last {
		l.player.Hold(l.player.Cursor() + by)
	} else {
		l.example += by
	}
}

// Scrub implements [Page]. It turns to a chapter that shows the step.
func (l *Lesson) Scrub(step int) {
	if l.player.Report() == nil {
		return
	}
	step = max(0, min(len(l.player.Steps)-1, step))
	for i := range l.chapters {
		chapter := (l.chapter + i) % len(l.chapters)
		if first, last := l.span(chapter); step >= first && step <= last {
			l.Seek(lab.LessonPosition{Chapter: chapter, Step: step, Example: l.example})
			l.player.Paused = true
			return
		}
	}
}

// Heading says where in the lesson the reader is.
func (l *Lesson) Heading() cells.Line {
	return cells.In(theme.Text, fmt.Sprintf("step %d of %d", l.chapter+1, len(l.chapters)))
}

// Status implements [Page].
func (l *Lesson) Status() []cells.Line {
	if l.s.Following {
		return []cells.Line{cells.In(theme.Muted, "The presenter is showing ").In(theme.Text, l.chapters[l.chapter].name+".")}
	}
	lead := cells.In(theme.Text, strings.TrimLeft(l.chapters[l.chapter].try+" ", " "))
	next := cells.In(theme.Muted, "That is all. Press 1 to try a large network.")
	if l.chapter+1 < len(l.chapters) {
		next = cells.In(theme.Muted, "Press → for the next step.")
	}
	return []cells.Line{lead.Join(next), lead, next}
}

// Draw implements [Page].
func (l *Lesson) Draw(index int, b cells.Box, focused bool) {
	c := l.chapters[l.chapter]
	pane := b.Pane([...]string{fmt.Sprintf("%d. %s", l.chapter+1, c.title), c.picture}[index], focused)
	if l.refusal != nil {
		pane.Explain("The lesson could not start: " + l.refusal.Error())
		return
	}
	worked := l.worked.Get(l.player, struct{}{}, l.player.Run.Lesson)
	if missing(worked, pane.Box, "the lesson") {
		return
	}
	at := moment{Player: l.player, Lesson: worked.Value, example: l.example}
	if index == 0 {
		l.drawWords(pane, c, at)
	} else {
		c.draw(pane, at)
	}
}

// drawWords shows the chapter's sentences, formula and numbers, over the
// list of chapters if there is room.
func (l *Lesson) drawWords(pane cells.Pane, c chapter, at moment) {
	b, roomy := pane.Inset(1, 0), pane.H >= 26
	if roomy {
		b = pane.Inset(2, 1)
	}
	if contents := (len(l.chapters)+1)/2 + 1; b.H >= 22+contents {
		l.drawContents(b.Below(b.H - contents))
		b = b.Above(b.H - contents)
	}
	type row struct{ left, right cells.Line }
	var rows []row
	add := func(lead cells.Line, style theme.Role, text string) {
		for _, line := range b.Sub(b.Measure(lead), 0, b.W, 1).Wrap(text) {
			rows = append(rows, row{left: lead.In(style, line)})
		}
	}
	for i, paragraph := range c.words(at) {
		if i > 0 && roomy {
			rows = append(rows, row{})
		}
		add(nil, theme.Text, paragraph)
	}
	rows = append(rows, row{})
	bar := cells.In(theme.Blue.At(0.5), "┃ ")
	for _, formula := range c.formula {
		add(bar, theme.Learned, formula)
	}
	add(bar, theme.Muted, c.gloss)
	rows = append(rows, row{})
	for _, n := range c.numbers(at) {
		rows = append(rows, row{cells.In(theme.Muted, n[0]), cells.In(theme.Strong, " "+n[1])})
	}

	l.scroll = max(0, min(l.scroll, len(rows)-b.H))
	for y, r := range rows[l.scroll:] {
		b.Write(0, y, r.left)
		b.Right(y, r.right)
	}
	pane.On(cells.Wheel, func(g cells.Pointer) { l.scroll += g.DY })
	if l.scroll+b.H < len(rows) {
		pane.Caption(cells.In(theme.Warn, "↓ pgdn for more"))
	}
}

func (l *Lesson) drawContents(b cells.Box) {
	b.Row(0).Fill(theme.Border, '╌')
	rows := b.H - 1
	for i, c := range l.chapters {
		mark, style := cells.In(theme.Faint, "○ "), theme.Faint
		switch {
		case i == l.chapter:
			mark, style = cells.In(theme.Learned, "▸ "), theme.Strong
		case i < l.chapter:
			mark, style = cells.In(theme.Blue.At(0.5), "● "), theme.Muted
		}
		entry := b.Sub(i/rows*b.W/2, 1+i%rows, b.W/2, 1)
		entry.Write(0, 0, mark.In(style, c.name))
		entry.On(cells.Click, func(cells.Pointer) { l.turnTo(i) })
	}
}
