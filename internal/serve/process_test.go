package serve_test

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/metrics"
	"strconv"
	"testing"

	"github.com/sglab/sglab/internal/cli"
)

// TestMain lets the test binary stand in for sglab, with one addition: it
// answers each line of its input with its vitals.
func TestMain(m *testing.M) {
	if os.Getenv("SGLAB_TEST_SERVER") == "" {
		os.Exit(m.Run())
	}
	go func() {
		for input := bufio.NewScanner(os.Stdin); input.Scan(); {
			_ = json.NewEncoder(os.Stdout).Encode(ownVitals())
		}
		os.Exit(3) // the test has gone
	}()
	os.Exit(cli.Main())
}

type vitals struct {
	Goroutines int
	Heap       float64 // MB live at the last collection
	Resident   float64 // MB; this and the rest are known only on Linux
	Peak       float64 // MB resident
	CPU        float64 // seconds
}

func ownVitals() vitals {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	field := func(file, pattern string) float64 {
		text, _ := os.ReadFile("/proc/self/" + file)
		if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
			return must(strconv.ParseFloat(string(match[1]), 64))
		}
		return 0
	}
	return vitals{
		Goroutines: runtime.NumGoroutine(), Heap: float64(live[0].Value.Uint64()) / 1e6,
		Resident: field("status", `VmRSS:\s*(\d+)`) * 1024 / 1e6, Peak: field("status", `VmHWM:\s*(\d+)`) * 1024 / 1e6,
		CPU: (field("stat", `\)(?: \S+){11} (\d+)`) + field("stat", `\)(?: \S+){12} (\d+)`)) / 100,
	}
}

// A process is `sglab serve` on a loopback port, as a teacher would run it.
type process struct {
	room
	*exec.Cmd
	fingerprint string

	input   io.Writer
	output  *bufio.Scanner
	logPipe io.ReadCloser
}

func startProcess(t testing.TB, env []string, args ...string) *process {
	args = append([]string{"serve", "--listen", "127.0.0.1:0", "--host-key", filepath.Join(t.TempDir(), "key")}, args...)
	p := &process{room: room{t: t, log: &transcript{}}, Cmd: exec.Command(must(os.Executable()), args...)}
	p.Env = append(append(os.Environ(), "SGLAB_TEST_SERVER=1", "GORACE=atexit_sleep_ms=0"), env...)
	p.logPipe, p.input, p.output = must(p.StderrPipe()), must(p.StdinPipe()), bufio.NewScanner(must(p.StdoutPipe()))
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _, _ = io.Copy(p.log, p.logPipe) }()
	t.Cleanup(func() {
		_ = p.Process.Kill()
		_ = p.Wait()
	})
	var announcement string
	for range 5 {
		p.output.Scan()
		announcement += p.output.Text() + "\n"
	}
	match := regexp.MustCompile(`ssh -p (\d+) 127\.0\.0\.1\n.*(SHA256:\S+)`).FindStringSubmatch(announcement)
	if match == nil {
		t.Fatalf("no command to join, or no fingerprint, in:\n%s%s", announcement, p.log)
	}
	p.fingerprint, p.address = match[2], "127.0.0.1:"+match[1]
	return p
}

func (p *process) vitals() (v vitals) {
	_, _ = io.WriteString(p.input, "\n")
	p.output.Scan()
	if json.Unmarshal(p.output.Bytes(), &v) != nil {
		p.t.Fatalf("the server has died:\n%s", p.log)
	}
	return v
}
