//go:build !linux

package memory

import "github.com/KimMachineGun/automemlimit/memlimit"

func systemLimits(h heap) []limit {
	total, err := memlimit.FromSystem()
	if err != nil {
		return nil
	}
	return []limit{{"this machine", float64(total) - h.resident + h.idle}}
}

// ShareArena does nothing on this system.
func ShareArena() {}
