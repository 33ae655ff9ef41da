package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets a large heap grow by a fixed amount between collections,
// where Go's default is to let it double. A large heap here is a few arrays of
// numbers, which cost almost nothing to collect. Setting GOGC turns this off.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const slack, minPercent, maxPercent = 64 << 20, 2, 100
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * slack / max(1, live[0].Value.Uint64())
	debug.SetGCPercent(int(min(max(percent, minPercent), maxPercent)))
	// The next collection frees this object, and so calls here again.
	runtime.AddCleanup(new([32]byte), func(struct{}) { paceCollector() }, struct{}{})
}
