//go:build !purego

// The NEON twins of the functions in portable.go and wide.go. Go writes the
// destination last, and the other operands in the reverse of Arm's order.

#include "go_asm.h"
#include "textflag.h"

#define LOAD4(p, a, b, c, d) VLD1.P 64(p), [a.B16, b.B16, c.B16, d.B16]
#define STORE4(p, a, b, c, d) VST1.P [a.B16, b.B16, c.B16, d.B16], 64(p)
#define OR(from, into) VORR from.B16, into.B16, into.B16

// OR_LINE ORs the line in V4-V7 into V0-V3.
#define OR_LINE OR(V4, V0); OR(V5, V1); OR(V6, V2); OR(V7, V3)

// LOWEST sets k to the position of the lowest set bit of mask, and DROP clears that
// bit and sets the flags.
#define LOWEST(mask, k) RBIT mask, k; CLZ k, k
#define DROP(mask) SUB $1, mask, R15; ANDS R15, mask

// FOLD sets r to the OR of the two words of v.
#define FOLD(v, r) VMOV v.D[0], r; VMOV v.D[1], R15; ORR R15, r

// TO_COLUMNS loads 16 words as 8 vectors, of their first bytes, their second, and so
// on. FROM_COLUMNS stores them back. Both advance p and overwrite V16-V23.
#define UNZIP(x, y, even, odd) VUZP1 y.B16, x.B16, even.B16; VUZP2 y.B16, x.B16, odd.B16
#define ZIP(even, odd, x, y) VZIP1 odd.B16, even.B16, x.B16; VZIP2 odd.B16, even.B16, y.B16
#define TO_COLUMNS(p, a, b, c, d, e, f, g, h) \
	VLD4.P 64(p), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	VLD4.P 64(p), [V20.B16, V21.B16, V22.B16, V23.B16]; \
	UNZIP(V16, V20, a, e); UNZIP(V17, V21, b, f); UNZIP(V18, V22, c, g); UNZIP(V19, V23, d, h)
#define FROM_COLUMNS(p, a, b, c, d, e, f, g, h) \
	ZIP(a, e, V16, V20); ZIP(b, f, V17, V21); ZIP(c, g, V18, V22); ZIP(d, h, V19, V23); \
	VST4.P [V16.B16, V17.B16, V18.B16, V19.B16], 64(p); \
	VST4.P [V20.B16, V21.B16, V22.B16, V23.B16], 64(p)

// func columnsNEON(dst, src *uint64, words int)
TEXT ·columnsNEON(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD words+16(FP), R2

sixteen:
	TO_COLUMNS(R1, V0, V1, V2, V3, V4, V5, V6, V7)
	STORE4(R0, V0, V1, V2, V3)
	STORE4(R0, V4, V5, V6, V7)
	SUBS $16, R2
	BGT  sixteen
	RET

// NIBBLE looks up x and y, a nibble of 16 rows each, in the 8 tables at R7.
#define COLUMN(table, x, y, xSum, ySum) \
	VTBL x.B16, [table.B16], V28.B16; VTBL y.B16, [table.B16], V29.B16; OR(V28, xSum); OR(V29, ySum)
#define NIBBLE(x, y) \
	LOAD4(R7, V16, V17, V18, V19); LOAD4(R7, V20, V21, V22, V23); \
	COLUMN(V16, x, y, V0, V8); COLUMN(V17, x, y, V1, V9); COLUMN(V18, x, y, V2, V10); COLUMN(V19, x, y, V3, V11); \
	COLUMN(V20, x, y, V4, V12); COLUMN(V21, x, y, V5, V13); COLUMN(V22, x, y, V6, V14); COLUMN(V23, x, y, V7, V15)

// func lookupNEON(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64)
// V0-V15 hold the sums of 32 rows, in byte columns.
TEXT ·lookupNEON(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  base+8(FP), R1
	MOVD  left+16(FP), R2
	MOVD  right+24(FP), R3
	MOVD  $(8*const_slicedWords), R10
	MOVD  $(8*const_tableWords), R11
	MOVD  $2, R9
	VMOVI $15, V31.B16

half:
	TO_COLUMNS(R1, V0, V1, V2, V3, V4, V5, V6, V7)
	TO_COLUMNS(R1, V8, V9, V10, V11, V12, V13, V14, V15)
	MOVD pairs+32(FP), R4
	CBZ  R4, summed

pair:
	LOWEST(R4, R5)
	MADD R10, R2, R5, R6
	MADD R11, R3, R5, R7
	MOVD $8, R8

byte:
	FMOVQ   128(R6), F25
	FMOVQ.P 16(R6), F24
	VUSHR   $4, V24.B16, V26.B16
	VUSHR   $4, V25.B16, V27.B16
	VAND    V31.B16, V24.B16, V24.B16
	VAND    V31.B16, V25.B16, V25.B16
	NIBBLE(V24, V25)
	NIBBLE(V26, V27)
	SUBS    $1, R8
	BNE     byte
	DROP(R4)
	BNE     pair

summed:
	FROM_COLUMNS(R0, V0, V1, V2, V3, V4, V5, V6, V7)
	FROM_COLUMNS(R0, V8, V9, V10, V11, V12, V13, V14, V15)
	ADD  $256, R2
	SUBS $1, R9
	BNE  half
	RET

// func subsetsNEON(dst, rows []Line)
TEXT ·subsetsNEON(SB), NOSPLIT, $0-48
	MOVD  dst_base+0(FP), R0
	MOVD  rows_base+24(FP), R1
	MOVD  rows_len+32(FP), R2
	MOVD  R0, R3
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16
	STORE4(R3, V0, V1, V2, V3)

row:
	LOAD4(R1, V4, V5, V6, V7)
	MOVD R0, R4
	MOVD R3, R5

line:
	LOAD4(R4, V0, V1, V2, V3)
	OR_LINE
	STORE4(R3, V0, V1, V2, V3)
	CMP  R5, R4
	BLO  line
	SUBS $1, R2
	BNE  row
	RET

// GROUP ORs into V0-V3 the line that some bits of R4 select from the lines at p.
#define GROUP(p, shift, bits) \
	UBFX $shift, R4, $bits, R5; ADD R5<<6, p, R5; VLD1 (R5), [V4.B16, V5.B16, V6.B16, V7.B16]; OR_LINE

// func lookupWideNEON(sums *Strip, table *WideTable, left *Block, half int)
TEXT ·lookupWideNEON(SB), NOSPLIT, $0-32
	MOVD sums+0(FP), R0
	MOVD table+8(FP), R1
	MOVD left+16(FP), R2
	MOVD half+24(FP), R3
	ADD  R3<<2, R2
	ADD  $(64*const_start1), R1, R6
	ADD  $(64*const_start2), R1, R7
	ADD  $(64*const_start3), R1, R8
	ADD  $(64*const_start4), R1, R9
	MOVD $64, R3

row:
	MOVWU.P 8(R2), R4
	VLD1    (R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	GROUP(R1, 0, const_bits0)
	GROUP(R6, const_shift1, const_bits1)
	GROUP(R7, const_shift2, const_bits2)
	GROUP(R8, const_shift3, const_bits3)
	GROUP(R9, const_shift4, const_bits4)
	STORE4(R0, V0, V1, V2, V3)
	SUBS    $1, R3
	BNE     row
	RET

// HIT ORs the row in V24 into the sums whose words of a have the bit in V25.
#define HIT(a, sum) VCMTST V25.D2, a.D2, V26.D2; VAND V24.B16, V26.B16, V26.B16; OR(V26, sum)

// func outerNEON(dst, base, a, b *Block, inner uint64)
TEXT ·outerNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD base+8(FP), R1
	MOVD a+16(FP), R2
	MOVD b+24(FP), R3
	MOVD $4, R8
	MOVD $1, R9

quarter:
	LOAD4(R1, V0, V1, V2, V3)
	LOAD4(R1, V4, V5, V6, V7)
	LOAD4(R2, V16, V17, V18, V19)
	LOAD4(R2, V20, V21, V22, V23)
	MOVD inner+32(FP), R4
	CBZ  R4, summed

index:
	LOWEST(R4, R5)
	ADD   R5<<3, R3, R6
	VLD1R (R6), [V24.D2]
	LSL   R5, R9, R6
	VDUP  R6, V25.D2
	HIT(V16, V0); HIT(V17, V1); HIT(V18, V2); HIT(V19, V3)
	HIT(V20, V4); HIT(V21, V5); HIT(V22, V6); HIT(V23, V7)
	DROP(R4)
	BNE   index

summed:
	STORE4(R0, V0, V1, V2, V3)
	STORE4(R0, V4, V5, V6, V7)
	SUBS $1, R8
	BNE  quarter
	RET

// OUTLINE takes two rows into V16 (rows), V17 (cols) and V18 (gaps). V19 holds their bits.
#define OUTLINE(v) \
	VCMTST v.D2, v.D2, V4.D2; VAND V4.B16, V19.B16, V5.B16; OR(V5, V16); VSHL $2, V19.D2, V19.D2; \
	OR(v, V17); VEOR v.B16, V4.B16, V4.B16; OR(V4, V18)

// func outlineNEON(b *Block) (rows, cols, gaps uint64)
TEXT ·outlineNEON(SB), NOSPLIT, $0-32
	MOVD  b+0(FP), R0
	MOVD  $8, R1
	VMOVI $0, V16.B16
	VMOVI $0, V17.B16
	VMOVI $0, V18.B16
	VMOVQ $1, $2, V19

line:
	LOAD4(R0, V0, V1, V2, V3)
	OUTLINE(V0); OUTLINE(V1); OUTLINE(V2); OUTLINE(V3)
	SUBS $1, R1
	BNE  line
	FOLD(V16, R0)
	FOLD(V17, R1)
	FOLD(V18, R2)
	MOVD R0, rows+8(FP)
	MOVD R1, cols+16(FP)
	MOVD R2, gaps+24(FP)
	RET

// MERGE ORs dst into src, and what dst lacked into fresh and V20.
#define MERGE(src, dst, fresh) OR(dst, src); VEOR src.B16, dst.B16, dst.B16; OR(dst, fresh); OR(dst, V20)

// func mergeNEON(dst, fresh, src *Block) (added uint64)
TEXT ·mergeNEON(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  fresh+8(FP), R1
	MOVD  src+16(FP), R2
	MOVD  $8, R3
	VMOVI $0, V20.B16

line:
	LOAD4(R2, V0, V1, V2, V3)
	VLD1 (R0), [V4.B16, V5.B16, V6.B16, V7.B16]
	VLD1 (R1), [V16.B16, V17.B16, V18.B16, V19.B16]
	MERGE(V0, V4, V16); MERGE(V1, V5, V17); MERGE(V2, V6, V18); MERGE(V3, V7, V19)
	STORE4(R0, V0, V1, V2, V3)
	STORE4(R1, V16, V17, V18, V19)
	SUBS $1, R3
	BNE  line
	FOLD(V20, R0)
	MOVD R0, added+24(FP)
	RET

// func gatherNEON(dst *Strip, src *[8]Strip, entries []uint32)
TEXT ·gatherNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD entries_base+16(FP), R2
	MOVD entries_len+24(FP), R3
	CBZ  R3, done

entry:
	MOVWU.P 4(R2), R4
	ADD     R4>>16, R0, R5
	ADD     R4.UXTH, R1, R6
	VLD1    (R5), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1    (R6), [V4.B16, V5.B16, V6.B16, V7.B16]
	OR_LINE
	VST1    [V0.B16, V1.B16, V2.B16, V3.B16], (R5)
	SUBS    $1, R3
	BNE     entry

done:
	RET

// func prefetchNEON(blocks *[64]*Block, places uint64)
TEXT ·prefetchNEON(SB), NOSPLIT, $0-16
	MOVD blocks+0(FP), R0
	MOVD places+8(FP), R1
	CBZ  R1, done

block:
	LOWEST(R1, R2)
	MOVD (R0)(R2<<3), R2
	PRFM (R2), PLDL2KEEP; PRFM 64(R2), PLDL2KEEP; PRFM 128(R2), PLDL2KEEP; PRFM 192(R2), PLDL2KEEP
	PRFM 256(R2), PLDL2KEEP; PRFM 320(R2), PLDL2KEEP; PRFM 384(R2), PLDL2KEEP; PRFM 448(R2), PLDL2KEEP
	DROP(R1)
	BNE  block

done:
	RET
