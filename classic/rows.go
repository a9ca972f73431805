package classic

import (
	"context"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic/internal/vector"
	"github.com/valiant/valiant/grammar"
)

// Rows is CYK driven by the items: for each item (B, i, k) and rule A → B C, it
// ORs row k of C into row i of A. Its time and memory follow what the chart
// holds, so it is the strongest form on sparse charts.
type Rows struct{}

// Name returns "rows".
func (Rows) Name() string { return "rows" }

// Fill implements [chart.Engine].
func (Rows) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	var j job
	if !j.start(ctx, g, tokens, opts) {
		return nil, j.Err
	}
	rules := g.Binary()
	f := rowFiller{
		job:    &j,
		rules:  rules,
		out:    newOutput(&j),
		agenda: newAgenda(&j, rules),
		panels: newDirectory[rowPanel](&j, (len(tokens)/64+1)*rules.Symbols()),
	}
	if len(tokens) >= 64 {
		f.drafts = newDirectory[draftRow](&j, rules.Symbols())
	}
	for i := len(tokens) - 1; i >= 0 && j.Err == nil; i-- {
		f.fillRow(i)
		j.advance(len(tokens) - i)
	}
	return j.finish(f.out.builder)
}

// A rowFiller fills rows from the last to the first, and a row from left to
// right, a word at a time.
//
// A finished row k is kept in two parts: its head, the word that holds post k,
// and its tail, the words after that. The items of row i within one word can
// give rise to each other only through heads, so the word is closed with those
// first. Then each rule ORs all the tails that the word selects in one sweep.
type rowFiller struct {
	*job
	rules  *grammar.Binary
	out    output
	agenda agenda
	panels directory[rowPanel] // by band, then symbol
	tails  slab

	// The row in progress.
	row     int
	drafts  directory[draftRow] // by symbol
	touched []grammar.ID        // the drafts in use
	ahead   []grammar.ID        // the drafts that reach past the word in progress
}

// A rowPanel holds one symbol's finished rows in one band.
type rowPanel struct {
	withHead, withTail uint64 // the rows where that part is not empty
	heads              []uint64
	tails              *[64][]uint64 // each begins at the band's tailStart
	longestTail        int
}

// tailStart returns the first word of the cache line in which the tails of a
// band begin.
func tailStart(band int) int { return (band + 1) &^ (vector.Line - 1) }

// A draftRow holds one symbol's tail in the row in progress.
type draftRow struct {
	words   []uint64 // from the band's tailStart; no longer than is in use
	closed  int      // the words up to the last item that is final
	isAhead bool
	band    int             // the band that blocks belong to
	blocks  []*vector.Block // the chart's blocks, right of the diagonal
}

func (f *rowFiller) panelsOf(band int) int { return band * f.rules.Symbols() }

func (f *rowFiller) fillRow(i int) {
	if f.tokens[i] == grammar.Unknown {
		return
	}
	f.row = i
	f.agenda.moveInRow(i, i+1)
	f.agenda.add(f.rules.Terminal(f.tokens[i]), 1<<((i+1)%64))
	for word := (i + 1) / 64; ; word++ {
		if !f.closeWord(word) {
			return
		}
		f.agenda.prune()
		for x, ends := range f.agenda.drain {
			if !f.record(x, word, ends) || !f.orTails(x, word, ends) {
				return
			}
		}
		if len(f.ahead) == 0 {
			break
		}
		f.loadWord(word + 1)
	}
	for _, x := range f.touched {
		f.keepTail(x)
	}
	f.touched = f.touched[:0]
}

// closeWord finds the items in a word that follow from those on the agenda.
func (f *rowFiller) closeWord(word int) bool {
	panels := f.panelsOf(word)
	for f.agenda.pending() {
		left, ends := f.agenda.next()
		if ends == 0 {
			continue
		}
		pairs := f.rules.WithLeft(left)
		for _, pair := range pairs {
			right := f.panels.peek(panels + int(pair.Right))
			if splits := ends & right.withHead; splits != 0 {
				f.agenda.add(pair.Head, vector.OrWords(f.isa, right.heads, splits))
			}
		}
		if !f.spend(stepCost * (1 + len(pairs))) {
			return false
		}
	}
	return true
}

// orTails applies the rules that begin with left to the words after this one.
func (f *rowFiller) orTails(left grammar.ID, word int, ends uint64) bool {
	if 64*(word+1) > len(f.tokens) {
		return true
	}
	panels, offset := f.panelsOf(word), tailStart(word)-tailStart(f.row/64)
	for _, pair := range f.rules.WithLeft(left) {
		right := f.panels.peek(panels + int(pair.Right))
		splits := ends & right.withTail
		if splits == 0 || f.masks != nil && f.masks.Starts(pair.Head, f.row/64, 1<<(f.row&63)) == 0 {
			continue
		}
		draft, inUse := f.draft(pair.Head, offset+right.longestTail)
		if draft == nil {
			return false
		}
		length := vector.OrRuns(f.isa, draft.words[offset:], right.tails, splits)
		draft.words = draft.words[:max(inUse, offset+length)]
		if !draft.isAhead {
			draft.isAhead = true
			f.ahead = append(f.ahead, pair.Head)
		}
		f.spend(length)
	}
	return true
}

// draft returns the draft of x with at least length words, and how many it had.
func (f *rowFiller) draft(x grammar.ID, length int) (draft *draftRow, inUse int) {
	if draft = f.drafts.open(f.job, int(x)); draft == nil {
		return nil, 0
	}
	if inUse = len(draft.words); inUse == 0 {
		f.touched = append(f.touched, x)
	}
	if !extend(f.job, &draft.words, length) {
		return nil, 0
	}
	return draft, inUse
}

// loadWord puts on the agenda what the tails have brought to a word.
func (f *rowFiller) loadWord(word int) {
	w := word - tailStart(f.row/64)
	still := f.ahead[:0]
	f.agenda.moveInRow(f.row, 64*word)
	for _, x := range f.ahead {
		draft := f.drafts.peek(int(x))
		f.agenda.add(x, draft.words[w])
		draft.words[w] = 0 // until it is recorded, as the masks leave it
		if draft.isAhead = w+1 < len(draft.words); draft.isAhead {
			still = append(still, x)
		}
	}
	f.spend(len(f.ahead))
	f.ahead = still
}

// record stores a final word of x, if the chart or a later row needs it.
func (f *rowFiller) record(x grammar.ID, word int, ends uint64) bool {
	switch {
	case !f.out.shows(x) && len(f.rules.WithRight(x)) == 0:
		return true
	case word == f.row/64:
		return f.recordHead(x, ends)
	}
	return f.recordInTail(x, word, ends)
}

func (f *rowFiller) recordHead(x grammar.ID, ends uint64) bool {
	band := f.row / 64
	panel := f.panels.open(f.job, f.panelsOf(band)+int(x))
	if panel == nil {
		return false
	}
	if panel.heads == nil {
		if panel.heads = f.out.newBlock(f.job, x, band, band); panel.heads == nil {
			return false
		}
	}
	panel.heads[f.row%64] = ends
	panel.withHead |= 1 << (f.row % 64)
	return true
}

func (f *rowFiller) recordInTail(x grammar.ID, word int, ends uint64) bool {
	band := f.row / 64
	w := word - tailStart(band)
	draft, _ := f.draft(x, vector.WholeLines(w+1))
	if draft == nil {
		return false
	}
	draft.words[w], draft.closed = ends, w+1
	if !f.out.shows(x) {
		return true
	}
	if draft.band != band {
		clear(draft.blocks)
		draft.band, draft.blocks = band, draft.blocks[:0]
	}
	block := f.out.blockIn(f.job, &draft.blocks, x, band, word)
	if block != nil {
		block[f.row%64] = ends
	}
	return block != nil
}

// keepTail moves a finished draft to its panel, if a rule can select it.
func (f *rowFiller) keepTail(x grammar.ID) {
	draft := f.drafts.peek(int(x))
	if draft.closed > 0 && len(f.rules.WithRight(x)) > 0 {
		panel := f.panels.open(f.job, f.panelsOf(f.row/64)+int(x))
		tail := f.tails.take(f.job, vector.WholeLines(draft.closed))
		if f.Err != nil {
			return
		}
		if panel.tails == nil {
			table := allocate[[64][]uint64](f.job, 1)
			if table == nil {
				return
			}
			panel.tails = &table[0]
		}
		copy(tail, draft.words)
		panel.tails[f.row%64] = tail
		panel.withTail |= 1 << (f.row % 64)
		panel.longestTail = max(panel.longestTail, len(tail))
	}
	clear(draft.words)
	draft.words, draft.closed = draft.words[:0], 0
}
