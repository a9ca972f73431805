package boolmat

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"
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
// use a [Matrix], with [Sparse] none, and with any other kernel all. It
// refuses the options that [Matrix.MulAdd] refuses.
func (r *Relation) MulAdd(ctx context.Context, a, b, except *Relation, opts Options) error {
	r.checkOperands(a, b, except)
	if err := new(Matrix).checkProduct(new(Matrix), new(Matrix), opts); err != nil {
		return err
	}
	if a.count == 0 || b.count == 0 {
		return r.err
	}
	r.dropColumns()
	switch relationPlan(a, b, opts.Kernel) {
	case relationByBlocks:
		for rows := range slices.Chunk(a.rows, relationStrip) {
			if err := r.mulStrip(ctx, rows, b, except, opts); err != nil {
				return err
			}
		}
		return nil
	case relationByColumns:
		if a = a.pickColumns(b); a.err != nil {
			return a.err
		}
	}
	return r.mulRows(ctx, a.rows, b, except)
}

// relationPollWork is the number of rows ORed between looks at the context.
const relationPollWork = 1 << 12

// mulRows is Gustavson's product.
func (r *Relation) mulRows(ctx context.Context, rows []relationRow, b, except *Relation) error {
	sum := borrowRowSum(r.side)
	defer sum.release()
	work := 0
	for p := 0; p < len(rows) && r.err == nil; p++ {
		left := &rows[p]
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

// relationStrip is the most rows that go through Matrix at once. Tests lower it.
var relationStrip = 8 * TileSide

// mulStrip multiplies some rows of a relation by b through Matrix. The copies
// hold only the words of columns that are in use, so they do not grow with the
// side. If they do not fit in memory, a product by rows still may.
func (r *Relation) mulStrip(ctx context.Context, rows []relationRow, b, except *Relation, opts Options) error {
	inner := usedWords(rows)
	met := slices.DeleteFunc(slices.Clone(b.rows), func(row relationRow) bool {
		_, found := slices.BinarySearch(inner, row.number>>6)
		return !found
	})
	outer := usedWords(met)
	if r.reserve != nil {
		// A block holds 64 rows. The factor covers tiles and the kernels' scratch.
		bytes := (int64(len(rows)+63)*int64(len(inner)+len(outer)) + 64*int64(len(inner))*int64(len(outer))) * 8 * 3 / 2
		if r.reserve(bytes) != nil {
			return r.mulRows(ctx, rows, b, except)
		}
		defer r.reserve(-bytes) //nolint:errcheck // a release cannot fail
	}
	left, right, product := New(len(rows), 64*len(inner)), New(64*len(inner), 64*len(outer)), New(len(rows), 64*len(outer))
	for p := range rows {
		rows[p].copyTo(left, p, inner)
	}
	for _, row := range met {
		row.copyTo(right, packedColumn(inner, row.number), outer)
	}
	if err := product.MulAdd(ctx, left, right, opts); err != nil {
		return err
	}
	sum := borrowRowSum(r.side)
	defer sum.release()
	for p := 0; p < len(rows) && r.err == nil; p++ {
		for packed, w := range outer {
			sum.addWord(w, product.Word(p, packed))
		}
		sum.wide = 2*len(outer) > len(sum.words)
		sum.moveTo(r, rows[p].number, except.row(rows[p].number))
	}
	return r.err
}

// usedWords returns in order the words in which any of the rows has an entry.
func usedWords(rows []relationRow) []int32 {
	var used bitset.BitSet
	for _, row := range rows {
		row.eachWord(func(w int32, _ uint64) { used.Set(uint(w)) })
	}
	var words []int32
	for w := range used.EachSet() {
		words = append(words, int32(w))
	}
	return words
}

// packedColumn returns the place of column j when only the given words are kept.
func packedColumn(words []int32, j int32) int {
	w, _ := slices.BinarySearch(words, j>>6)
	return w<<6 | int(j&63)
}

func (row *relationRow) copyTo(m *Matrix, i int, words []int32) {
	row.eachWord(func(w int32, word uint64) { m.OrWord(i, packedColumn(words, w<<6)>>6, word) })
}
