//go:build !purego

// The NEON twins of the loops in portable.go. A line is four vectors. Go writes the
// destination last, and the other operands in the reverse of Arm's order.

#include "textflag.h"

#define LOAD4(p, a, b, c, d) VLD1.P 64(p), [a.B16, b.B16, c.B16, d.B16]
#define PEEK4(p, a, b, c, d) VLD1 (p), [a.B16, b.B16, c.B16, d.B16]
#define STORE4(p, a, b, c, d) VST1.P [a.B16, b.B16, c.B16, d.B16], 64(p)
#define ZERO4(a, b, c, d) VMOVI $0, a.B16; VMOVI $0, b.B16; VMOVI $0, c.B16; VMOVI $0, d.B16
#define ZERO16 ZERO4(V0, V1, V2, V3); ZERO4(V4, V5, V6, V7); ZERO4(V8, V9, V10, V11); ZERO4(V12, V13, V14, V15)
#define OR(from, into) VORR from.B16, into.B16, into.B16

// OR_AND does into |= a & b, and overwrites V20.
#define OR_AND(a, b, into) VAND a.B16, b.B16, V20.B16; OR(V20, into)

// OR_IF does into |= from in the lanes where a & b is not zero.
#define OR_IF(a, b, from, into) VCMTST a.D2, b.D2, V20.D2; OR_AND(from, V20, into)

// FOLD sets r to the OR of the two words of v.
#define FOLD(v, r) VMOV v.D[0], r; VMOV v.D[1], R15; ORR R15, r

// LANE_BITS gives each word of a line its bit in V24-V27, and NEXT_BITS moves them on a line.
#define LANE_BITS VMOVQ $1, $2, V24; VSHL $2, V24.D2, V25.D2; VSHL $4, V24.D2, V26.D2; VSHL $6, V24.D2, V27.D2
#define NEXT_BITS VSHL $8, V24.D2, V24.D2; VSHL $8, V25.D2, V25.D2; VSHL $8, V26.D2, V26.D2; VSHL $8, V27.D2, V27.D2

// BOTH sets into to ones in the lanes where x meets a and y meets b, and ANY ORs that
// over the splits in V0-V7 into V21.
#define BOTH(x, a, y, b, into) VCMTST x.D2, a.D2, into.D2; VCMTST y.D2, b.D2, V20.D2; VAND V20.B16, into.B16, into.B16
#define ANY(a, b) \
	BOTH(V0, a, V4, b, V21); BOTH(V1, a, V5, b, V22); OR(V22, V21); \
	BOTH(V2, a, V6, b, V22); OR(V22, V21); BOTH(V3, a, V7, b, V22); OR(V22, V21)

// func applyRulesNEON(left, right []uint64, rules []Rule, always uint64) uint64
TEXT ·applyRulesNEON(SB), NOSPLIT, $0-88
	MOVD  left_base+0(FP), R0
	MOVD  left_len+8(FP), R1
	MOVD  right_base+24(FP), R2
	MOVD  always+72(FP), R3
	VMOVI $0, V28.B16
	VMOVI $255, V29.B16

splits:
	LOAD4(R0, V0, V1, V2, V3)
	LOAD4(R2, V4, V5, V6, V7)
	CBNZ R3, try
	ANY(V29, V29)
	FOLD(V21, R4)
	CBZ  R4, next

try:
	MOVD rules_base+48(FP), R4
	MOVD rules_len+56(FP), R5

rule:
	VLD3R.P 24(R4), [V16.D2, V17.D2, V18.D2]
	ANY(V16, V17)
	OR_AND(V18, V21, V28)
	SUBS    $1, R5
	BNE     rule

next:
	SUBS $8, R1
	BGT  splits
	FOLD(V28, R0)
	MOVD R0, ret+80(FP)
	RET

// ADD_RUN ORs a line of the run at R6 into sums, and STORE_SUMS ORs those into a line at
// R0, unless the run, or the longest one, ends before so many words.
#define OR_LINE(a, b, c, d) OR(V16, a); OR(V17, b); OR(V18, c); OR(V19, d)
#define ADD_RUN(words, a, b, c, d) CMP $words, R7; BLE summed; LOAD4(R6, V16, V17, V18, V19); OR_LINE(a, b, c, d)
#define STORE_SUMS(words, a, b, c, d) \
	CMP $words, R3; BLE stored; PEEK4(R0, V16, V17, V18, V19); OR_LINE(a, b, c, d); STORE4(R0, a, b, c, d)

// func orRunsNEON(dst []uint64, runs *[64][]uint64, chosen uint64) int
// It sums 32 words of all the runs in V0-V15, and moves on to the next 32.
TEXT ·orRunsNEON(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD runs+24(FP), R1
	MOVD $0, R2              // words done

stretch:
	ZERO16
	MOVD $0, R3            // the most words that a run has left
	MOVD chosen+32(FP), R4

run:
	RBIT R4, R5
	CLZ  R5, R5
	ADD  R5<<1, R5
	ADD  R5<<3, R1, R5
	LDP  (R5), (R6, R7)
	ADD  R2<<3, R6
	SUB  R2, R7
	CMP  R3, R7
	CSEL GT, R7, R3, R3
	ADD_RUN(0, V0, V1, V2, V3)
	ADD_RUN(8, V4, V5, V6, V7)
	ADD_RUN(16, V8, V9, V10, V11)
	ADD_RUN(24, V12, V13, V14, V15)

summed:
	SUB  $1, R4, R5
	ANDS R5, R4
	BNE  run
	STORE_SUMS(0, V0, V1, V2, V3)
	STORE_SUMS(8, V4, V5, V6, V7)
	STORE_SUMS(16, V8, V9, V10, V11)
	STORE_SUMS(24, V12, V13, V14, V15)

stored:
	ADD  R2, R3
	ADD  $32, R2
	CMP  R2, R3
	BGT  stretch
	MOVD R3, ret+40(FP)
	RET

// BEGIN_ROWS spreads the word in R2 over V29, and clears the result in V28.
#define BEGIN_ROWS VDUP R2, V29.D2; VMOVI $0, V28.B16; LANE_BITS

// func orWordsNEON(rows []uint64, chosen uint64) uint64
TEXT ·orWordsNEON(SB), NOSPLIT, $0-40
	MOVD rows_base+0(FP), R0
	MOVD rows_len+8(FP), R1
	MOVD chosen+24(FP), R2
	BEGIN_ROWS

line:
	LOAD4(R0, V0, V1, V2, V3)
	OR_IF(V24, V29, V0, V28); OR_IF(V25, V29, V1, V28); OR_IF(V26, V29, V2, V28); OR_IF(V27, V29, V3, V28)
	VUSHR $8, V29.D2, V29.D2
	SUBS  $8, R1
	BGT   line
	FOLD(V28, R0)
	MOVD  R0, ret+32(FP)
	RET

// func markNEON(rows []uint64, chosen, bit uint64)
TEXT ·markNEON(SB), NOSPLIT, $0-40
	MOVD rows_base+0(FP), R0
	MOVD rows_len+8(FP), R1
	MOVD chosen+24(FP), R2
	BEGIN_ROWS
	MOVD bit+32(FP), R2
	VDUP R2, V28.D2

line:
	PEEK4(R0, V0, V1, V2, V3)
	OR_IF(V24, V29, V28, V0); OR_IF(V25, V29, V28, V1); OR_IF(V26, V29, V28, V2); OR_IF(V27, V29, V28, V3)
	STORE4(R0, V0, V1, V2, V3)
	VUSHR $8, V29.D2, V29.D2
	SUBS  $8, R1
	BGT   line
	RET

// MEET ORs into V28 the bits of those words of a line that meet V29.
#define MEET(a, b, c, d) \
	OR_IF(a, V29, V24, V28); OR_IF(b, V29, V25, V28); OR_IF(c, V29, V26, V28); OR_IF(d, V29, V27, V28); NEXT_BITS

// func meetWordNEON(rows []uint64, column uint64) uint64
TEXT ·meetWordNEON(SB), NOSPLIT, $0-40
	MOVD rows_base+0(FP), R0
	MOVD rows_len+8(FP), R1
	MOVD column+24(FP), R2
	BEGIN_ROWS

line:
	LOAD4(R0, V0, V1, V2, V3)
	MEET(V0, V1, V2, V3)
	SUBS $8, R1
	BGT  line
	FOLD(V28, R0)
	MOVD R0, ret+32(FP)
	RET

// ADD_ROWS ORs into sums what a line of the block at R4 shares with V21.
#define ADD_ROWS(a, b, c, d) \
	LOAD4(R4, V16, V17, V18, V19); OR_AND(V16, V21, a); OR_AND(V17, V21, b); OR_AND(V18, V21, c); OR_AND(V19, V21, d)

// func meetBlocksNEON(blocks []*Block, column []uint64) uint64
// V0-V15 hold the sums of 32 rows.
TEXT ·meetBlocksNEON(SB), NOSPLIT, $0-56
	MOVD  $0, R3        // the offset of those rows
	VMOVI $0, V28.B16
	VMOVI $255, V29.B16
	LANE_BITS

half:
	ZERO16
	MOVD blocks_base+0(FP), R0
	MOVD blocks_len+8(FP), R1
	MOVD column_base+24(FP), R2

block:
	MOVD.P 8(R0), R4
	MOVD.P 8(R2), R5
	CBZ    R4, next
	CBZ    R5, next
	ADD    R3, R4
	VDUP   R5, V21.D2
	ADD_ROWS(V0, V1, V2, V3); ADD_ROWS(V4, V5, V6, V7); ADD_ROWS(V8, V9, V10, V11); ADD_ROWS(V12, V13, V14, V15)

next:
	SUBS $1, R1
	BNE  block
	MEET(V0, V1, V2, V3); MEET(V4, V5, V6, V7); MEET(V8, V9, V10, V11); MEET(V12, V13, V14, V15)
	ADD  $256, R3
	TBZ  $9, R3, half
	FOLD(V28, R0)
	MOVD R0, ret+48(FP)
	RET
