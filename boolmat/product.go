package boolmat

import (
	"context"
	"math/bits"
)

// A Term is the product Dst |= A·B.
type Term struct{ Dst, A, B *Tile }

// MulAdd does a batch of products through one window, whose spans lie within a
// tile. A tile may be both a destination and an operand if the parts that the
// window selects of it do not overlap. Terms share the work of preparing their
// operands, most of all when those with the same B are adjacent. Windows that
// cut no block are much the fastest.
func (m *Multiplier) MulAdd(ctx context.Context, terms []Term, w Window) error {
	defer m.endBatch()
	if w.Rows.To <= w.Rows.From || w.Inner.To <= w.Inner.From || w.Cols.To <= w.Cols.From {
		return m.err
	}
	aligned := w.aligned()
	for _, t := range terms {
		switch {
		case m.err != nil:
			return m.err
		case !m.Tiled():
			if err := m.MulAddGrids(ctx, only(t.Dst), only(t.A), only(t.B), w); err != nil {
				return err
			}
		case aligned:
			m.mulAligned(t, w)
		default:
			m.mulRagged(t, w)
		}
	}
	return m.err
}

// A tileProduct is a term with the places that its window selects.
type tileProduct struct {
	Term
	left, right, targets uint64

	// What the operands could reach, by block row and by block column.
	rows, cols [8]uint64
}

func (m *Multiplier) mulAligned(t Term, w Window) {
	p := tileProduct{
		Term:    t,
		left:    t.A.occupied & Places(w.Rows, w.Inner),
		right:   t.B.occupied & Places(w.Inner, w.Cols),
		targets: Places(w.Rows, w.Cols) &^ t.Dst.full,
	}
	if p.left == 0 || p.right == 0 || p.targets == 0 || !p.narrow() {
		return
	}
	if m.kernelFor(&p) == Sparse {
		m.mulSparse(&p)
	} else {
		m.mulBlockwise(&p)
	}
}

// narrow drops the targets that cannot grow, and reports whether any are left.
func (p *tileProduct) narrow() bool {
	left, right := p.left|p.left>>4&0x0f0f0f0f0f0f0f0f, p.right|p.right>>32
	left, right = left|left>>2&0x3333333333333333, right|right>>16
	left, right = left|left>>1, right|right>>8
	p.targets &= (left & tileColumn) * (right & 0xff)
	solid := p.targets & p.Dst.solid
	if solid == 0 {
		return p.targets != 0
	}
	for places := p.left; places != 0; places &= places - 1 {
		place := lowest(places)
		p.rows[place/8] |= p.A.rows[place]
	}
	for places := p.right; places != 0; places &= places - 1 {
		place := lowest(places)
		p.cols[place%8] |= p.B.cols[place]
	}
	for ; solid != 0; solid &= solid - 1 {
		if place := lowest(solid); p.Dst.covers(place, p.rows[place/8], p.cols[place%8]) {
			p.targets &^= 1 << place
		}
	}
	return p.targets != 0
}

// mulBlockwise finishes one destination block at a time, a column of them after
// another, so that the column's tables stay in the first-level cache.
func (m *Multiplier) mulBlockwise(p *tileProduct) {
	outerUpTo := m.outerLimit(p)
	for j := range 8 {
		column := columnOf(p.right, j)
		for rows := columnOf(p.targets, j); rows != 0; rows &= rows - 1 {
			i := lowest(rows)
			if ks := p.left >> (8 * i) & column; ks != 0 {
				m.mulBlock(p, i, j, ks, outerUpTo)
			}
		}
	}
}

// mulBlock adds A(i, k)·B(k, j) to block (i, j) for each k of ks. Pairs that
// meet in at most outerUpTo indices use outer products, the others tables.
func (m *Multiplier) mulBlock(p *tileProduct, i, j int, ks uint64, outerUpTo int) {
	dst, a, b, place := p.Dst, p.A, p.B, (8*i+j)&63
	var lookups uint64
	changed := false
	for ; ks != 0; ks &= ks - 1 {
		k := lowest(ks)
		ik, kj := (8*i+k)&63, (8*k+j)&63
		inner := a.cols[ik] & b.rows[kj]
		if inner == 0 {
			continue
		}
		if a.solid>>ik&(b.solid>>kj)&1 != 0 && m.opts.Kernel == Auto {
			// Two rectangles give a rectangle, and any one index draws it.
			if a.rows[ik]&b.cols[kj] == ones {
				m.fill(dst, place)
				return
			}
			if dst.covers(place, a.rows[ik], b.cols[kj]) {
				continue
			}
			block := m.blockAt(dst, place)
			m.level.Outer(block, block, a.blocks[ik], b.blocks[kj], a.rows[ik], inner&-inner)
			dst.survey(m.level, place)
			changed = true
		} else if bits.OnesCount64(inner) <= outerUpTo {
			block := m.blockAt(dst, place)
			m.level.Outer(block, block, a.blocks[ik], b.blocks[kj], a.rows[ik], inner)
			changed = true
		} else {
			lookups |= 1 << k
		}
	}
	if lookups != 0 {
		block := m.blockAt(dst, place)
		m.level.Lookup(block, block, m.leftOf(a).slice(m.level, i, lookups), m.rightOf(b).tabulate(m.level, j, lookups), lookups)
	}
	if changed || lookups != 0 {
		m.settle(dst, place)
	}
}
