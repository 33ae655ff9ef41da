#include "textflag.h"
#include "prefetch_amd64.h"

// A Row is 64 bytes and fills two registers. An Op is 24 bytes: Node at 0,
// Neighbour at 4, Share at 8, Scale at 16. An Edge is 16: S at 0, T at 4, W at 8.

#define ZERO4(a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d

// ENDS sets AX and BX to the offsets of the rows named by the two int32 at SI.
#define ENDS MOVL (SI), AX; MOVL 4(SI), BX; SHLQ $6, AX; SHLQ $6, BX

// FETCHENDS prefetches the rows of base that are named at off(SI), 32 entries
// on, if CX says that there are so many left.
#define FETCHENDS(off, base) CMPQ CX, $32; JLT 7(PC); MOVL (off)(SI), AX; MOVL (off+4)(SI), BX; SHLQ $6, AX; SHLQ $6, BX; PREFETCHT0 (base)(AX*1); PREFETCHT0 (base)(BX*1)

// TOTAL adds up the four lanes of Y0 in the low lane of X0.
#define TOTAL VEXTRACTF128 $1, Y0, X1; VADDPD X1, X0, X0; VUNPCKHPD X0, X0, X1; VADDSD X1, X0, X0

// OUTER adds the number at off(AX) times the row in Y8, Y9 to the row in lo, hi.
#define OUTER(off, lo, hi) VBROADCASTSD off(AX), Y10; VFMADD231PD Y10, Y8, lo; VFMADD231PD Y10, Y9, hi

// func gramAVX2(out *Square, a, b *Row, rows, ahead int)
// Four rows of the result fit the registers, so it takes two passes over each
// run of rows. The runs are short enough for the second to read from the cache.
TEXT ·gramAVX2(SB), NOSPLIT, $0-40
	MOVQ   a+8(FP), SI
	MOVQ   b+16(FP), R10
	MOVQ   rows+24(FP), R11
	MOVQ   ahead+32(FP), R9
	MOVQ   SI, R13

run:
	MOVQ    out+0(FP), DI
	MOVQ    $32, R12
	CMPQ    R11, R12
	CMOVQLT R11, R12
	XORQ    DX, DX

half:
	LEAQ    (SI)(DX*1), AX
	MOVQ    R10, BX
	MOVQ    R12, CX
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	CMPQ    SI, R13
	JEQ     stream
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	VMOVUPD 128(DI), Y4
	VMOVUPD 160(DI), Y5
	VMOVUPD 192(DI), Y6
	VMOVUPD 224(DI), Y7

stream:
	// The first pass fetches the next run of a, and the second that of b.
	LEAQ    (AX)(R9*1), R14
	TESTQ   DX, DX
	JZ      loop
	LEAQ    AHEAD(BX), R14

loop:
	PREFETCHT0 (R14)
	VMOVUPD    (BX), Y8
	VMOVUPD    32(BX), Y9
	OUTER(0, Y0, Y1)
	OUTER(8, Y2, Y3)
	OUTER(16, Y4, Y5)
	OUTER(24, Y6, Y7)
	ADDQ       $64, AX
	ADDQ       $64, BX
	ADDQ       $64, R14
	DECQ       CX
	JNZ        loop
	VMOVUPD    Y0, (DI)
	VMOVUPD    Y1, 32(DI)
	VMOVUPD    Y2, 64(DI)
	VMOVUPD    Y3, 96(DI)
	VMOVUPD    Y4, 128(DI)
	VMOVUPD    Y5, 160(DI)
	VMOVUPD    Y6, 192(DI)
	VMOVUPD    Y7, 224(DI)
	ADDQ       $256, DI
	XORQ       $32, DX
	JNZ        half
	LEAQ       -32(AX), SI
	MOVQ       BX, R10
	SUBQ       R12, R11
	JNZ        run
	VZEROUPPER
	RET

// TERM adds the number at off(SI) times the row l, h to the row in lo, hi.
#define TERM(off, l, h, lo, hi) VBROADCASTSD off(SI), Y4; VFMADD231PD l, Y4, lo; VFMADD231PD h, Y4, hi

// func mulAVX2(dst, src []Row, c *Square, add bool)
// Five rows of c stay in registers.
TEXT ·mulAVX2(SB), NOSPLIT, $0-57
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    src_base+24(FP), SI
	MOVQ    c+48(FP), BX
	MOVBLZX add+56(FP), DX
	VMOVUPD (BX), Y5
	VMOVUPD 32(BX), Y6
	VMOVUPD 64(BX), Y7
	VMOVUPD 96(BX), Y8
	VMOVUPD 128(BX), Y9
	VMOVUPD 160(BX), Y10
	VMOVUPD 192(BX), Y11
	VMOVUPD 224(BX), Y12
	VMOVUPD 256(BX), Y13
	VMOVUPD 288(BX), Y14
	JMP     test

loop:
	PREFETCHT0 AHEAD(SI)
	PREFETCHT0 AHEAD(DI)
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	TESTL   DX, DX
	JZ      terms
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1

terms:
	TERM(0, Y5, Y6, Y0, Y1)
	TERM(8, Y7, Y8, Y0, Y1)
	TERM(16, Y9, Y10, Y0, Y1)
	TERM(24, Y11, Y12, Y0, Y1)
	TERM(32, Y13, Y14, Y0, Y1)
	TERM(40, 320(BX), 352(BX), Y0, Y1)
	TERM(48, 384(BX), 416(BX), Y0, Y1)
	TERM(56, 448(BX), 480(BX), Y0, Y1)
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func combineAVX2(dst, x, y []Row, mix *Mix)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    x_base+24(FP), SI
	MOVQ    y_base+48(FP), BX
	MOVQ    mix+72(FP), DX
	VMOVUPD (DX), Y2
	VMOVUPD 32(DX), Y3
	VMOVUPD 64(DX), Y4
	VMOVUPD 96(DX), Y5
	VMOVUPD 128(DX), Y6
	VMOVUPD 160(DX), Y7
	XORQ    AX, AX
	JMP     test

loop:
	PREFETCHT0  AHEAD(SI)(AX*1)
	PREFETCHT0  AHEAD(BX)(AX*1)
	VMOVUPD     (SI)(AX*1), Y0
	VMOVUPD     32(SI)(AX*1), Y1
	VFMADD213PD Y6, Y2, Y0
	VFMADD213PD Y7, Y3, Y1
	VFMADD231PD (BX)(AX*1), Y4, Y0
	VFMADD231PD 32(BX)(AX*1), Y5, Y1
	VMOVUPD     Y0, (DI)(AX*1)
	VMOVUPD     Y1, 32(DI)(AX*1)
	ADDQ        $64, AX

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func dotAVX2(out *Row, a, b []Row)
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   out+0(FP), DI
	MOVQ   a_base+8(FP), SI
	MOVQ   a_len+16(FP), CX
	MOVQ   b_base+32(FP), BX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	JMP    test

loop:
	PREFETCHT0  AHEAD(SI)
	PREFETCHT0  AHEAD(BX)
	VMOVUPD     (SI), Y2
	VMOVUPD     32(SI), Y3
	VFMADD231PD (BX), Y2, Y0
	VFMADD231PD 32(BX), Y3, Y1
	ADDQ        $64, SI
	ADDQ        $64, BX

test:
	DECQ    CX
	JGE     loop
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VZEROUPPER
	RET

// func sumAVX2(out *Row, a []Row)
TEXT ·sumAVX2(SB), NOSPLIT, $0-32
	MOVQ   out+0(FP), DI
	MOVQ   a_base+8(FP), SI
	MOVQ   a_len+16(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	JMP    test

loop:
	PREFETCHT0 AHEAD(SI)
	VADDPD (SI), Y0, Y0
	VADDPD 32(SI), Y1, Y1
	ADDQ   $64, SI

test:
	DECQ    CX
	JGE     loop
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VZEROUPPER
	RET

// func forwardAVX2(x []Row, ops []Op)
TEXT ·forwardAVX2(SB), NOSPLIT, $0-48
	MOVQ x_base+0(FP), DI
	MOVQ ops_base+24(FP), SI
	MOVQ ops_len+32(FP), CX
	JMP  test

loop:
	PREFETCHT0   AHEAD(SI)
	FETCHENDS(32*24, DI)
	ENDS
	VBROADCASTSD 8(SI), Y2
	VMOVUPD      (DI)(BX*1), Y0
	VMOVUPD      32(DI)(BX*1), Y1
	VFMADD231PD  (DI)(AX*1), Y2, Y0
	VFMADD231PD  32(DI)(AX*1), Y2, Y1
	VMOVUPD      Y0, (DI)(BX*1)
	VMOVUPD      Y1, 32(DI)(BX*1)
	ADDQ         $24, SI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func backwardAVX2(x []Row, ops []Op)
TEXT ·backwardAVX2(SB), NOSPLIT, $0-48
	MOVQ x_base+0(FP), DI
	MOVQ ops_base+24(FP), SI
	MOVQ ops_len+32(FP), CX
	LEAQ (CX)(CX*2), AX
	LEAQ (SI)(AX*8), SI
	JMP  test

loop:
	SUBQ         $24, SI
	PREFETCHT0   -AHEAD(SI)
	FETCHENDS(-32*24, DI)
	ENDS
	VBROADCASTSD 8(SI), Y2
	VBROADCASTSD 16(SI), Y3
	VMULPD       (DI)(AX*1), Y3, Y0
	VMULPD       32(DI)(AX*1), Y3, Y1
	VFMADD231PD  (DI)(BX*1), Y2, Y0
	VFMADD231PD  32(DI)(BX*1), Y2, Y1
	VMOVUPD      Y0, (DI)(AX*1)
	VMOVUPD      Y1, 32(DI)(AX*1)

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// DROP sets Y0, Y1 to the row of DX at AX less its row at BX.
#define DROP VMOVUPD (DX)(AX*1), Y0; VMOVUPD 32(DX)(AX*1), Y1; VSUBPD (DX)(BX*1), Y0, Y0; VSUBPD 32(DX)(BX*1), Y1, Y1

// func applyLaplacianAVX2(y, x []Row, edges []model.Edge)
TEXT ·applyLaplacianAVX2(SB), NOSPLIT, $0-72
	MOVQ y_base+0(FP), DI
	MOVQ x_base+24(FP), DX
	MOVQ edges_base+48(FP), SI
	MOVQ edges_len+56(FP), CX
	JMP  test

loop:
	ENDS
	DROP
	VBROADCASTSD 8(SI), Y2
	VMULPD       Y2, Y0, Y0
	VMULPD       Y2, Y1, Y1
	VADDPD       (DI)(AX*1), Y0, Y2
	VADDPD       32(DI)(AX*1), Y1, Y3
	VMOVUPD      Y2, (DI)(AX*1)
	VMOVUPD      Y3, 32(DI)(AX*1)
	VMOVUPD      (DI)(BX*1), Y2
	VMOVUPD      32(DI)(BX*1), Y3
	VSUBPD       Y0, Y2, Y2
	VSUBPD       Y1, Y3, Y3
	VMOVUPD      Y2, (DI)(BX*1)
	VMOVUPD      Y3, 32(DI)(BX*1)
	ADDQ         $16, SI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func edgeDistancesAVX2(z []float64, x []Row, edges []Pair, weights *Row)
TEXT ·edgeDistancesAVX2(SB), NOSPLIT, $0-80
	MOVQ weights+72(FP), R8
	MOVQ z_base+0(FP), DI
	MOVQ x_base+24(FP), DX
	MOVQ edges_base+48(FP), SI
	MOVQ edges_len+56(FP), CX
	JMP  test

loop:
	PREFETCHT0  AHEAD(SI)
	FETCHENDS(32*16, DX)
	ENDS
	DROP
	VMULPD      Y0, Y0, Y0
	VMULPD      Y1, Y1, Y1
	VMULPD      (R8), Y0, Y0
	VFMADD231PD 32(R8), Y1, Y0
	TOTAL
	VADDSD      (DI), X0, X0
	VMOVSD      X0, (DI)
	ADDQ        $16, SI
	ADDQ        $8, DI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// SQUARE adds the squares of four differences at off to sum.
#define SQUARE(off, sum) VMOVUPD off(SI), Y4; VSUBPD off(DI), Y4, Y4; VFMADD231PD Y4, Y4, sum

// func squaredDistanceAVX2(a, b []float64) float64
TEXT ·squaredDistanceAVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	ZERO4(Y0, Y1, Y2, Y3)

sixteens:
	CMPQ CX, $16
	JLT  fours
	SQUARE(0, Y0)
	SQUARE(32, Y1)
	SQUARE(64, Y2)
	SQUARE(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP  sixteens

fours:
	CMPQ CX, $4
	JLT  total
	SQUARE(0, Y0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP  fours

total:
	VADDPD Y1, Y0, Y0
	VADDPD Y3, Y2, Y2
	VADDPD Y2, Y0, Y0
	TOTAL
	JMP    test

ones:
	VMOVSD      (SI)(CX*8), X4
	VSUBSD      (DI)(CX*8), X4, X4
	VFMADD231SD X4, X4, X0

test:
	DECQ   CX
	JGE    ones
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

// func projectAVX2(p *Point, x, centre []float64, basis []Point)
TEXT ·projectAVX2(SB), NOSPLIT, $0-80
	MOVQ p+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	MOVQ centre_base+32(FP), DX
	MOVQ basis_base+56(FP), BX
	ZERO4(Y0, Y1, Y2, Y3)
	JMP  test

loop:
	VMOVSD       (SI), X4
	VSUBSD       (DX), X4, X4
	VBROADCASTSD X4, Y4
	VFMADD231PD  (BX), Y4, Y0
	VFMADD231PD  32(BX), Y4, Y1
	VFMADD231PD  64(BX), Y4, Y2
	VFMADD231PD  96(BX), Y4, Y3
	ADDQ         $8, SI
	ADDQ         $8, DX
	ADDQ         $128, BX

test:
	DECQ    CX
	JGE     loop
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VZEROUPPER
	RET

// GAP adds to sum the squared distances from Y4 to four intervals at off.
#define GAP(off, sum) VMAXPD off(AX), Y4, Y5; VMINPD off(BX), Y5, Y5; VSUBPD Y4, Y5, Y5; VFMADD231PD Y5, Y5, sum

// func boxesAVX2(d *Row, p *Point, lo, hi *Points)
TEXT ·boxesAVX2(SB), NOSPLIT, $0-32
	MOVQ d+0(FP), DI
	MOVQ p+8(FP), SI
	MOVQ lo+16(FP), AX
	MOVQ hi+24(FP), BX
	ZERO4(Y0, Y1, Y2, Y3)
	MOVQ $8, CX // pairs of axes

loop:
	VBROADCASTSD (SI), Y4
	GAP(0, Y0)
	GAP(32, Y1)
	VBROADCASTSD 8(SI), Y4
	GAP(64, Y2)
	GAP(96, Y3)
	ADDQ         $16, SI
	ADDQ         $128, AX
	ADDQ         $128, BX
	DECQ         CX
	JNZ          loop
	VADDPD       Y2, Y0, Y0
	VADDPD       Y3, Y1, Y1
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VZEROUPPER
	RET

// NODEDROP sets Y2, Y3 to the row of SI at CX less that of DI.
#define NODEDROP VMOVUPD (SI)(CX*1), Y2; VMOVUPD 32(SI)(CX*1), Y3; VSUBPD (DI)(CX*1), Y2, Y2; VSUBPD 32(DI)(CX*1), Y3, Y3

// func dropDotAVX2(xs, xt, ys, yt []Row, a, b float64) float64
TEXT ·dropDotAVX2(SB), NOSPLIT, $0-120
	MOVQ xs_base+0(FP), SI
	MOVQ xs_len+8(FP), CX
	MOVQ xt_base+24(FP), DI
	MOVQ ys_base+48(FP), AX
	MOVQ yt_base+72(FP), BX
	SHLQ $6, CX
	ZERO4(Y0, Y1, Y4, Y5)
	JMP  test

loop:
	NODEDROP
	VFMADD231PD (AX)(CX*1), Y2, Y0
	VFMADD231PD 32(AX)(CX*1), Y3, Y1
	VFMADD231PD (BX)(CX*1), Y2, Y4
	VFMADD231PD 32(BX)(CX*1), Y3, Y5

test:
	SUBQ         $64, CX
	JGE          loop
	VBROADCASTSD a+96(FP), Y2
	VBROADCASTSD b+104(FP), Y3
	VADDPD       Y1, Y0, Y0
	VADDPD       Y5, Y4, Y4
	VMULPD       Y2, Y0, Y0
	VFNMADD231PD Y3, Y4, Y0
	TOTAL
	VMOVSD       X0, ret+112(FP)
	VZEROUPPER
	RET

// func addCurrentAVX2(xs, xt, ys, yt []Row, w float64)
TEXT ·addCurrentAVX2(SB), NOSPLIT, $0-104
	MOVQ         xs_base+0(FP), SI
	MOVQ         xs_len+8(FP), CX
	MOVQ         xt_base+24(FP), DI
	MOVQ         ys_base+48(FP), AX
	MOVQ         yt_base+72(FP), BX
	VBROADCASTSD w+96(FP), Y6
	SHLQ         $6, CX
	JMP          test

loop:
	NODEDROP
	VMOVUPD      (AX)(CX*1), Y0
	VMOVUPD      32(AX)(CX*1), Y1
	VMOVUPD      (BX)(CX*1), Y4
	VMOVUPD      32(BX)(CX*1), Y5
	VFMADD231PD  Y6, Y2, Y0
	VFMADD231PD  Y6, Y3, Y1
	VFNMADD231PD Y6, Y2, Y4
	VFNMADD231PD Y6, Y3, Y5
	VMOVUPD      Y0, (AX)(CX*1)
	VMOVUPD      Y1, 32(AX)(CX*1)
	VMOVUPD      Y4, (BX)(CX*1)
	VMOVUPD      Y5, 32(BX)(CX*1)

test:
	SUBQ $64, CX
	JGE  loop
	VZEROUPPER
	RET

// func gatherAVX2(dst, src []Row, from []int32)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ from_base+48(FP), BX
	MOVQ from_len+56(FP), CX
	JMP  test

loop:
	MOVL    (BX), AX
	SHLQ    $6, AX
	VMOVUPD (SI)(AX*1), Y0
	VMOVUPD 32(SI)(AX*1), Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	ADDQ    $4, BX
	ADDQ    $64, DI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func scatterAVX2(dst, src []Row, to []int32)
TEXT ·scatterAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ to_base+48(FP), BX
	MOVQ to_len+56(FP), CX
	JMP  test

loop:
	MOVL       (BX), AX
	SHLQ       $6, AX
	PREFETCHT0 (DI)(AX*1) // loads overlap better than stores do
	VMOVUPD    (SI), Y0
	VMOVUPD    32(SI), Y1
	VMOVUPD    Y0, (DI)(AX*1)
	VMOVUPD    Y1, 32(DI)(AX*1)
	ADDQ       $4, BX
	ADDQ       $64, SI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func stridedAVX2(dst, src *Row, dstStep, srcStep, rows int)
// A row of a matrix may lie across two cache lines.
TEXT ·stridedAVX2(SB), NOSPLIT, $0-40
	MOVQ   dst+0(FP), DI
	MOVQ   src+8(FP), SI
	MOVQ   dstStep+16(FP), R8
	MOVQ   srcStep+24(FP), R9
	MOVQ   rows+32(FP), CX
	IMUL3Q $(AHEAD/64), R8, AX
	IMUL3Q $(AHEAD/64), R9, BX

loop:
	PREFETCHT0 (SI)(BX*1)
	PREFETCHT0 56(SI)(BX*1)
	PREFETCHT0 (DI)(AX*1)
	PREFETCHT0 56(DI)(AX*1)
	VMOVUPD    (SI), Y0
	VMOVUPD    32(SI), Y1
	VMOVUPD    Y0, (DI)
	VMOVUPD    Y1, 32(DI)
	ADDQ       R9, SI
	ADDQ       R8, DI
	DECQ       CX
	JNZ        loop
	VZEROUPPER
	RET
