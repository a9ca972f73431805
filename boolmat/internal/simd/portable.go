package simd

import "math/bits"

func sliceGo(dst *Sliced, src *Block) { copy(dst[:], src[:]) }

// tabulateGo builds each entry from the one without its lowest bit. A Gray code
// would have to take rows out again, which OR cannot do.
func tabulateGo(dst *Table, src *Block) {
	for group := range 16 {
		t, rows := (*[16]uint64)(dst[16*group:]), (*[4]uint64)(src[4*group:])
		t[0], t[8] = 0, rows[3]
		t[4], t[12] = rows[2], rows[3]|rows[2]
		for e := 0; e < 16; e += 4 {
			t[e+1] = t[e] | rows[0]
			t[e+2] = t[e] | rows[1]
			t[e+3] = t[e+2] | rows[0]
		}
	}
}

func lookupGo(dst, base *Block, left *[8]Sliced, right *[8]Table, pairs uint64) {
	*dst = *base
	for ; pairs != 0; pairs &= pairs - 1 {
		k := bits.TrailingZeros64(pairs) & 7
		a, t := &left[k], &right[k]
		for i := range dst {
			x := a[i]
			dst[i] |= t[x&15] | t[16+x>>4&15] | t[32+x>>8&15] | t[48+x>>12&15] |
				t[64+x>>16&15] | t[80+x>>20&15] | t[96+x>>24&15] | t[112+x>>28&15] |
				t[128+x>>32&15] | t[144+x>>36&15] | t[160+x>>40&15] | t[176+x>>44&15] |
				t[192+x>>48&15] | t[208+x>>52&15] | t[224+x>>56&15] | t[240+x>>60]
		}
	}
}

func outerGo(dst, base, a, b *Block, rows, inner uint64) {
	if dst != base {
		*dst = *base
	}
	for ; rows != 0; rows &= rows - 1 {
		i := bits.TrailingZeros64(rows) & 63
		dst[i] |= selectGo(b, a[i]&inner)
	}
}

func selectGo(b *Block, rows uint64) (sum uint64) {
	for ; rows != 0; rows &= rows - 1 {
		sum |= b[bits.TrailingZeros64(rows)&63]
	}
	return sum
}

func outlineGo(b *Block) (rows, cols, gaps uint64) {
	for _, word := range b {
		filled := uint64(int64(word|-word) >> 63)
		rows = rows>>1 | filled<<63
		cols |= word
		gaps |= filled &^ word
	}
	return rows, cols, gaps
}

func mergeGo(dst, fresh, src *Block) bool {
	var all uint64
	for i := range src {
		added := src[i] &^ dst[i]
		dst[i] |= added
		fresh[i] |= added
		all |= added
	}
	return all != 0
}

func widenGo(dst *Strip, src *[8]*Block) {
	for j, block := range src {
		for i := range block {
			dst[i][j] = block[i]
		}
	}
}

func narrowGo(dst *[8]*Block, src *Strip) {
	for j, block := range dst {
		for i := range block {
			block[i] |= src[i][j]
		}
	}
}

func gatherGo(dst *Strip, src *[8]Strip, entries []uint32) {
	for _, entry := range entries {
		to, from := &dst[entry>>22&63], &src[entry>>12&7][entry>>6&63]
		to[0] |= from[0]
		to[1] |= from[1]
		to[2] |= from[2]
		to[3] |= from[3]
		to[4] |= from[4]
		to[5] |= from[5]
		to[6] |= from[6]
		to[7] |= from[7]
	}
}
