package weighted

import (
	"cmp"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weightmat"
)

// A Wrap is the edges that differ only in their terminals, bound to one input.
// It derives Head over a span from Body over what the margins leave of it, by a
// weight that depends on the tokens in the margins.
type Wrap struct {
	Head, Body  ID
	Left, Right int // the margins: 0 or 1
	Pair        bool
	MaxSpan     int

	// The span from i to j has the entry Rows[i] + Cols[j].
	Rows, Cols []int32
	Weights    []float64 // by entry, in the ring
	edges      []int32   // by entry
}

// Terminals binds the edges with terminals to one input.
//
// In the real ring, each token's weights are multiplied by a bonus that keeps
// sums near 1. Every derivation of a span gets the same bonuses.
type Terminals struct {
	Wraps   []Wrap    // ordered by body
	Bonuses []float64 // by post: the sum of the logarithms before it
	// Lost says that a weight lies outside the range of the real ring.
	Lost bool
}

// Bind returns the wraps that match some tokens of an input. In the real ring, a
// token's bonus makes e^rate of its highest weight.
func (f *Form) Bind(m *meter.Meter, tokens []grammar.Token, ring weightmat.Ring, rate float64, maxSpan int) Terminals {
	numbers := map[grammar.Token]int{} // of the distinct tokens
	numbered := meter.Make[int](m, len(tokens))
	if m.Err != nil {
		return Terminals{}
	}
	var edges []int32
	for i, token := range tokens {
		if _, ok := numbers[token]; !ok {
			if numbers[token] = len(numbers); token != grammar.Unknown {
				edges = append(edges, f.byToken.Of(ID(token))...)
			}
		}
		numbered[i] = numbers[token]
	}
	edges = slices.DeleteFunc(edges, func(i int32) bool {
		_, ok := numbers[f.Edges[i].Right]
		return !ok && f.Edges[i].Right != None
	})
	bonus := make([]float64, len(numbers))
	if ring == weightmat.Real {
		f.chooseBonuses(bonus, numbers, edges, rate)
	}
	t := Terminals{Bonuses: meter.Make[float64](m, len(tokens)+1)}
	for i := 0; i < len(tokens) && m.Err == nil; i++ {
		t.Bonuses[i+1] = t.Bonuses[i] + bonus[numbered[i]]
	}

	order := func(i, j int32) int {
		a, b := &f.Edges[i], &f.Edges[j]
		return cmp.Or(cmp.Compare(a.Body, b.Body), cmp.Compare(a.Head, b.Head), cmp.Compare(a.shape(), b.shape()))
	}
	slices.SortFunc(edges, order)
	rows, cols := make([]int32, len(numbers)), make([]int32, len(numbers))
	for len(edges) > 0 && m.Step(len(tokens)) {
		count := 1
		for count < len(edges) && order(edges[0], edges[count]) == 0 {
			count++
		}
		first := &f.Edges[edges[0]]
		w := Wrap{Head: first.Head, Body: first.Body, Pair: first.Pair, MaxSpan: len(tokens)}
		if w.Left, w.Right = first.Margins(); w.Pair && maxSpan > 0 {
			w.MaxSpan = maxSpan
		}
		// Row 0 and column 0 are for the tokens that no edge matches.
		classify := func(classes []int32, terminal func(*Edge) grammar.Token) int32 {
			clear(classes)
			size := int32(1)
			for _, i := range edges[:count] {
				if token := terminal(&f.Edges[i]); token != None && classes[numbers[token]] == 0 {
					classes[numbers[token]], size = size, size+1
				}
			}
			return size
		}
		height := classify(rows, func(e *Edge) grammar.Token { return e.Left })
		width := classify(cols, func(e *Edge) grammar.Token { return e.Right })
		entries := int(height) * int(width)
		w.Rows, w.Cols = meter.Make[int32](m, len(tokens)+1), meter.Make[int32](m, len(tokens)+1)
		if w.Weights, w.edges = meter.Make[float64](m, entries), meter.Make[int32](m, entries); m.Err != nil {
			break
		}
		for i, number := range numbered {
			w.Rows[i], w.Cols[i+1] = rows[number]*width, cols[number]
		}
		weightmat.Fill(w.Weights, ring.Zero())
		for _, i := range edges[:count] {
			e, entry := &f.Edges[i], int32(0)
			weight := e.Weight
			if e.Left != None {
				entry, weight = rows[numbers[e.Left]]*width, weight+bonus[numbers[e.Left]]
			}
			if e.Right != None {
				entry, weight = entry+cols[numbers[e.Right]], weight+bonus[numbers[e.Right]]
			}
			w.Weights[entry], w.edges[entry] = ring.FromLog(weight), i
			t.Lost = t.Lost || ring == weightmat.Real && !InRange(w.Weights[entry], w.Weights[entry])
		}
		t.Wraps, edges = append(t.Wraps, w), edges[count:]
	}
	return t
}

func (e *Edge) shape() int {
	if e.Pair {
		return 4
	}
	left, right := e.Margins()
	return 2*left + right
}

// chooseBonuses goes by the edges that end a derivation, if a token has any.
func (f *Form) chooseBonuses(bonus []float64, numbers map[grammar.Token]int, edges []int32, rate float64) {
	alone := slices.Repeat([]float64{nothing}, len(bonus))
	weightmat.Fill(bonus, nothing)
	for _, i := range edges {
		e, highest := &f.Edges[i], bonus
		if e.Body == f.Empty && e.Rule != None {
			highest = alone
		}
		left, right := e.Margins()
		for _, token := range []grammar.Token{e.Left, e.Right} {
			if token != None {
				highest[numbers[token]] = max(highest[numbers[token]], e.Weight/float64(left+right))
			}
		}
	}
	for i, highest := range bonus {
		if alone[i] != nothing {
			highest = alone[i]
		}
		if bonus[i] = rate; highest != nothing {
			bonus[i] -= highest
		}
	}
}

// Choice returns the edge that a wrap takes over a span where it has a weight.
func (w *Wrap) Choice(from, to int) Choice { return w.edges[w.Rows[from]+w.Cols[to]] }

// Weight returns a wrap's weight over a span, in the ring whose zero is given.
func (w *Wrap) Weight(from, to int, zero float64) float64 {
	if to-from > w.MaxSpan {
		return zero
	}
	return w.Weights[w.Rows[from]+w.Cols[to]]
}
