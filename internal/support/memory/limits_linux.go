package memory

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

func systemLimits(h heap) (limits []limit) {
	machine := kilobyteFields("/proc/meminfo")
	if available, ok := machine["MemAvailable"]; ok {
		limits = append(limits, limit{"this machine", available + machine["SwapFree"] + h.idle})
	}
	for _, r := range []struct {
		resource    int
		name, usage string
	}{
		{syscall.RLIMIT_AS, "ulimit -v", "VmSize"}, {syscall.RLIMIT_DATA, "ulimit -d", "VmData"},
	} {
		// Go never gives addresses back, and those that are free lie in gaps that a
		// large array may not fit.
		const reusable = 0.6
		const growth = 96 << 20 // the heap grows by 64 MB at a time, and each new thread takes 8 MB
		if bound, limited := softLimit(r.resource); limited {
			used := kilobyteFields("/proc/self/status")[r.usage]
			limits = append(limits, limit{r.name, bound - used - growth + reusable*(h.idle+h.released)})
		}
	}
	return limits
}

func softLimit(resource int) (bytes float64, limited bool) {
	const unlimited = 1 << 62
	var bound syscall.Rlimit
	err := syscall.Getrlimit(resource, &bound)
	return float64(bound.Cur), err == nil && bound.Cur < unlimited
}

// kilobyteFields returns, in bytes, the lines of a file that read "Name: 123 kB".
func kilobyteFields(path string) map[string]float64 {
	text, _ := os.ReadFile(path) // without /proc, nothing is known
	fields := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		name, rest, _ := strings.Cut(line, ":")
		if number, ok := strings.CutSuffix(strings.TrimSpace(rest), " kB"); ok {
			value, _ := strconv.ParseFloat(number, 64)
			fields[name] = 1024 * value
		}
	}
	return fields
}
