package serve_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	gossh "golang.org/x/crypto/ssh"

	"github.com/sglab/sglab/model"
)

var (
	classSizes = flag.String("visitors", "60", "the sizes of class for BenchmarkClass, with commas; at most 1000")
	lessonTime = flag.Duration("lesson", 30*time.Second, "how long each class lasts; at most 2m")
	largeRuns  = flag.Int("large", 0, "how many more visitors each keep a different large run going; at most 10")
)

const columns, rows = 120, 36

// BenchmarkClass holds a class on a server in a process of its own, and fails
// if it misses a target. Each visitor watches the demo, and every 2 to 4 seconds
// chooses k, r, tol or β and steps it, staying within two steps of the default.
//
// The key- metrics time the keys, and the run- metrics how long a new run takes
// to show its first iteration. The cores and the megabytes are the server's; idle
// is before the class and after is five seconds after it.
//
// A key is answered when the Parameters pane shows its effect. The visitors only
// record what they receive, and the screens are worked out afterwards, so that
// emulating them takes nothing from the server.
func BenchmarkClass(b *testing.B) {
	for size := range strings.SplitSeq(*classSizes, ",") {
		b.Run("visitors="+size, func(b *testing.B) {
			for b.Loop() {
				holdClass(b, min(max(1, must(strconv.Atoi(size))), 1000), min(max(time.Second, *lessonTime), 2*time.Minute))
			}
		})
	}
}

func holdClass(b *testing.B, size int, length time.Duration) {
	server := startProcess(b, nil, "--max-visitors", strconv.Itoa(size+*largeRuns))
	warm := server.join("first") // idle is what one visit leaves, with the code paged in
	warm.press("q")
	warm.expectExit(0)
	warm.client.Close()
	idle := settle(server)

	students, start := make([]student, size), time.Now()
	const arrivals = 5 * time.Second
	until := start.Add(arrivals + length)
	var class sync.WaitGroup
	for i := range students {
		s := &students[i]
		class.Go(func() {
			time.Sleep(arrivals * time.Duration(i) / time.Duration(size))
			if err := s.sit(server.address, until, func(keys io.Writer) { s.tune(keys, uint64(i), until) }); err != nil {
				b.Errorf("visitor %d: %v", i, err)
			}
		})
	}
	for i := range min(*largeRuns, 10) {
		class.Go(func() {
			if err := overload(server.address, i, until); err != nil {
				b.Errorf("large run %d: %v", i, err)
			}
		})
	}
	class.Wait()
	busy, elapsed := server.vitals(), time.Since(start)
	after := settle(server)

	var answers, pictures []time.Duration
	var rate, frames float64
	for i := range students {
		s := &students[i]
		a, p := s.replay()
		answers, pictures = append(answers, a...), append(pictures, p...)
		for _, chunk := range s.received {
			rate += float64(len(chunk.data)) / s.stayed.Seconds() / float64(size) / 1000
		}
		frames += float64(len(s.received)) / s.stayed.Seconds() / float64(size)
	}
	var all []string
	report := func(value float64, unit string, limit float64) {
		all = append(all, fmt.Sprintf("%.4g %s", value, unit))
		b.ReportMetric(value, unit)
		if limit > 0 && value > limit {
			b.Errorf("%.1f %s, and the target is %.4g", value, unit, limit)
		}
	}
	defer func() {
		if b.Failed() { // which keeps the metrics from being printed
			b.Log(strings.Join(all, ", "))
		}
	}()
	b.ReportMetric(0, "ns/op")
	report(float64(len(answers)), "keys", 0)
	report(percentile(answers, 50), "key-p50-ms", 0)
	report(percentile(answers, 95), "key-p95-ms", 100)
	report(percentile(pictures, 50), "run-p50-ms", 0)
	report(percentile(pictures, 95), "run-p95-ms", 0)
	report(rate, "KB/s/visitor", 20)
	report(frames, "frames/s/visitor", 0)
	report((busy.CPU-idle.CPU)/elapsed.Seconds(), "cores", 0)
	report(busy.Peak, "peak-MB", 1000)
	report(idle.Resident, "idle-MB", 0)
	// Go keeps its tables for the largest heap that it has had.
	report(after.Resident, "after-MB", idle.Resident+(busy.Peak-idle.Resident)/10)
	report(idle.Heap, "idle-heap-MB", 0)
	report(after.Heap, "after-heap-MB", idle.Heap+5)
	report(float64(idle.Goroutines), "idle-goroutines", 0)
	report(float64(after.Goroutines), "after-goroutines", float64(idle.Goroutines))
}

// settle waits for an empty server to have given back its memory.
func settle(server *process) vitals {
	time.Sleep(5 * time.Second)
	return server.vitals()
}

func percentile(times []time.Duration, p int) float64 {
	slices.Sort(times)
	return times[(len(times)-1)*p/100].Seconds() * 1000
}

// A student is a visitor that records its keys and what it receives.
type student struct {
	pressed  []keypress
	received []chunk
	stayed   time.Duration
	left     time.Time
}

type keypress struct {
	at       time.Time
	answer   string // the chosen row of the Parameters pane, as a pattern
	restarts bool   // whether it starts a run
}

type chunk struct {
	at   time.Time
	data []byte
}

func (s *student) Write(p []byte) (int, error) {
	s.received = append(s.received, chunk{time.Now(), bytes.Clone(p)})
	return len(p), nil
}

// sit opens the workbench, lets work type at it, and quits.
func (s *student) sit(address string, until time.Time, work func(keys io.Writer)) error {
	start := time.Now()
	client, err := gossh.Dial("tcp", address, clientConfig("student"))
	if err != nil {
		return err
	}
	defer client.Close()
	defer time.AfterFunc(time.Until(until)+patience, func() { client.Close() }).Stop()
	session, err := client.NewSession()
	if err != nil {
		return err
	}
	keys := must(session.StdinPipe())
	session.Stdout = s
	if err := errors.Join(session.RequestPty("xterm-256color", rows, columns, nil), session.Shell()); err != nil {
		return err
	}
	work(keys)
	time.Sleep(time.Until(until) + 2*time.Second)
	s.left = time.Now()
	s.stayed = s.left.Sub(start)
	_, _ = io.WriteString(keys, "q")
	return session.Wait()
}

// overload asks for the most that the limits allow: 10,000 nodes with r = 50,
// refined under noise, with a seed of its own.
func overload(address string, seed int, until time.Time) error {
	return new(student).sit(address, until, func(keys io.Writer) {
		_, _ = io.WriteString(keys, "otorus:100"+enter)
		time.Sleep(2 * time.Second)
		for _, step := range [][2]int{{1, 10}, {4, 2}, {2, 4}, {2, seed}} {
			_, _ = io.WriteString(keys, strings.Repeat(down, step[0])+strings.Repeat(right, step[1]))
		}
	})
}

// tune changes a parameter every few seconds.
func (s *student) tune(keys io.Writer, seed uint64, until time.Time) {
	random, table := rand.New(rand.NewPCG(seed, 7)), model.Parameters()[:4]
	params, chosen, offsets := model.DefaultParams(), 0, make([]int, len(table))
	press := func(key string, restarts bool) {
		answer := `▸ ` + table[chosen].Symbol + ` +` + regexp.QuoteMeta(table[chosen].Get(params)) + ` `
		s.pressed = append(s.pressed, keypress{time.Now(), answer, restarts})
		_, _ = io.WriteString(keys, key)
	}
	const beat = 250 * time.Millisecond
	for next := time.Now(); ; {
		next = next.Add(2*time.Second + time.Duration(random.Int64N(int64(2*time.Second))))
		if next.After(until) {
			break
		}
		time.Sleep(time.Until(next))
		if move := random.IntN(3) - 1; move != 0 && chosen+move >= 0 && chosen+move < len(table) {
			chosen += move
			press(map[int]string{-1: up, 1: down}[move], false)
			time.Sleep(beat)
		}
		step := 2*random.IntN(2) - 1
		if offsets[chosen] == 2*step || table[chosen].Step(params, step > 0) == params {
			step = -step
		}
		params, offsets[chosen] = table[chosen].Step(params, step > 0), offsets[chosen]+step
		press(map[int]string{-1: left, 1: right}[step], true)
	}
}

// replay returns how long each key waited for its answer, and each new run for
// its first iteration to be on the screen. What never came counts until the
// next key, and as a second at least.
func (s *student) replay() (answers, runs []time.Duration) {
	screen := vt.NewEmulator(columns, rows)
	go func() { _, _ = io.Copy(io.Discard, screen) }()
	defer screen.InputPipe().(io.Closer).Close()
	received := s.received
	advance := func(until time.Time) (at time.Time, ok bool) {
		if len(received) == 0 || !received[0].at.Before(until) {
			return until, false
		}
		_, _ = screen.Write(received[0].data)
		at, received = received[0].at, received[1:]
		return at, true
	}
	playing := regexp.MustCompile(`^.*[▶■] `)
	for i, key := range s.pressed {
		for more := true; more; {
			_, more = advance(key.at)
		}
		deadline := s.left
		if i+1 < len(s.pressed) {
			deadline = s.pressed[i+1].at
		}
		at := key.at
		wait := func(pattern *regexp.Regexp) time.Duration {
			for !pattern.MatchString(screen.String()) {
				var more bool
				at, more = advance(deadline)
				if !more {
					return max(time.Second, deadline.Sub(key.at))
				}
			}
			return at.Sub(key.at)
		}
		answers = append(answers, wait(regexp.MustCompile(key.answer)))
		if key.restarts {
			runs = append(runs, wait(playing))
		}
	}
	return answers, runs
}
