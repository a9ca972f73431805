package simd

// The Four Russians with wide tables: an entry is a whole line, the OR of some
// rows of a strip, and a look-up is a plain load. One table serves 32 inner
// indices, in five groups, so a row of sums is loaded and stored once for five
// look-ups. Larger groups would leave the first-level cache, and smaller ones
// need more loads, which are what bounds the loop.

// The inner indices in each group. They add up to 32, and only the last may be 0.
// internal/asmgen/boolmat/wide.go repeats them.
const bits0, bits1, bits2, bits3, bits4, bits5 = 6, 6, 6, 7, 7, 0

// The first inner index of each group, and its first line in a table.
const (
	shift1, start1 = bits0, 1 << bits0
	shift2, start2 = shift1 + bits1, start1 + 1<<bits1
	shift3, start3 = shift2 + bits2, start2 + 1<<bits2
	shift4, start4 = shift3 + bits3, start3 + 1<<bits3
	shift5, start5 = shift4 + bits4, start4 + 1<<bits4
)

// A WideTable holds the ORs of all subsets of each group of rows in half a strip.
// It takes 28 KiB.
type WideTable = [start5 + 1<<bits5&^1]Line

// TabulateWide fills dst from the upper (0) or lower (1) half of the rows of src.
func (l Level) TabulateWide(dst *WideTable, src *Strip, half int) {
	table, rows := dst[:], src[32*half:]
	for _, bits := range [...]int{bits0, bits1, bits2, bits3, bits4, bits5} {
		if bits == 0 {
			break
		}
		l.subsets(table[:1<<bits], rows[:bits])
		table, rows = table[1<<bits:], rows[bits:]
	}
}

// subsetsGo sets dst[s] to the OR of the rows whose bits s has. Each row doubles
// the part that is done.
func subsetsGo(dst, rows []Line) {
	dst[0] = Line{}
	for r := range rows {
		a, b, c, d, e, f, g, h := rows[r][0], rows[r][1], rows[r][2], rows[r][3], rows[r][4], rows[r][5], rows[r][6], rows[r][7]
		done := dst[:1<<r]
		next := dst[len(done):][:len(done)]
		for s := range done {
			from, to := &done[s], &next[s]
			to[0] = from[0] | a
			to[1] = from[1] | b
			to[2] = from[2] | c
			to[3] = from[3] | d
			to[4] = from[4] | e
			to[5] = from[5] | f
			to[6] = from[6] | g
			to[7] = from[7] | h
		}
	}
}

func lookupWideGo(sums *Strip, table *WideTable, left *Block, half int) {
	shift := uint(half) & 1 * 32
	for i := range sums {
		x, sum := left[i]>>shift, &sums[i]
		a := &table[x&(1<<bits0-1)]
		b := &table[start1+x>>shift1&(1<<bits1-1)]
		c := &table[start2+x>>shift2&(1<<bits2-1)]
		d := &table[start3+x>>shift3&(1<<bits3-1)]
		e := &table[start4+x>>shift4&(1<<bits4-1)]
		f := e // which the compiler then drops
		if bits5 > 0 {
			f = &table[start5+x>>shift5&(1<<bits5-1)]
		}
		sum[0] |= a[0] | b[0] | c[0] | d[0] | (e[0] | f[0])
		sum[1] |= a[1] | b[1] | c[1] | d[1] | (e[1] | f[1])
		sum[2] |= a[2] | b[2] | c[2] | d[2] | (e[2] | f[2])
		sum[3] |= a[3] | b[3] | c[3] | d[3] | (e[3] | f[3])
		sum[4] |= a[4] | b[4] | c[4] | d[4] | (e[4] | f[4])
		sum[5] |= a[5] | b[5] | c[5] | d[5] | (e[5] | f[5])
		sum[6] |= a[6] | b[6] | c[6] | d[6] | (e[6] | f[6])
		sum[7] |= a[7] | b[7] | c[7] | d[7] | (e[7] | f[7])
	}
}
