package boolmat

import (
	"fmt"
	"iter"
	"math"
	"math/bits"
)

// A Relation is a square Boolean matrix for fixed points on graphs, which grow
// by products with few entries each. Its rows are sorted lists that turn into
// bits as they fill, so every operation costs what it touches, whatever the
// side. Dense products go through [Matrix].
//
// An operand of [Relation.MulAdd] may gain an index of its columns. Only At,
// Row and Count are safe for concurrent use.
type Relation struct {
	side  int
	count int64
	rows  []relationRow // the non-empty rows, in order of arrival

	// One of these maps a row's number to its place in rows, plus one.
	places    []int32
	fewPlaces map[int32]int32

	columns *Relation // the transpose, once it has paid for itself
	picked  *Relation // scratch for the columns that a product needs
	scanned int64     // entries read for want of columns

	reserve func(bytes int64) error
	bytes   int64
	err     error // the first refusal of reserve
}

const (
	relationRowBytes   = 56
	relationPlaceBytes = 16 // an entry of fewPlaces
	// relationKeptBytes is the most storage that Clear keeps for reuse.
	relationKeptBytes = 64 << 10
	// A table of places is used up to this side, or from one row in 16.
	relationSmallSide = 1024
)

// NewRelation returns an empty side × side relation. If reserve is not nil, it
// is asked before storage grows and told a negative number when that shrinks.
// Once it has refused, the entries are incomplete and every change returns its
// error.
func NewRelation(side int, reserve func(bytes int64) error) *Relation {
	if side < 0 || side > math.MaxInt32 {
		panic(fmt.Sprintf("boolmat: a relation cannot have the side %d", side))
	}
	return &Relation{side: side, reserve: reserve}
}

// Count returns the number of entries that are set.
func (r *Relation) Count() int64 { return r.count }

// At reports whether entry (i, j) is set.
func (r *Relation) At(i, j int) bool {
	r.checkIndex(i)
	r.checkIndex(j)
	row := r.row(int32(i))
	return row != nil && row.has(int32(j))
}

// Row yields the columns of the entries of row i, in increasing order.
func (r *Relation) Row(i int) iter.Seq[int] {
	r.checkIndex(i)
	return func(yield func(int) bool) {
		if row := r.row(int32(i)); row != nil {
			row.each(func(j int32) bool { return yield(int(j)) })
		}
	}
}

// All yields the entries row by row, the rows in the order that they were first
// set.
func (r *Relation) All() iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		for p := range r.rows {
			row := &r.rows[p]
			if !row.each(func(j int32) bool { return yield(int(row.number), int(j)) }) {
				return
			}
		}
	}
}

// Add sets entry (i, j).
func (r *Relation) Add(i, j int) error {
	r.checkIndex(i)
	r.checkIndex(j)
	r.dropColumns()
	r.addEntry(int32(i), int32(j))
	return r.err
}

// Or sets the entries of a that are not in except, which may be nil. Neither
// may be the receiver.
func (r *Relation) Or(a, except *Relation) error {
	r.checkOperands(a, except)
	// Building the index again is no dearer than a large update.
	if r.columns != nil && (except != nil || a.count > r.count/4) {
		r.dropColumns()
	}
	if r.columns != nil {
		r.columns.addTranspose(a)
		r.fail(r.columns.err)
	}
	sum := borrowRowSum(r.side)
	defer sum.release()
	for p := 0; p < len(a.rows) && r.err == nil; p++ {
		row := &a.rows[p]
		if row.isBits() {
			sum.add(row)
			sum.moveTo(r, row.number, except.row(row.number))
		} else {
			sum.columns = append(sum.columns[:0], row.list...)
			r.addList(row.number, except.row(row.number).strike(sum.columns))
		}
	}
	return r.err
}

// Clear unsets all entries.
func (r *Relation) Clear() {
	r.dropColumns()
	if r.bytes > relationKeptBytes {
		r.free()
		return
	}
	for p := range r.rows {
		row := &r.rows[p]
		if r.places != nil {
			r.places[row.number] = 0
		} else {
			delete(r.fewPlaces, row.number)
		}
		row.count, row.list, row.bits = 0, row.list[:0], row.bits[:0]
	}
	r.rows, r.count = r.rows[:0], 0
}

func (r *Relation) free() {
	r.book(-r.bytes)
	*r = Relation{side: r.side, reserve: r.reserve, err: r.err}
}

func (r *Relation) dropColumns() {
	if r.columns != nil {
		r.columns.free()
		r.picked.free()
	}
	r.columns, r.picked, r.scanned = nil, nil, 0
}

func (r *Relation) checkIndex(i int) {
	if i < 0 || i >= r.side {
		panic(fmt.Sprintf("boolmat: index %d is outside a relation of side %d", i, r.side))
	}
}

func (r *Relation) checkOperands(operands ...*Relation) {
	for _, a := range operands {
		if a == r {
			panic("boolmat: a relation is its own operand")
		}
		if a != nil && a.side != r.side {
			panic(fmt.Sprintf("boolmat: relations of sides %d and %d do not match", r.side, a.side))
		}
	}
}

func (r *Relation) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// book reports whether the storage may change by this much.
func (r *Relation) book(bytes int64) bool {
	if r.reserve != nil {
		if err := r.reserve(bytes); err != nil && bytes > 0 {
			r.fail(err)
			return false
		}
	}
	r.bytes += bytes
	return true
}

func (r *Relation) words() int { return (r.side + 63) / 64 }

// row returns row i, or nil if that is empty or there is no relation.
func (r *Relation) row(i int32) *relationRow {
	var place int32
	switch {
	case r == nil:
	case r.places != nil:
		place = r.places[i]
	default:
		place = r.fewPlaces[i]
	}
	if place == 0 {
		return nil
	}
	return &r.rows[place-1]
}

// ensureRow returns row i, or nil if there is no memory for it.
func (r *Relation) ensureRow(i int32) *relationRow {
	if row := r.row(i); row != nil {
		return row
	}
	n := len(r.rows)
	if n == cap(r.rows) {
		more := max(n, 1)
		if !r.book(int64(more) * (relationRowBytes + relationPlaceBytes)) {
			return nil
		}
		r.rows = append(make([]relationRow, 0, n+more), r.rows...)
	}
	if r.places == nil && (r.side <= relationSmallSide || n >= r.side/16) {
		if !r.book(4 * int64(r.side)) {
			return nil
		}
		r.places, r.fewPlaces = make([]int32, r.side), nil
		for p := range r.rows {
			r.places[r.rows[p].number] = int32(p + 1)
		}
	}
	switch {
	case r.places != nil:
		r.places[i] = int32(n + 1)
	case r.fewPlaces != nil:
		r.fewPlaces[i] = int32(n + 1)
	default:
		r.fewPlaces = map[int32]int32{i: int32(n + 1)}
	}
	r.rows = r.rows[:n+1]
	r.rows[n].number = i
	return &r.rows[n]
}

func (r *Relation) addEntry(i, j int32) { r.addList(i, []int32{j}) }

func (r *Relation) addTranspose(a *Relation) {
	for i, j := range a.All() {
		if r.addEntry(int32(j), int32(i)); r.err != nil {
			return
		}
	}
}

// addList sets the given columns of row i. They are sorted, and are overwritten.
func (r *Relation) addList(i int32, columns []int32) {
	if len(columns) == 0 {
		return
	}
	row := r.ensureRow(i)
	if row == nil {
		return
	}
	columns = row.strike(columns)
	total := int(row.count) + len(columns)
	if row.isBits() || total > r.words() {
		if !r.convertToBits(row) {
			return
		}
		for _, j := range columns {
			row.bits[j>>6] |= 1 << (j & 63)
		}
	} else {
		if room := cap(row.list); total > room {
			grown := max(total, min(2*room, r.words()), 2)
			if !r.book(4 * int64(grown-room)) {
				return
			}
			row.list = append(make([]int32, 0, grown), row.list...)
		}
		row.insert(columns)
	}
	row.count = int32(total)
	r.count += int64(len(columns))
}

// addBits ORs words into row i.
func (r *Relation) addBits(i int32, words []uint64) {
	row := r.ensureRow(i)
	if row == nil || !r.convertToBits(row) {
		return
	}
	added := 0
	for w, word := range words {
		added += bits.OnesCount64(word &^ row.bits[w])
		row.bits[w] |= word
	}
	row.count += int32(added)
	r.count += int64(added)
}

// convertToBits reports whether the row now is bits.
func (r *Relation) convertToBits(row *relationRow) bool {
	if row.isBits() {
		return true
	}
	words := r.words()
	if cap(row.bits) == 0 {
		if !r.book(8 * int64(words)) {
			return false
		}
		row.bits = make([]uint64, words)
	}
	row.bits = row.bits[:words]
	clear(row.bits)
	for _, j := range row.list {
		row.bits[j>>6] |= 1 << (j & 63)
	}
	r.book(-4 * int64(cap(row.list)))
	row.list = nil
	return true
}
