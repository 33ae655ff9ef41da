package hugepage

import (
	"os"
	"syscall"
	"unsafe"
)

func preferHuge(memory []byte) {
	page := os.Getpagesize()
	aligned := memory[-uintptr(unsafe.Pointer(&memory[0]))%uintptr(page):]
	_ = syscall.Madvise(aligned[:len(aligned)/page*page], syscall.MADV_HUGEPAGE) // only a hint
}
