package boolmat

import (
	"context"
	"fmt"
	"math/bits"
)

// A Term is the product Dst |= A·B.
type Term struct{ Dst, A, B *Tile }

// MulAdd does a batch of products through one window, whose spans lie within a
// tile. A nil operand is empty. A tile may be both a destination and an operand
// if the parts that the window selects of it do not overlap. Terms share the work
// of preparing their operands, most of all when those with the same B are
// adjacent. Windows that cut no block are much the fastest.
func (m *Multiplier) MulAdd(ctx context.Context, terms []Term, w Window) error {
	switch {
	case w.Rows.To <= w.Rows.From || w.Inner.To <= w.Inner.From || w.Cols.To <= w.Cols.From:
	case min(w.Rows.From, w.Inner.From, w.Cols.From) < 0 || max(w.Rows.To, w.Inner.To, w.Cols.To) > TileSide:
		return fmt.Errorf("the window %v does not lie within a tile", w)
	case !m.Tiled():
		for _, t := range terms {
			if err := m.MulAddGrids(ctx, only(t.Dst), only(t.A), only(t.B), w); err != nil {
				return err
			}
		}
	case w.aligned():
		m.mulAligned(terms, Places(w.Rows, w.Inner), Places(w.Inner, w.Cols), Places(w.Rows, w.Cols))
	default:
		for _, t := range terms {
			if t.A != nil && t.B != nil && m.err == nil {
				m.mulRagged(t, w)
			}
		}
	}
	return m.err
}

// A tileProduct is a term with what is known of it before any bit is read.
type tileProduct struct {
	Term
	left, right, targets uint64 // places
	prepared             *leftOperand

	rows, cols *[8]uint64 // all that the product can reach, by block row and column
	outerUpTo  int        // see [Multiplier.choose]
	tabled     uint64     // the inner blocks at which every pair goes to tables
	wide       uint64     // see [Multiplier.chooseWide]
}

// mulAligned multiplies whole blocks, for a group of terms with one B at a time.
func (m *Multiplier) mulAligned(terms []Term, left, right, targets uint64) {
	for len(terms) > 0 && m.err == nil {
		if m.used > maxLefts-maxGroup {
			m.forgetLefts()
		}
		group, b := m.group[:0], terms[0].B
		m.widened, m.fetched = 0, 0
		m.rightSummary.forget()
		for taken := 0; taken < maxGroup && len(terms) > 0 && terms[0].B == b; taken++ {
			p := &m.group[len(group)]
			p.Term, terms = terms[0], terms[1:]
			p.left, p.right, p.targets = p.A.Occupied()&left, b.Occupied()&right, targets&^p.Dst.full
			if !m.dropSettled(p) {
				continue
			}
			if sparse, outerUpTo := m.choose(p); sparse {
				m.mulSparse(p)
			} else {
				m.plan(p, outerUpTo)
				group = group[:len(group)+1]
			}
		}
		if ks := m.chooseWide(group); ks != 0 {
			m.mulWide(group, ks)
		}
		m.mulBlockwise(group, terms)
	}
	m.forgetLefts()
	for i := 0; i < maxGroup && m.group[i].Dst != nil; i++ {
		m.group[i].Term = Term{} // the storage must not keep tiles alive
	}
}

// dropSettled drops the targets that cannot grow, and reports whether any are left.
// If so, it has set prepared, rows and cols.
func (m *Multiplier) dropSettled(p *tileProduct) bool {
	if p.targets &= rowsOf(p.left) * columnsOf(p.right); p.targets == 0 {
		return false
	}
	p.prepared = m.leftOf(p.A)
	p.rows, p.cols = p.prepared.summary.reach(&p.A.rows, p.left, 3), m.rightSummary.reach(&p.B.cols, p.right, 0)
	for solid := p.targets & p.Dst.solid; solid != 0; solid &= solid - 1 {
		if place := lowest(solid); p.Dst.covers(place, p.rows[place>>3], p.cols[place&7]) {
			p.targets &^= 1 << place
		}
	}
	return p.targets != 0
}

// rowsOf returns the first place of each row that has one of the places.
func rowsOf(places uint64) uint64 {
	places |= places >> 4
	places |= places >> 2
	return (places | places>>1) & tileColumn
}

// columnsOf returns the first place of each column that has one of the places.
func columnsOf(places uint64) uint64 {
	places |= places >> 32
	places |= places >> 16
	return (places | places>>8) & 0xff
}

// plan settles the method for whole rows and columns of blocks where it can, so
// that a dense product need not choose pair by pair.
func (m *Multiplier) plan(p *tileProduct, outerUpTo int) {
	p.outerUpTo, p.tabled, p.wide = outerUpTo, 0, 0
	for k := 0; k < 8 && bits.OnesCount64(p.targets) > 4 && outerUpTo < BlockSide; k++ {
		left, right := p.left&(tileColumn<<k), p.right&(0xff<<(8*k))
		if left&p.A.solid != 0 && right&p.B.solid != 0 {
			continue
		}
		// Every pair meets in the indices that all blocks have, and in at least
		// as many as the two thinnest must.
		leftCommon, leftLeast := p.prepared.summary.innerBits(k, &p.A.cols, left)
		rightCommon, rightLeast := m.rightSummary.innerBits(k, &p.B.rows, right)
		if max(bits.OnesCount64(leftCommon&rightCommon), leftLeast+rightLeast-BlockSide) > outerUpTo {
			p.tabled |= 1 << k
		}
	}
}

// mulBlockwise finishes one column of destination blocks after another, so that
// the column's tables are built once and stay in the first-level cache. The
// later terms are only a hint.
func (m *Multiplier) mulBlockwise(group []tileProduct, later []Term) {
	var columns uint64
	for i := range group {
		columns |= group[i].targets
	}
	for columns = columnsOf(columns); columns != 0; columns &= columns - 1 {
		j := lowest(columns)
		m.tabulated = 0
		for term := range group {
			p := &group[term]
			column := columnOf(p.right, j)
			for rows := columnOf(p.targets&^p.Dst.full, j); rows != 0; rows &= rows - 1 {
				i := lowest(rows)
				if ks := p.left >> (8 * i) & column; ks != 0 {
					if ks&p.tabled == 0xff {
						m.fetchAhead(group, later, term, i, j)
					}
					m.mulBlock(p, i, j, ks)
				}
			}
		}
	}
}

// fetchRows is how many destination blocks ahead a dense product fetches. Fewer do not
// hide main memory, and what is fetched a whole column ahead is often evicted unused.
const fetchRows = 2

// fetchAhead starts loading what mulBlockwise will need soon after block (i, j) of a
// term, if the product is dense: a destination block, and during the last term the
// next column of B.
func (m *Multiplier) fetchAhead(group []tileProduct, later []Term, term, i, j int) {
	dst, next, column := group[term].Dst, &group[(term+1)%len(group)].Term, j
	if term == len(group)-1 {
		if column = (j + 1) & 7; column != 0 {
			m.fetch(next.B, group[term].right&(1<<(8*i+column)), &m.fetched)
		} else if len(later) > 0 && later[0].B != nil {
			next = &later[0]
			m.level.Prefetch(&next.B.blocks, next.B.occupied&(1<<(8*i)))
		}
	}
	if i += fetchRows; i >= 8 {
		dst, i, j = next.Dst, i-8, column
	}
	m.level.Prefetch(&dst.blocks, dst.occupied&(1<<(8*i+j)))
}

// mulBlock adds A(i, k)·B(k, j) to block (i, j) for each k of ks.
func (m *Multiplier) mulBlock(p *tileProduct, i, j int, ks uint64) {
	dst, a, b, place := p.Dst, p.A, p.B, (8*i+j)&63
	lookups, changed := ks&p.tabled, false
	for ks &^= lookups; ks != 0; ks &= ks - 1 {
		k := lowest(ks)
		ik, kj := (8*i+k)&63, (8*k+j)&63
		inner := a.cols[ik] & b.rows[kj]
		if inner == 0 || dst.covers(place, a.rows[ik], b.cols[kj]) {
			continue
		}
		// Two rectangles give a rectangle, and any one index draws it.
		rectangle := a.solid>>ik&(b.solid>>kj)&1 != 0 && m.opts.Kernel == Auto
		switch {
		case rectangle && a.rows[ik]&b.cols[kj] == ones:
			m.fill(dst, place)
			return
		case rectangle && dst.blocks[place] == nil:
			m.level.Outer(m.blockAt(dst, place), &emptyBlock, a.blocks[ik], b.blocks[kj], a.rows[ik], inner&-inner)
			dst.setOutline(place, a.rows[ik], b.cols[kj], true)
		case rectangle:
			inner &= -inner
			fallthrough
		case bits.OnesCount64(inner) <= p.outerUpTo:
			block := m.blockAt(dst, place)
			m.level.Outer(block, block, a.blocks[ik], b.blocks[kj], a.rows[ik], inner)
			changed = true
		default:
			lookups |= 1 << k
		}
	}
	if lookups != 0 {
		block := m.blockAt(dst, place)
		m.level.Lookup(block, block, m.slice(p, i, lookups), m.tabulate(p, j, lookups), lookups)
	}
	if (changed || lookups != 0) && !dst.keepsOutline(place, p.rows[i&7], p.cols[j&7]) {
		m.settle(dst, place)
	}
}
