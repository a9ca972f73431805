package boolmat

import "github.com/valiant/valiant/boolmat/internal/simd"

// stripSums is where the sparse kernel sums one row of destination blocks.
type stripSums struct {
	strip  simd.Strip
	blocks [8]Block
}

// mulSparse ORs a 512-bit row of B into a row of sums for each set bit of A.
func (m *Multiplier) mulSparse(p *tileProduct) {
	if m.sums == nil {
		m.sums, m.right.strips = new(stripSums), new([8]simd.Strip)
	}
	left, right := m.leftOf(p.A), m.rightOf(p.B)
	for i := range 8 {
		targets, ks := p.targets>>(8*i)&0xff, p.left>>(8*i)&0xff
		if targets == 0 {
			continue
		}
		clear(m.sums.strip[:])
		m.level.Gather(&m.sums.strip, right.widen(m.level, ks, p.right), left.list(i, ks))
		m.level.Narrow(&m.sums.blocks, &m.sums.strip)
		for ; targets != 0; targets &= targets - 1 {
			j := lowest(targets)
			place, sum := 8*i+j, &m.sums.blocks[j]
			if p.Dst.blocks[place] == nil && *sum == emptyBlock {
				continue
			}
			if m.level.Merge(m.blockAt(p.Dst, place), &m.product[1], sum) {
				m.settle(p.Dst, place)
			}
		}
	}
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
	return entries
}

// widen makes sure that the given block rows are in strips. Blocks outside
// places count as empty.
func (r *rightOperand) widen(level simd.Level, ks, places uint64) *[8]simd.Strip {
	for missing := ks &^ uint64(r.widened); missing != 0; missing &= missing - 1 {
		k := lowest(missing)
		var blocks [8]*Block
		for j := range blocks {
			blocks[j] = &emptyBlock
			if places>>(8*k+j)&1 != 0 {
				blocks[j] = r.tile.blocks[8*k+j]
			}
		}
		level.Widen(&r.strips[k], &blocks)
	}
	r.widened |= uint8(ks)
	return r.strips
}
