package simd

// Gather sets dst[i] to src[from[i]].
func Gather(dst, src []Row, from []int32) {
	dst = dst[:len(from)]
	if accelerated {
		gatherAVX2(dst, src, from)
		return
	}
	for i, row := range from {
		dst[i] = src[row]
	}
}

// Scatter sets dst[to[i]] to src[i].
func Scatter(dst []Row, to []int32, src []Row) {
	src = src[:len(to)]
	if accelerated {
		scatterAVX2(dst, src, to)
		return
	}
	for i, row := range to {
		dst[row] = src[i]
	}
}

// Move sets dst[to[i]] to src[from[i]].
func Move(dst []Row, to []int32, src []Row, from []int32) {
	var some [128]Row
	for lo := 0; lo < len(to); lo += len(some) {
		hi := min(lo+len(some), len(to))
		Gather(some[:], src, from[lo:hi])
		Scatter(dst, to[lo:hi], some[:])
	}
}
