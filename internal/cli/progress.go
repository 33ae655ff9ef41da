package cli

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/internal/support/progress"
)

// withProgress does work, and shows on standard error how far it has got once
// it has taken a second: as a bar on a terminal, and otherwise as lines.
func withProgress(cmd *cobra.Command, work func(context.Context) error) error {
	var meter progress.Meter
	var showing sync.WaitGroup
	done := make(chan struct{})
	showing.Go(func() { showProgress(cmd.ErrOrStderr(), &meter, done) })
	defer showing.Wait()
	defer close(done)
	return work(progress.With(cmd.Context(), &meter))
}

func showProgress(w io.Writer, meter *progress.Meter, done <-chan struct{}) {
	const clearLine = "\r\x1b[K"
	start, terminal, last := time.Now(), isTerminal(w), ""
	for pause := time.Second; ; {
		select {
		case <-done:
			if terminal && last != "" {
				fmt.Fprint(w, clearLine)
			}
			return
		case <-time.After(pause):
		}
		step, share := meter.Read()
		line := plain.Text(step)
		if share > 0 {
			line += fmt.Sprintf(" %.0f%%", 100*share)
		}
		if terminal {
			const width = 20
			filled := int(share * width)
			fmt.Fprintf(w, "%s%4.0fs [%s%s] %.48s", clearLine, time.Since(start).Seconds(), strings.Repeat("=", filled), strings.Repeat(" ", width-filled), line)
			pause = 100 * time.Millisecond
		} else if line != last {
			fmt.Fprintf(w, "%.0fs: %s\n", time.Since(start).Seconds(), line)
		}
		last = line
	}
}
