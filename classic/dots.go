package classic

import (
	"context"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic/internal/vector"
	"github.com/valiant/valiant/grammar"
)

// Dots is CYK by dot products: for each cell (i, j) and rule A → B C, it ANDs
// row i of B with column j of C, and stops at the first witness. On a full
// chart that comes at once, so there it is the strongest form.
type Dots struct{}

// Name returns "dots".
func (Dots) Name() string { return "dots" }

// Fill implements [chart.Engine].
func (Dots) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	var j job
	if !j.start(ctx, g, tokens, opts) {
		return nil, j.Err
	}
	rules := g.Binary()
	f := columnFiller{
		job:    &j,
		rules:  rules,
		out:    newOutput(&j),
		agenda: newAgenda(&j, rules),
		panels: newDirectory[dotPanel](&j, (len(tokens)/64+1)*rules.Symbols()),
	}
	if len(tokens) > 64 {
		f.columns = newDirectory[column](&j, rules.Symbols())
	}
	for to := 1; to <= len(tokens) && j.Err == nil; to++ {
		f.fillColumn(to)
		j.advance(to)
	}
	return j.finish(f.out.builder)
}

// A columnFiller fills columns from left to right, and a column from the
// diagonal up, a band of 64 cells at a time, with a cell in each vector lane.
//
// The splits past the band come first, since the column is final there. Those
// within the band depend on the band's own cells, so they are tried as their
// items turn up, on the cells that still lack a witness.
type columnFiller struct {
	*job
	rules  *grammar.Binary
	out    output
	agenda agenda
	panels directory[dotPanel] // by band, then symbol

	// The column in progress.
	to      int
	columns directory[column] // by symbol
	present []grammar.ID      // the symbols whose column is not empty
}

// A dotPanel holds one symbol's rows in one band.
type dotPanel struct {
	nearRows, farRows uint64 // the rows with an item in that part
	nearEnds          uint64 // the columns with an item in near
	near              []uint64
	far               []*vector.Block // from the word after near's on
}

// A column holds the starts of one symbol's items in the column in progress.
type column struct {
	words     []uint64 // by band
	low, high int      // the words outside are zero
}

func (f *columnFiller) panelsOf(band int) int { return band * f.rules.Symbols() }

func (f *columnFiller) fillColumn(to int) {
	from := to - 1
	if f.tokens[from] == grammar.Unknown {
		return
	}
	f.to = to
	f.agenda.moveInColumn(from, to)
	f.agenda.add(f.rules.Terminal(f.tokens[from]), 1<<(from%64))
	for band := from / 64; band >= 0; band-- {
		if f.agenda.moveInColumn(64*band, to); !f.tryFarSplits(band) || !f.tryNearSplits(band) {
			return
		}
		f.agenda.prune()
		for x, starts := range f.agenda.drain {
			if !f.recordInRows(x, band, starts) || !f.recordInColumn(x, band, starts) {
				return
			}
		}
	}
	for _, x := range f.present {
		column := f.columns.peek(int(x))
		clear(column.words[column.low:column.high])
		column.high = 0
	}
	f.present = f.present[:0]
}

func (f *columnFiller) tryFarSplits(band int) bool {
	panels := f.panelsOf(band)
	for _, right := range f.present {
		column, pairs := f.columns.peek(int(right)), f.rules.WithRight(right)
		for _, pair := range pairs {
			left := f.panels.peek(panels + int(pair.Left))
			wanted := left.farRows &^ f.agenda.cells(pair.Head)
			if wanted != 0 && f.masks != nil {
				wanted = f.agenda.allowed(pair.Head, wanted)
			}
			if high := min(column.high, band+1+len(left.far)); wanted != 0 && column.low < high {
				f.agenda.add(pair.Head, f.dot(left.far[column.low-band-1:high-band-1], column.words[column.low:high], wanted))
			}
		}
		if !f.spend(stepCost * len(pairs)) {
			return false
		}
	}
	return f.spend(1)
}

// dotGrowth is the factor by which each stretch of a dot product is longer than
// the last. A short stretch stops early; a long one costs less for each word.
const dotGrowth = 4

// dot returns the wanted rows that meet the column, and stops once all have.
func (f *columnFiller) dot(blocks []*vector.Block, column []uint64, wanted uint64) (met uint64) {
	for stretch := 1; len(blocks) > 0 && met != wanted; stretch *= dotGrowth {
		words := min(stretch, len(blocks))
		met |= vector.MeetBlocks(f.isa, blocks[:words], column, wanted&^met)
		blocks, column = blocks[words:], column[words:]
		f.work += stepCost * words
	}
	return met
}

func (f *columnFiller) tryNearSplits(band int) bool {
	panels := f.panelsOf(band)
	for f.agenda.pending() {
		right, starts := f.agenda.next()
		if starts == 0 {
			continue
		}
		pairs := f.rules.WithRight(right)
		for _, pair := range pairs {
			left := f.panels.peek(panels + int(pair.Left))
			if starts&left.nearEnds == 0 {
				continue
			}
			if wanted := left.nearRows &^ f.agenda.cells(pair.Head); wanted != 0 {
				f.agenda.add(pair.Head, vector.MeetWord(f.isa, left.near, starts, wanted))
			}
		}
		if !f.spend(stepCost * (1 + len(pairs))) {
			return false
		}
	}
	return true
}

// recordInRows stores final items, if the chart or a later column needs them.
func (f *columnFiller) recordInRows(x grammar.ID, band int, starts uint64) bool {
	if !f.out.shows(x) && len(f.rules.WithLeft(x)) == 0 {
		return true
	}
	panel := f.panels.open(f.job, f.panelsOf(band)+int(x))
	if panel == nil {
		return false
	}
	word, bit := f.to/64, uint64(1)<<(f.to%64)
	if word > band {
		block := f.out.blockIn(f.job, &panel.far, x, band, word)
		if block == nil {
			return false
		}
		vector.Mark(f.isa, block[:], starts, bit)
		panel.farRows |= starts
		return true
	}
	if panel.near == nil {
		if panel.near = f.out.newBlock(f.job, x, band, band); panel.near == nil {
			return false
		}
	}
	vector.Mark(f.isa, panel.near, starts, bit)
	panel.nearRows |= starts
	panel.nearEnds |= bit
	return true
}

// recordInColumn stores final items, if a band above needs them.
func (f *columnFiller) recordInColumn(x grammar.ID, band int, starts uint64) bool {
	if band == 0 || len(f.rules.WithRight(x)) == 0 {
		return true
	}
	column := f.columns.open(f.job, int(x))
	if column == nil || !extend(f.job, &column.words, band+1) {
		return false
	}
	if column.high == 0 {
		column.high = band + 1
		f.present = append(f.present, x)
	}
	column.words[band], column.low = starts, band
	return true
}
