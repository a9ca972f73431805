package classic

import (
	"math/bits"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic/internal/vector"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/sysmem"
)

// Everything here goes through the job's meter. What it refuses is nil or
// false, and the job then knows why.

// allocate is make.
func allocate[T any](j *job, count int) []T {
	if !j.Reserve(meter.Bytes[T](count)) {
		return nil
	}
	return sysmem.Make[T](count)
}

// extend lengthens a list to at least length. The part past its length must be
// zero. Capacities are powers of two, which Go aligns to cache lines.
func extend[T any](j *job, list *[]T, length int) bool {
	if length > cap(*list) {
		return reallocate(j, list, length)
	}
	*list = (*list)[:max(length, len(*list))]
	return true
}

func reallocate[T any](j *job, list *[]T, length int) bool {
	larger := allocate[T](j, 1<<bits.Len(uint(length-1)))
	if larger == nil {
		return false
	}
	copy(larger, *list)
	j.Reserve(-meter.Bytes[T](cap(*list)))
	*list = larger[:length]
	return true
}

// A slab cuts small pieces from few large allocations.
type slab struct {
	free  []uint64
	chunk int // words in the last allocation
}

// The words in a slab's allocations double from the least to the most.
const leastChunk, mostChunk = 1 << 6, 1 << 17

// take returns zeroed words. Pieces come at falling addresses: [Rows] makes its
// rows last to first, and reads them first to last.
func (s *slab) take(j *job, words int) []uint64 {
	if words > len(s.free) {
		s.chunk = min(max(2*s.chunk, leastChunk), mostChunk)
		if s.free = allocate[uint64](j, max(s.chunk, words)); s.free == nil {
			return nil
		}
	}
	rest := len(s.free) - words
	piece := s.free[rest:len(s.free):len(s.free)]
	s.free = s.free[:rest]
	return piece
}

// An output makes blocks in the chart's own layout, so nothing is copied at the
// end. A band is 64 rows of the chart, and a word is 64 columns.
type output struct {
	builder       *chart.Builder
	nonterminals  grammar.ID
	shown, hidden slab // apart, so that the chart keeps no helper's block alive
}

func newOutput(j *job) output {
	return output{builder: chart.NewBuilder(j.grammar, j.tokens), nonterminals: grammar.ID(len(j.grammar.Nonterminals()))}
}

// shows reports whether the items of x belong in the chart.
func (o *output) shows(x grammar.ID) bool { return x < o.nonterminals }

// newBlock returns the rows of an empty block, for the caller to fill until the
// job ends. Only a block in the last band can be short.
func (o *output) newBlock(j *job, x grammar.ID, band, word int) []uint64 {
	blocks := &o.hidden
	if o.shows(x) {
		blocks = &o.shown
	}
	rows := blocks.take(j, vector.WholeLines(min(64, len(j.tokens)-64*band)))
	if rows != nil && o.shows(x) && j.Reserve(bytesPerBlock) {
		o.builder.AddBlock(chart.Block{Symbol: grammar.Symbol(x), From: 64 * band, To: 64 * word, Rows: rows})
	}
	return rows
}

// blockIn returns a block to the right of the diagonal, and makes it if need
// be. The list holds one symbol's blocks in the band, from word band+1 on.
func (o *output) blockIn(j *job, list *[]*vector.Block, x grammar.ID, band, word int) *vector.Block {
	if !extend(j, list, word-band) {
		return nil
	}
	block := &(*list)[word-band-1]
	if *block == nil {
		if rows := o.newBlock(j, x, band, word); rows != nil {
			*block = (*vector.Block)(rows)
		}
	}
	return *block
}

// A directory holds a T for each of few places among many.
type directory[T any] struct {
	numbers []int32 // by place
	entries []T     // the first stays zero, and stands for all that are absent
}

func newDirectory[T any](j *job, places int) directory[T] {
	d := directory[T]{numbers: allocate[int32](j, places)}
	if extend(j, &d.entries, min(places+1, 32)) {
		d.entries = d.entries[:1]
	}
	return d
}

// peek returns an entry for reading. It is valid until the next open.
func (d *directory[T]) peek(place int) *T { return &d.entries[d.numbers[place]] }

// open returns an entry for writing. It is valid until the next open.
func (d *directory[T]) open(j *job, place int) *T {
	if d.numbers[place] == 0 {
		if !extend(j, &d.entries, len(d.entries)+1) {
			return nil
		}
		d.numbers[place] = int32(len(d.entries) - 1)
	}
	return d.peek(place)
}
