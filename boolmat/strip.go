package boolmat

import "github.com/valiant/valiant/boolmat/internal/simd"

// stripStorage serves the kernels that move whole 512-bit rows of a tile.
type stripStorage struct {
	right [8]simd.Strip
	sums  simd.Strip // of one row of destination blocks, for the sparse kernel
}

// widen makes sure that the given block rows are in strips. Blocks outside
// places count as empty.
func (m *Multiplier) widen(t *Tile, ks, places uint64) {
	for missing := ks &^ m.widened; missing != 0; missing &= missing - 1 {
		k := lowest(missing)
		var blocks [8]*Block
		for j := range blocks {
			blocks[j] = &emptyBlock
			if places>>(8*k+j)&1 != 0 {
				blocks[j] = t.blocks[8*k+j]
			}
		}
		m.level.Widen(&m.strips.right[k], &blocks)
	}
	m.widened |= ks
}

// addStrip ORs a strip into the targets in block row i of the destination.
func (m *Multiplier) addStrip(p *tileProduct, i int, sums *simd.Strip) {
	dst, unread := p.Dst, m.unread
	targets := p.targets &^ dst.full & (0xff << (8 * i))
	blocks := [8]*Block{unread, unread, unread, unread, unread, unread, unread, unread}
	for places := targets; places != 0; places &= places - 1 {
		blocks[lowest(places)&7] = m.blockAt(dst, lowest(places))
	}
	m.level.Narrow(&blocks, sums)
	for ; targets != 0; targets &= targets - 1 {
		place := lowest(targets)
		if dst.occupied>>place&1 != 0 && dst.keepsOutline(place, p.rows[i&7], p.cols[place&7]) {
			continue
		}
		if m.settle(dst, place); dst.occupied>>place&1 == 0 {
			m.free(dst, blocks[place&7], 0)
		}
	}
}
