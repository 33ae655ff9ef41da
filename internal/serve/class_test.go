package serve_test

import (
	"strings"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"github.com/sglab/sglab/internal/serve"
)

// openClass returns a room with a presenter's key, and the ways into it.
func openClass(t *testing.T, limits serve.Limits) (r *room, presenter, student gossh.AuthMethod) {
	key := newKey()
	r = openRoom(t, serve.Config{Access: serve.Access{Presenters: serve.Keys{key.PublicKey()}, Password: "ohm"}, Limits: limits})
	return r, gossh.PublicKeys(key), gossh.Password("ohm")
}

func TestFollowing(t *testing.T) {
	t.Parallel()
	r, presenter, student := openClass(t, serve.DefaultLimits())
	ada, teacher := r.join("ada", student), r.join("teacher", presenter)
	teacher.expect("1 connected, 1 following")

	teacher.press("o", "grid:12", enter)
	teacher.expect(`sglab +grid:12`)
	teacher.press(right, "}")
	teacher.expect(`k +6`, "■ converged")
	teacher.press("{", "]", "]")
	there := []string{`grid:12`, `k +6`, `paused.* 3\s`, `following`}
	ada.expect(there...)
	late := attach(t, must(r.dial("late", student)), terminal{columns: 90, rows: 30})
	late.expect(append(there, frameWidth("88"))...)
	teacher.expect("2 connected, 2 following")

	ada.press(right)
	ada.expect("Press f", `k +6`)
	ada.press("f", right, right)
	ada.expect(`k +8`, "rejoin")
	teacher.expect("2 connected, 1 following", `k +6`)
	teacher.press("2")
	eventually(t, late.screen, func() bool { return !strings.Contains(late.screen(), "Parameters") })
	ada.expect(`k +8`)
	teacher.press("1")
	ada.press("f")
	ada.expect(there...)

	again := r.join("teacher", presenter)
	again.expect("3 connected, 3 following", `grid:12`, `k +6`)
	again.press(left)
	late.expect(`k +5`)
	teacher.press("q")
	teacher.expectExit(0) // or the lead could pass back to it
	again.press("q")
	late.expect("The presenter has left")
	late.press(left)
	late.expect(`k +4`)
}

func TestAFullClassStillSeatsThePresenter(t *testing.T) {
	t.Parallel()
	r, presenter, student := openClass(t, limits(func(l *serve.Limits) { l.Visitors = 1 }))
	ada := r.join("ada", student)
	bob := attach(t, must(r.dial("bob", student)), terminal{})
	bob.expectExit(1)
	bob.expect(`the class is full \(the limit is 1\)`)
	r.join("teacher", presenter)
	ada.press("q")
	r.logged(`refused user=bob .*class is full`, `left user=ada`)
	r.join("bob", student)
}

func TestIdleVisitorsLeaveButFollowersStay(t *testing.T) {
	t.Parallel()
	r, presenter, student := openClass(t, limits(func(l *serve.Limits) { l.Idle = 2 * time.Second }))
	teacher := r.join("teacher", presenter)
	follower := r.join("follower", student)
	// The warning lasts for one second, in which a busy machine may draw no frame.
	eventually(t, func() string { return "a warning" }, func() bool {
		alone := r.join("alone", student)
		alone.expect("following")
		alone.press("f", "-", "-", "-", "-", "r") // the server goes on drawing, which must not count
		alone.expectExit(1)
		alone.expect("closed after 2 s without a key")
		return strings.Contains(alone.output.String(), "idle")
	})

	teacher.expect("1 connected, 1 following")
	teacher.press(right)
	follower.expect(`k +6`)
	teacher.press("q")
	follower.expectExit(1)
}
