package source

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
)

func TestOverlongGzipIsRefusedWithoutBeingHeld(t *testing.T) {
	if testing.Short() {
		t.Skip("packs and unpacks 128 MiB")
	}
	var packed bytes.Buffer
	w, zeros := gzip.NewWriter(&packed), make([]byte, 1<<20)
	for range minUnpackLimit>>20 + 1 {
		w.Write(zeros) //nolint:errcheck // a buffer cannot fail
	}
	w.Close()
	path := filepath.Join(t.TempDir(), "zeros.gz")
	if err := os.WriteFile(path, packed.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Open(t.Context(), path)
	runtime.ReadMemStats(&after)
	if spent := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "more than 128 MiB") || spent > 4<<20 {
		t.Errorf("got %v after allocating %d bytes", err, spent)
	}
}
