#include "textflag.h"

#define NOT_GREATER $0x1a // true of NaN as well

// QUERIES loads R8 to R11 from the four pointers at R8.
#define QUERIES MOVQ 24(R8), R11; MOVQ 16(R8), R10; MOVQ 8(R8), R9; MOVQ (R8), R8

#define START512(a, b, c, d) VMOVUPS (BX), a; VMOVUPS 64(BX), b; VMOVUPS 128(BX), c; VMOVUPS 192(BX), d
#define TERM512(query, a, b, c, d) VBROADCASTSS (query)(AX*4), Z20; VFNMADD231PS Z16, Z20, a; VFNMADD231PS Z17, Z20, b; VFNMADD231PS Z18, Z20, c; VFNMADD231PS Z19, Z20, d
#define BITS512(off, sum) VCMPPS NOT_GREATER, Z20, sum, K1; KMOVW K1, (off)(DI)
#define PASS512(i, a, b, c, d) VBROADCASTSS (4*i)(DX), Z20; BITS512(8*i, a); BITS512(8*i+2, b); BITS512(8*i+4, c); BITS512(8*i+6, d)

// func sieveAVX512(passed *[4]uint64, queries *[4]*float32, points []Singles, start *Singles, limits *[4]float32)
TEXT ·sieveAVX512(SB), NOSPLIT, $0-56
	MOVQ passed+0(FP), DI
	MOVQ queries+8(FP), R8
	MOVQ points_base+16(FP), SI
	MOVQ points_len+24(FP), CX
	MOVQ start+40(FP), BX
	MOVQ limits+48(FP), DX
	QUERIES
	START512(Z0, Z1, Z2, Z3)
	START512(Z4, Z5, Z6, Z7)
	START512(Z8, Z9, Z10, Z11)
	START512(Z12, Z13, Z14, Z15)
	XORQ AX, AX

axis:
	VMOVUPS (SI), Z16
	VMOVUPS 64(SI), Z17
	VMOVUPS 128(SI), Z18
	VMOVUPS 192(SI), Z19
	TERM512(R8, Z0, Z1, Z2, Z3)
	TERM512(R9, Z4, Z5, Z6, Z7)
	TERM512(R10, Z8, Z9, Z10, Z11)
	TERM512(R11, Z12, Z13, Z14, Z15)
	ADDQ    $256, SI
	INCQ    AX
	CMPQ    AX, CX
	JLT     axis
	PASS512(0, Z0, Z1, Z2, Z3)
	PASS512(1, Z4, Z5, Z6, Z7)
	PASS512(2, Z8, Z9, Z10, Z11)
	PASS512(3, Z12, Z13, Z14, Z15)
	VZEROUPPER
	RET

#define START(a, b) VMOVUPS (BX)(R12*1), a; VMOVUPS 32(BX)(R12*1), b
#define TERM(query, a, b) VBROADCASTSS (query)(AX*4), Y10; VFNMADD231PS Y8, Y10, a; VFNMADD231PS Y9, Y10, b
#define BITS(off, sum) VCMPPS NOT_GREATER, Y10, sum, sum; VMOVMSKPS sum, AX; MOVB AX, (off)(DI)
#define PASS(i, a, b) VBROADCASTSS (4*i)(DX), Y10; BITS(8*i, a); BITS(8*i+1, b)

// func sieveAVX2(passed *[4]uint64, queries *[4]*float32, points []Singles, start *Singles, limits *[4]float32)
// Sixteen points fit the registers, so it takes four passes.
TEXT ·sieveAVX2(SB), NOSPLIT, $0-56
	MOVQ passed+0(FP), DI
	MOVQ queries+8(FP), R8
	MOVQ points_len+24(FP), CX
	MOVQ start+40(FP), BX
	MOVQ limits+48(FP), DX
	QUERIES
	XORQ R12, R12

quarter:
	MOVQ points_base+16(FP), SI
	ADDQ R12, SI
	START(Y0, Y1)
	START(Y2, Y3)
	START(Y4, Y5)
	START(Y6, Y7)
	XORQ AX, AX

axis:
	VMOVUPS (SI), Y8
	VMOVUPS 32(SI), Y9
	TERM(R8, Y0, Y1)
	TERM(R9, Y2, Y3)
	TERM(R10, Y4, Y5)
	TERM(R11, Y6, Y7)
	ADDQ    $256, SI
	INCQ    AX
	CMPQ    AX, CX
	JLT     axis
	PASS(0, Y0, Y1)
	PASS(1, Y2, Y3)
	PASS(2, Y4, Y5)
	PASS(3, Y6, Y7)
	ADDQ    $2, DI
	ADDQ    $64, R12
	CMPQ    R12, $256
	JLT     quarter
	VZEROUPPER
	RET

// func narrowAVX2(dst []float32, x, centre []float64, scale float64) float64
TEXT ·narrowAVX2(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	MOVQ         centre_base+48(FP), BX
	VBROADCASTSD scale+72(FP), Y2
	VXORPD       Y0, Y0, Y0

fours:
	SUBQ        $4, CX
	JLT         total
	VMOVUPD     (SI)(CX*8), Y1
	VSUBPD      (BX)(CX*8), Y1, Y1
	VMULPD      Y2, Y1, Y1
	VFMADD231PD Y1, Y1, Y0
	VCVTPD2PSY  Y1, X1
	VMOVUPS     X1, (DI)(CX*4)
	JMP         fours

total:
	ADDQ         $4, CX
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	JMP          test

ones:
	VMOVSD      (SI)(CX*8), X1
	VSUBSD      (BX)(CX*8), X1, X1
	VMULSD      X2, X1, X1
	VFMADD231SD X1, X1, X0
	VCVTSD2SS   X1, X1, X1
	VMOVSS      X1, (DI)(CX*4)

test:
	DECQ   CX
	JGE    ones
	VMOVSD X0, ret+80(FP)
	VZEROUPPER
	RET
