package memory

import (
	"os"
	"syscall"
)

// ShareArena starts the program afresh with one arena for the C library, if its
// addresses are limited. Where Go is linked with glibc, each thread otherwise
// takes 64 MB of them, at moments that no estimate can foresee. Call it first
// thing; it returns only where there is nothing to do, or nothing can be done.
func ShareArena() {
	const variable = "MALLOC_ARENA_MAX"
	if _, limited := softLimit(syscall.RLIMIT_AS); !limited || os.Getenv(variable) != "" {
		return
	}
	if path, err := os.Executable(); err == nil {
		_ = syscall.Exec(path, os.Args, append([]string{variable + "=1"}, os.Environ()...)) // on failure the program goes on as it is
	}
}
