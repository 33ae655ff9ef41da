// The processor's own prefetching stops at every page, and starts slowly, so
// the kernels that stream ask for their rows this many bytes ahead.
#define AHEAD 2048
