package hugepage

import (
	"os"
	"syscall"
	"unsafe"
)

func preferHuge(array []byte) {
	page := os.Getpagesize()
	aligned := array[-uintptr(unsafe.Pointer(&array[0]))%uintptr(page):]
	_ = syscall.Madvise(aligned[:len(aligned)/page*page], syscall.MADV_HUGEPAGE) // only a hint
}
