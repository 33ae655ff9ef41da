//go:build unix

package cli

import "golang.org/x/sys/unix"

// underJobControl reports whether a shell could resume this process. One in its
// session's own process group, as when tmux or ssh runs it directly, cannot be stopped.
func underJobControl() bool {
	session, sessionErr := unix.Getsid(0)
	group, groupErr := unix.Getpgid(0)
	return sessionErr == nil && groupErr == nil && session != group
}
