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

// Copy is the built-in copy, but faster for rows that are not in the cache.
func Copy(dst, src []Row) {
	src = src[:len(dst)]
	if !accelerated || len(dst) == 0 {
		copy(dst, src)
	} else if &dst[0] != &src[0] {
		stridedAVX2(&dst[0], &src[0], rowBytes, rowBytes, len(dst))
	}
}

// Load sets dst[i] to the values from src[i·stride] on.
func Load(dst []Row, src []float64, stride int) {
	if accelerated && len(dst) > 0 {
		stridedAVX2(&dst[0], (*Row)(src[:(len(dst)-1)*stride+Width:len(src)]), rowBytes, 8*stride, len(dst))
		return
	}
	for i := range dst {
		dst[i] = Row(src[i*stride:])
	}
}

// Store is the reverse of [Load].
func Store(dst []float64, stride int, src []Row) {
	if accelerated && len(src) > 0 {
		stridedAVX2((*Row)(dst[:(len(src)-1)*stride+Width:len(dst)]), &src[0], 8*stride, rowBytes, len(src))
		return
	}
	for i, row := range src {
		*(*Row)(dst[i*stride:]) = row
	}
}
