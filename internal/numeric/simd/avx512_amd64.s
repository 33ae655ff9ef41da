#include "textflag.h"
#include "prefetch_amd64.h"

// Of the kernels on Rows, arithmetic limits Gram and Mul, and memory the rest, so
// only these two gain from holding a Row in one register.

#define CLEAR(a, b, c, d) VPXORQ a, a, a; VPXORQ b, b, b; VPXORQ c, c, c; VPXORQ d, d, d

// func gramAVX512(out *Square, a, b *Row, rows, ahead int)
TEXT ·gramAVX512(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), AX
	MOVQ b+16(FP), BX
	MOVQ rows+24(FP), CX
	MOVQ ahead+32(FP), R9
	CLEAR(Z0, Z1, Z2, Z3)
	CLEAR(Z4, Z5, Z6, Z7)
	JMP  test

loop:
	PREFETCHT0       (AX)(R9*1)
	PREFETCHT0       AHEAD(BX)
	VMOVUPD          (BX), Z8
	VFMADD231PD.BCST (AX), Z8, Z0
	VFMADD231PD.BCST 8(AX), Z8, Z1
	VFMADD231PD.BCST 16(AX), Z8, Z2
	VFMADD231PD.BCST 24(AX), Z8, Z3
	VFMADD231PD.BCST 32(AX), Z8, Z4
	VFMADD231PD.BCST 40(AX), Z8, Z5
	VFMADD231PD.BCST 48(AX), Z8, Z6
	VFMADD231PD.BCST 56(AX), Z8, Z7
	ADDQ             $64, AX
	ADDQ             $64, BX

test:
	DECQ    CX
	JGE     loop
	VMOVUPD Z0, (DI)
	VMOVUPD Z1, 64(DI)
	VMOVUPD Z2, 128(DI)
	VMOVUPD Z3, 192(DI)
	VMOVUPD Z4, 256(DI)
	VMOVUPD Z5, 320(DI)
	VMOVUPD Z6, 384(DI)
	VMOVUPD Z7, 448(DI)
	VZEROUPPER
	RET

// func mulAVX512(dst, src []Row, c *Square, add bool)
TEXT ·mulAVX512(SB), NOSPLIT, $0-57
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    src_base+24(FP), SI
	MOVQ    c+48(FP), BX
	MOVBLZX add+56(FP), DX
	NEGL    DX
	KMOVW   DX, K1 // all lanes of dst if adding, or else none
	VMOVUPD (BX), Z1
	VMOVUPD 64(BX), Z2
	VMOVUPD 128(BX), Z3
	VMOVUPD 192(BX), Z4
	VMOVUPD 256(BX), Z5
	VMOVUPD 320(BX), Z6
	VMOVUPD 384(BX), Z7
	VMOVUPD 448(BX), Z8
	JMP     test

loop:
	PREFETCHT0       AHEAD(SI)
	PREFETCHT0       AHEAD(DI)
	VMOVUPD.Z        (DI), K1, Z0
	VFMADD231PD.BCST (SI), Z1, Z0
	VFMADD231PD.BCST 8(SI), Z2, Z0
	VFMADD231PD.BCST 16(SI), Z3, Z0
	VFMADD231PD.BCST 24(SI), Z4, Z0
	VFMADD231PD.BCST 32(SI), Z5, Z0
	VFMADD231PD.BCST 40(SI), Z6, Z0
	VFMADD231PD.BCST 48(SI), Z7, Z0
	VFMADD231PD.BCST 56(SI), Z8, Z0
	VMOVUPD          Z0, (DI)
	ADDQ             $64, SI
	ADDQ             $64, DI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET
