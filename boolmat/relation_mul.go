package boolmat

import (
	"context"
)

// The costs by which relationPlan chooses, in ORs of one word. Tests lower them.
var (
	// relationCopyCost is the price of moving a word to or from a Matrix.
	relationCopyCost = 12.0
	// relationBlockCost is the price of a word of a Matrix product.
	relationBlockCost = 1.0 / 48
	// relationScans is how often the left operand is read in full for a few of
	// its columns before it gets an index of them.
	relationScans int64 = 4
)

type relationMethod uint8

const (
	relationByRows    relationMethod = iota // for each entry (i, k) of a, OR row k of b into row i
	relationByColumns                       // the same, after picking the columns of a that meet a row of b
	relationByBlocks                        // copy both to a Matrix and use its kernels
)

// relationPlan chooses how to multiply two relations that are not empty.
func relationPlan(a, b *Relation, kernel Kernel) relationMethod {
	side, words := float64(a.side), float64(a.words())
	aRows, bRows := float64(len(a.rows)), float64(len(b.rows))
	byRows := float64(a.count) * min(float64(b.count)/side, words*bRows/side)
	byBlocks := relationCopyCost*(2*aRows+bRows)*words + relationBlockCost*aRows*bRows*words
	switch {
	case kernel != Auto && kernel != Sparse, kernel == Auto && byBlocks < byRows:
		return relationByBlocks
	case a.count <= 4*int64(len(b.rows)):
		return relationByRows
	case a.columns == nil && a.scanned < relationScans*a.count:
		a.scanned += a.count
		return relationByRows
	}
	return relationByColumns
}

// MulAdd sets the entries of the product a·b that are not in except, which may
// be nil. None of the three may be the receiver. With [Auto] only dense products
// use a [Matrix], with [Sparse] none, and with any other kernel all.
func (r *Relation) MulAdd(ctx context.Context, a, b, except *Relation, opts Options) error {
	r.checkOperands(a, b, except)
	if a.count == 0 || b.count == 0 {
		return r.err
	}
	r.dropColumns()
	switch relationPlan(a, b, opts.Kernel) {
	case relationByBlocks:
		return r.mulBlocks(ctx, a, b, except, opts)
	case relationByColumns:
		if a = a.pickColumns(b); a.err != nil {
			return a.err
		}
	}
	return r.mulRows(ctx, a, b, except)
}

// relationPollWork is the number of rows ORed between looks at the context.
const relationPollWork = 1 << 12

// mulRows is Gustavson's product.
func (r *Relation) mulRows(ctx context.Context, a, b, except *Relation) error {
	sum := borrowRowSum(r.side)
	defer sum.release()
	work := 0
	for p := 0; p < len(a.rows) && r.err == nil; p++ {
		left := &a.rows[p]
		known := except.row(left.number)
		if known != nil && int(known.count) == r.side {
			continue
		}
		left.each(func(k int32) bool {
			if right := b.row(k); right != nil {
				sum.add(right)
			}
			return true
		})
		sum.moveTo(r, left.number, known)
		if work += int(left.count); work > relationPollWork {
			if err := ctx.Err(); err != nil {
				return err
			}
			work = 0
		}
	}
	return r.err
}

// pickColumns returns the entries (i, k) of r for which b has a row k.
func (r *Relation) pickColumns(b *Relation) *Relation {
	if r.columns == nil {
		r.columns, r.picked = NewRelation(r.side, r.reserve), NewRelation(r.side, r.reserve)
		r.columns.addTranspose(r)
	}
	r.picked.Clear()
	r.picked.fail(r.columns.err)
	for p := range b.rows {
		k := b.rows[p].number
		if column := r.columns.row(k); column != nil {
			column.each(func(i int32) bool {
				r.picked.addEntry(i, k)
				return r.picked.err == nil
			})
		}
	}
	return r.picked
}

// mulBlocks multiplies through Matrix, with the rows of a packed together. If
// the copies do not fit in memory, rows still may.
func (r *Relation) mulBlocks(ctx context.Context, a, b, except *Relation, opts Options) error {
	if r.reserve != nil {
		// A block holds 64 rows. The factor covers tiles and the kernels' scratch.
		rows := 2*(len(a.rows)+63) + min(r.side+63, 64*len(b.rows))
		bytes := int64(rows) * int64(r.words()) * 8 * 3 / 2
		if r.reserve(bytes) != nil {
			return r.mulRows(ctx, a, b, except)
		}
		defer r.reserve(-bytes) //nolint:errcheck // a release cannot fail
	}
	left, right, product := New(len(a.rows), r.side), New(r.side, r.side), New(len(a.rows), r.side)
	for p := range a.rows {
		a.rows[p].copyTo(left, p)
	}
	for p := range b.rows {
		b.rows[p].copyTo(right, int(b.rows[p].number))
	}
	if err := product.MulAdd(ctx, left, right, opts); err != nil {
		return err
	}
	sum := borrowRowSum(r.side)
	defer sum.release()
	for p := 0; p < len(a.rows) && r.err == nil; p++ {
		for w := range sum.words {
			sum.words[w] = product.Word(p, w)
		}
		sum.wide = true
		sum.moveTo(r, a.rows[p].number, except.row(a.rows[p].number))
	}
	return r.err
}

func (row *relationRow) copyTo(m *Matrix, i int) {
	for _, j := range row.list {
		m.Set(i, int(j), true)
	}
	for w, word := range row.bits {
		if word != 0 {
			m.OrWord(i, w, word)
		}
	}
}
