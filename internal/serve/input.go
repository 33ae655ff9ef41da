package serve

import (
	"context"
	"io"
	"strings"
	"sync/atomic"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"golang.org/x/time/rate"
)

const (
	eventRate = 500  // a second: several times what a fast drag of the mouse sends
	maxPaste  = 4096 // bytes; the rest is dropped
	// readSize is the bytes decoded at once. It is small because one sequence of
	// Windows' input mode can stand for 65,535 keys.
	readSize = 128
	pasteGap = 250 * time.Millisecond // a gap in the input that no paste has
)

// listen decodes the keys. Bubble Tea could, but its reader has no limits and
// no guard against panics, and is stuck for good if keys arrive after the last.
func (v *visit) listen(ctx context.Context) {
	events, typed := make(chan uv.Event), &clipped{reader: v.channel}
	go func() {
		defer close(events)
		defer v.contain()
		_ = uv.NewTerminalReader(typed, v.env["TERM"]).StreamEvents(ctx, events)
	}()
	limiter := rate.NewLimiter(eventRate, eventRate)
	for event := range events {
		typed.undecoded.Store(0)
		_ = limiter.Wait(ctx) // once ctx has ended, the rest are only drained
		if paste, ok := event.(uv.PasteEvent); ok && len(paste.Content) > maxPaste {
			// The decoder reads ahead of its events, so clipped alone cuts late.
			event = uv.PasteEvent{Content: strings.ToValidUTF8(paste.Content[:maxPaste], "")}
		}
		switch event.(type) {
		case uv.KeyPressEvent, uv.MouseEvent, uv.PasteEvent:
			signal(v.keys)
		case uv.WindowSizeEvent: // a size in the input would get round the limit
			continue
		}
		v.program.Send(event)
	}
}

// clipped cuts short a paste, or a sequence without an end, that the decoder
// would otherwise hold all of.
type clipped struct {
	reader    io.Reader
	undecoded atomic.Int64 // bytes read since the last event
	dropping  bool         // until the next gap in the input
}

func (c *clipped) Read(p []byte) (int, error) {
	if c.undecoded.Load() >= maxPaste {
		c.undecoded.Store(0)
		c.dropping = true
		return copy(p, ansi.BracketedPasteEnd), nil
	}
	for {
		asked := time.Now()
		n, err := c.reader.Read(p[:min(len(p), readSize)])
		c.dropping = c.dropping && time.Since(asked) < pasteGap
		if !c.dropping || err != nil {
			c.undecoded.Add(int64(n))
			return n, err
		}
	}
}
