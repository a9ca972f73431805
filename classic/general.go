package classic

import (
	"context"
	"math/bits"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// General is the referee: a fixed point on the grammar as written. It uses
// neither the binary form nor the nullable set, and no assembly. It does not prune.
//
// For each start post i, from right to left, it closes two kinds of fact under
// three inferences. Spans may be empty, which is all that empty rules need.
//
//	A → • γ reaches i
//	A → α • X β reaches k, and X derives k..j  ⇒  A → α X • β reaches j
//	A → γ • reaches j                          ⇒  A derives i..j
type General struct{}

// Name returns "general".
func (General) Name() string { return "general" }

// Fill implements [chart.Engine].
func (General) Fill(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token, opts chart.Options) (*chart.Chart, error) {
	var j job
	opts.Prune = false
	symbols := len(g.Nonterminals())
	if !j.start(ctx, g, tokens, opts) || !j.Reserve(int64(g.Size()+symbols+len(tokens)+1)*bytesPerEntry) {
		return nil, j.Err
	}
	d := deduction{
		job:     &j,
		dots:    dotsOf(g),
		derives: make([]map[grammar.Symbol]posts, len(tokens)+1),
		reaches: make([]posts, g.Size()),
		waiting: make([][]int, symbols),
	}
	for from := len(tokens); from >= 0; from-- {
		if !d.closeRow(from) {
			return nil, j.Err
		}
		j.advance(len(tokens) + 1 - from)
	}
	return d.chart()
}

// Estimates for the memory budget.
const (
	bytesPerEntry = 96 // a dot, or an entry of a map, with its set's header
	bytesPerFact  = 32 // a fact on the agenda, with room to grow
)

// A dot is a place in a rule's body. The places of one rule are consecutive.
type dot struct {
	symbol      grammar.Symbol // after the dot, or the rule's head at the last place
	first, last bool
}

func dotsOf(g *grammar.Grammar) []dot {
	dots := make([]dot, 0, g.Size())
	for _, rule := range g.Rules() {
		for place, symbol := range rule.Body {
			dots = append(dots, dot{symbol: symbol, first: place == 0})
		}
		dots = append(dots, dot{symbol: rule.Head, first: len(rule.Body) == 0, last: true})
	}
	return dots
}

// posts is a set of the posts at which spans from one post i end. Bit b of word
// w is the post 64·(i/64 + w) + b.
type posts []uint64

func (p posts) each(from int, visit func(to int)) {
	for w, word := range p {
		for ; word != 0; word &= word - 1 {
			visit(64*(from/64+w) + bits.TrailingZeros64(word))
		}
	}
}

// A fact says that a dot reaches a post.
type fact struct{ dot, post int }

type deduction struct {
	*job
	dots    []dot
	derives []map[grammar.Symbol]posts // by start post

	// The row in progress.
	from       int
	reaches    []posts // by dot
	waiting    [][]int // by nonterminal: the dots before it that reach from
	agenda     []fact  // known, but not yet used
	agendaRoom int
}

// closeRow finds all that derives a span from one post. The later rows are done.
func (d *deduction) closeRow(from int) bool {
	d.from = from
	d.derives[from] = map[grammar.Symbol]posts{}
	for symbol := range d.waiting {
		d.waiting[symbol] = d.waiting[symbol][:0]
	}
	for number, dot := range d.dots {
		d.reaches[number] = d.reaches[number][:0]
		if dot.first {
			d.agenda = append(d.agenda, fact{number, from})
		}
	}
	for len(d.agenda) > 0 {
		f := d.agenda[len(d.agenda)-1]
		d.agenda = d.agenda[:len(d.agenda)-1]
		d.use(f)
		if !d.spend(factCost) {
			return false
		}
	}
	return d.spend(len(d.dots) + len(d.waiting))
}

// factCost is the work of using one fact, roughly.
const factCost = 64

func (d *deduction) use(f fact) {
	switch dot := d.dots[f.dot]; {
	case dot.last:
		d.derive(dot.symbol, f.post)
	case dot.symbol.IsTerminal():
		if f.post < len(d.tokens) && d.tokens[f.post] == dot.symbol.Token() {
			d.reach(f.dot+1, (f.post+1)/64, 1<<((f.post+1)%64))
		}
	default:
		if f.post == d.from { // this row may yet give the symbol more ends
			d.waiting[dot.symbol] = append(d.waiting[dot.symbol], f.dot)
		}
		for w, word := range d.derives[f.post][dot.symbol] {
			d.reach(f.dot+1, f.post/64+w, word)
		}
	}
}

// derive notes that symbol derives the span up to a post.
func (d *deduction) derive(symbol grammar.Symbol, to int) {
	ends, known := d.derives[d.from][symbol]
	if !known {
		d.Reserve(bytesPerEntry)
	}
	if d.include(&ends, to/64, 1<<(to%64)) == 0 {
		return
	}
	d.derives[d.from][symbol] = ends
	for _, dot := range d.waiting[symbol] {
		d.reach(dot+1, to/64, 1<<(to%64))
	}
	d.spend(len(d.waiting[symbol]))
}

// reach notes that a dot reaches the post 64·w + b for each bit b of word.
func (d *deduction) reach(dot, w int, word uint64) {
	for fresh := d.include(&d.reaches[dot], w, word); fresh != 0; fresh &= fresh - 1 {
		d.agenda = append(d.agenda, fact{dot, 64*w + bits.TrailingZeros64(fresh)})
	}
	if more := len(d.agenda) - d.agendaRoom; more > 0 {
		d.Reserve(int64(more) * bytesPerFact)
		d.agendaRoom += more
	}
}

// include adds a word of posts to a set of this row and returns the new ones.
func (d *deduction) include(set *posts, w int, word uint64) (fresh uint64) {
	w -= d.from / 64
	if w >= cap(*set) {
		room := max(w+1, 2*cap(*set))
		if !d.Reserve(8 * int64(room-cap(*set))) {
			return 0
		}
		*set = append(make(posts, 0, room), *set...)
	}
	for w >= len(*set) {
		*set = append(*set, 0)
	}
	fresh = word &^ (*set)[w]
	(*set)[w] |= word
	return fresh
}

// chart keeps the spans that are not empty.
func (d *deduction) chart() (*chart.Chart, error) {
	builder := chart.NewBuilder(d.grammar, d.tokens)
	booked := make([][2]int, len(d.waiting)) // by symbol: a band, and its blocks in the budget
	for from, row := range d.derives {
		for symbol, ends := range row {
			if booked[symbol][0] != from/64 {
				booked[symbol] = [2]int{from / 64, 0}
			}
			if more := len(ends) - booked[symbol][1]; more > 0 {
				d.Reserve(int64(more) * int64(8*min(64, len(d.tokens))+bytesPerBlock+bytesPerEntry))
				booked[symbol][1] += more
			}
			if !d.spend(64 * len(ends)) {
				return nil, d.Err
			}
			ends.each(from, func(to int) {
				if to > from {
					builder.Add(symbol, from, to)
				}
			})
		}
	}
	return d.finish(builder)
}
