// Package memory tells whether a step would fit in what the machine, the cgroup
// and the resource limits leave. Go cannot recover from running out, so the
// question is asked beforehand.
package memory

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// ErrTooLarge is behind every refusal.
var ErrTooLarge = errors.New("not enough memory")

const (
	negligible = 8 << 20  // bytes that are not worth asking about
	reserve    = 32 << 20 // for the runtime, and all the small things beside an estimate
)

// Check refuses a step that needs so many bytes more than are in use. The error
// says what needs them, and then gives the advice.
func Check(bytes float64, what, advice string) error {
	if bytes < negligible || bytes <= tightest().free {
		return nil
	}
	runtime.GC()
	l := tightest()
	if bytes <= l.free {
		return nil
	}
	return fmt.Errorf("%w: %s needs about %s, and %s leaves %s; %s", ErrTooLarge, what, spell(bytes), l.name, spell(l.free), advice)
}

// Fits reports whether [Check] would allow so many bytes.
func Fits(bytes float64) bool { return Check(bytes, "", "") == nil }

// Free returns how many bytes more could be in use.
func Free() float64 { return tightest().free }

// AsError returns the error for what a recovered panic carried: a refusal, from
// an allocation that has no way to return one, or else a fault.
func AsError(cause any) error {
	if err, ok := cause.(error); ok && errors.Is(err, ErrTooLarge) {
		return err
	}
	return fmt.Errorf("internal error: %v", cause)
}

// A limit is one bound on memory, and what it leaves.
type limit struct {
	name string
	free float64
}

// heap is the state of Go's own memory, in bytes.
type heap struct {
	resident float64 // all that it has not given back
	idle     float64 // resident, and free for use
	released float64 // given back, but still in the address space
}

var cgroup = sync.OnceValues(memlimit.FromCgroup)

func tightest() limit {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	h := heap{idle: float64(samples[1].Value.Uint64()), released: float64(samples[2].Value.Uint64())}
	h.resident = float64(samples[0].Value.Uint64()) - h.released

	limits := systemLimits(h)
	if total, err := cgroup(); err == nil {
		limits = append(limits, limit{"the cgroup's limit", float64(total) - h.resident + h.idle})
	}
	least := limit{free: math.Inf(1)}
	for _, l := range limits {
		if l.free-reserve < least.free {
			least = limit{l.name, max(0, l.free-reserve)}
		}
	}
	return least
}

func spell(bytes float64) string {
	if bytes < 995e6 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}
