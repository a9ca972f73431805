package boolmat

import "github.com/valiant/valiant/boolmat/internal/simd"

// mulWide is the Four Russians with wide tables, for the inner blocks that each
// term's wide names, and then drops those from the terms. It tabulates half a block
// row of B at a time, and runs all rows of all terms past that table while it is in
// the first-level cache. The sums wait in the second level.
func (m *Multiplier) mulWide(group []tileProduct, ks uint64) {
	b, right := group[0].B, group[0].right
	table, strips := need(m, &m.wideTable, &m.held.wideTable), need(m, &m.strips, &m.held.strips)
	var started [maxGroup]uint64 // the block rows of each term that have sums
	for ; ks != 0; ks &= ks - 1 {
		k := lowest(ks)
		m.fetch(b, right&(0xffff<<(8*k)), &m.fetched)
		m.widen(b, 1<<k, right)
		var inner uint64
		for places := right & (0xff << (8 * k)); places != 0; places &= places - 1 {
			inner |= b.rows[lowest(places)]
		}
		for half := range 2 {
			if uint32(inner>>(32*half)) == 0 {
				continue
			}
			m.level.TabulateWide(table, &strips.right[k], half)
			for term := range group {
				if p := &group[term]; p.wide>>k&1 != 0 {
					sums := need(m, &m.wideSums[term], &m.held.wideSums[term])
					started[term] = m.lookupWide(p, sums, started[term], k, half)
				}
			}
		}
	}
	for term := range group {
		p := &group[term]
		var fetched uint64
		for rows := started[term]; rows != 0; rows &= rows - 1 {
			i := lowest(rows)
			m.fetch(p.Dst, p.targets&p.Dst.occupied&(0xffff<<(8*i)), &fetched)
			m.addStrip(p, i, &m.wideSums[term][i&7])
		}
		if p.left &^= p.wide * tileColumn; p.left == 0 {
			p.targets = 0
		}
	}
}

// lookupWide adds to the sums what half of column k of A selects from the table.
// It clears each strip of sums that is not yet started, and returns those that are.
func (m *Multiplier) lookupWide(p *tileProduct, sums *[8]simd.Strip, started uint64, k, half int) uint64 {
	for places := p.left & (tileColumn << k); places != 0; {
		place := lowest(places)
		i, next := place>>3, place
		if places &= places - 1; places != 0 {
			next = lowest(places)
		}
		if p.targets>>(8*i)&0xff == 0 || uint32(p.A.cols[place]>>(32*half)) == 0 {
			continue
		}
		if started>>i&1 == 0 {
			clear(sums[i][:])
			started |= 1 << i
		}
		m.level.LookupWide(&sums[i], m.wideTable, p.A.blocks[place], p.A.blocks[next], half)
	}
	return started
}
