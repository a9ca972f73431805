//go:build !purego

// The NEON twins of the functions in portable.go. Each loop is written once, as a
// macro that takes the steps of a ring.

#include "textflag.h"

// Go's assembler lacks most arithmetic on vectors of doubles. These take the numbers
// of registers, and set d = n op m.
#define OP(code, n, m, d) WORD $(code | m<<16 | n<<5 | d)
#define FADD2(n, m, d) OP(0x4e60d400, n, m, d)
#define FMUL2(n, m, d) OP(0x6e60dc00, n, m, d)
#define FMLA2(n, m, d) OP(0x4e60cc00, n, m, d)
#define FMAX2(n, m, d) OP(0x4e60f400, n, m, d)
#define FMIN2(n, m, d) OP(0x4ee0f400, n, m, d)
#define FMINNM2(n, m, d) OP(0x4ee0c400, n, m, d)

#define TINY $0x0170000000000000
#define INFINITY $0x7ff0000000000000
#define MINUS_INFINITY $0xfff0000000000000

// The steps of the rings. TERM is sum += x × y, and FINISH is to += factor × sum.
// V28 is spare, V29 holds the factor, V30 the ring's zero and V31 Tiny.
#define MAX_TERM(x, y, sum) FADD2(x, y, 28); FMAX2(28, sum, sum)
#define MAX_FINISH(sum, to) MAX_TERM(sum, 29, to)
#define REAL_TERM(x, y, sum) FMLA2(x, y, sum)
#define REAL_FINISH(sum, to) FMIN2(sum, 31, 28); FMUL2(sum, 29, sum); FMAX2(sum, 28, sum); FADD2(sum, to, to)

// CONSTANTS sets those registers. The factor comes in R8.
#define CONSTANTS(zero) VDUP R8, V29.D2; MOVD zero, R8; VDUP R8, V30.D2; MOVD TINY, R8; VDUP R8, V31.D2

#define ZERO4(a, b, c, d) VMOV V30.B16, a.B16; VMOV V30.B16, b.B16; VMOV V30.B16, c.B16; VMOV V30.B16, d.B16
#define LINE [V16.D2, V17.D2, V18.D2, V19.D2]
#define FINISH4(FINISH, a, b, c, d) FINISH(a, 16); FINISH(b, 17); FINISH(c, 18); FINISH(d, 19)
#define FETCH4(p) PRFM (p), PLDL2KEEP; PRFM 64(p), PLDL2KEEP; PRFM 128(p), PLDL2KEEP; PRFM 192(p), PLDL2KEEP; ADD $256, p

// ROW adds the next weight at p, times the line of b, to a row of sums.
#define ROW(TERM, p, a, b, c, d) VLD1R.P 8(p), [V20.D2]; TERM(20, 16, a); TERM(20, 17, b); TERM(20, 18, c); TERM(20, 19, d)
#define STORE_ROW(FINISH, a, b, c, d) VLD1 (R8), LINE; FINISH4(FINISH, a, b, c, d); VST1.P LINE, (R8)(R5)

// PRODUCT keeps 4 rows × 8 columns of the destination in V0-V15. It takes dst, a and b
// in R0-R2, and in R3 and R4 the tiles to fetch. R6 is the offset of the columns.
#define PRODUCT(TERM, FINISH) \
	MOVD $512, R5; MOVD $16, R7; \
rows: \
	MOVD $0, R6; \
columns: \
	ZERO4(V0, V1, V2, V3); ZERO4(V4, V5, V6, V7); ZERO4(V8, V9, V10, V11); ZERO4(V12, V13, V14, V15); \
	FETCH4(R3); FETCH4(R4); \
	ADD R6, R2, R8; MOVD R1, R10; ADD R5, R10, R11; ADD R5, R11, R12; ADD R5, R12, R13; MOVD $64, R9; \
inner: \
	VLD1.P (R8)(R5), LINE; \
	ROW(TERM, R10, 0, 1, 2, 3); ROW(TERM, R11, 4, 5, 6, 7); ROW(TERM, R12, 8, 9, 10, 11); ROW(TERM, R13, 12, 13, 14, 15); \
	SUBS $1, R9; BNE inner; \
	ADD R6, R0, R8; \
	STORE_ROW(FINISH, 0, 1, 2, 3); STORE_ROW(FINISH, 4, 5, 6, 7); STORE_ROW(FINISH, 8, 9, 10, 11); STORE_ROW(FINISH, 12, 13, 14, 15); \
	ADD $64, R6; CMP R5, R6; BNE columns; \
	ADD R5<<2, R0; ADD R5<<2, R1; SUBS $1, R7; BNE rows

// NOTE keeps in V24 the bits in which a result differs from zero.
#define NOTE(v) VEOR V30.B16, v.B16, v.B16; VORR v.B16, V24.B16, V24.B16

// CONVOLVE takes its first eight arguments in R0-R7, and leaves the result in R0.
#define CONVOLVE(TERM, FINISH) \
	LSL $3, R4; LSL $3, R5; VMOVI $0, V24.B16; \
line: \
	ZERO4(V0, V1, V2, V3); MOVD R2, R8; MOVD R3, R9; MOVD R6, R10; \
term: \
	VLD1.P (R8)(R4), LINE; VLD1.P (R9)(R5), [V20.D2, V21.D2, V22.D2, V23.D2]; \
	TERM(16, 20, 0); TERM(17, 21, 1); TERM(18, 22, 2); TERM(19, 23, 3); \
	SUBS $1, R10; BNE term; \
	VLD1.P 64(R1), LINE; FINISH4(FINISH, 0, 1, 2, 3); VST1.P LINE, 64(R0); \
	NOTE(V16); NOTE(V17); NOTE(V18); NOTE(V19); \
	ADD $64, R2; ADD $64, R3; SUBS $8, R7; BGT line; \
	VMOV V24.D[0], R0; VMOV V24.D[1], R1; ORR R1, R0; CMP $0, R0; CSET NE, R0

// RANGE takes a vector into the least weights and the greatest. It turns zero into a
// NaN, which FMINNM passes over; FMAX keeps one.
#define RANGE(v, n, low, high) FMAX2(n, high, high); VCMEQ V30.D2, v.D2, V28.D2; VORR V28.B16, v.B16, v.B16; FMINNM2(n, low, low)

// func productMaxNEON(dst, a, b *Tile, factor float64, nextA, nextB *Tile)
TEXT ·productMaxNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD factor+24(FP), R8
	MOVD nextA+32(FP), R3
	MOVD nextB+40(FP), R4
	CONSTANTS(MINUS_INFINITY)
	PRODUCT(MAX_TERM, MAX_FINISH)
	RET

// func convolveMaxNEON(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool
TEXT ·convolveMaxNEON(SB), NOSPLIT, $0-73
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD a+16(FP), R2
	MOVD b+24(FP), R3
	MOVD strideA+32(FP), R4
	MOVD strideB+40(FP), R5
	MOVD count+48(FP), R6
	MOVD lanes+56(FP), R7
	MOVD factor+64(FP), R8
	CONSTANTS(MINUS_INFINITY)
	CONVOLVE(MAX_TERM, MAX_FINISH)
	MOVB R0, ret+72(FP)
	RET

// func productRealNEON(dst, a, b *Tile, factor float64, nextA, nextB *Tile)
TEXT ·productRealNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD factor+24(FP), R8
	MOVD nextA+32(FP), R3
	MOVD nextB+40(FP), R4
	CONSTANTS($0)
	PRODUCT(REAL_TERM, REAL_FINISH)
	RET

// func convolveRealNEON(dst, src, a, b *float64, strideA, strideB, count, lanes int, factor float64) bool
TEXT ·convolveRealNEON(SB), NOSPLIT, $0-73
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD a+16(FP), R2
	MOVD b+24(FP), R3
	MOVD strideA+32(FP), R4
	MOVD strideB+40(FP), R5
	MOVD count+48(FP), R6
	MOVD lanes+56(FP), R7
	MOVD factor+64(FP), R8
	CONSTANTS($0)
	CONVOLVE(REAL_TERM, REAL_FINISH)
	MOVB R0, ret+72(FP)
	RET

// func rangeNEON(weights *float64, lanes int) (low, high float64)
TEXT ·rangeNEON(SB), NOSPLIT, $0-32
	MOVD  weights+0(FP), R0
	MOVD  lanes+8(FP), R1
	MOVD  INFINITY, R2
	VMOVI $0, V30.B16
	VDUP  R2, V0.D2
	VDUP  R2, V1.D2
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16

line:
	VLD1.P 64(R0), LINE
	RANGE(V16, 16, 0, 2); RANGE(V17, 17, 1, 3); RANGE(V18, 18, 0, 2); RANGE(V19, 19, 1, 3)
	SUBS   $8, R1
	BGT    line
	FMIN2(0, 1, 0)
	FMAX2(2, 3, 2)
	VDUP   V0.D[1], V1.D2
	VDUP   V2.D[1], V3.D2
	FMIND  F1, F0
	FMAXD  F3, F2
	FMOVD  F0, low+16(FP)
	FMOVD  F2, high+24(FP)
	RET
