package boolmat

import "github.com/valiant/valiant/boolmat/internal/simd"

// mulSparse ORs a 512-bit row of B into a row of sums for each set bit of A.
func (m *Multiplier) mulSparse(p *tileProduct) {
	s := need(m, &m.strips, &m.held.strips)
	for i := range 8 {
		targets, ks := p.targets>>(8*i)&0xff, p.left>>(8*i)&0xff
		if targets == 0 {
			continue
		}
		m.widen(p.B, ks, p.right)
		clear(s.sums[:])
		m.level.Gather(&s.sums, &s.right, p.prepared.list(i, ks))
		m.addStrip(p, i, &s.sums)
	}
	m.hold(&m.held.entries[p.prepared.number], 4*int64(p.prepared.length))
}

// list returns the set bits of the given blocks of row i.
func (l *leftOperand) list(i int, ks uint64) []uint32 {
	if l.listed>>i&1 != 0 {
		return l.entries[i]
	}
	entries := l.entries[i][:0]
	for ; ks != 0; ks &= ks - 1 {
		k := lowest(ks)
		block := l.tile.blocks[8*i+k]
		for rows := l.tile.rows[8*i+k]; rows != 0; rows &= rows - 1 {
			r := lowest(rows)
			for word := block[r]; word != 0; word &= word - 1 {
				entries = append(entries, simd.Entry(r, k*BlockSide+lowest(word)))
			}
		}
	}
	l.entries[i] = entries
	l.listed |= 1 << i
	l.length += len(entries)
	return entries
}
