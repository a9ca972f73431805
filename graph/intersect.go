package graph

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// Intersect returns a grammar for the sentences of g that some path of graph
// spells, from a vertex in opts.From to one in opts.To. It is the construction
// of Bar-Hillel, Perles and Shamir on g's binary form, without its useless
// symbols: A_u_v derives what A derives and a path from u to v spells.
//
// Rules keep their weights. Where only one path spells a sentence, it has as
// many trees as in g, and the same weight. An empty intersection is S → S S.
func Intersect(ctx context.Context, g *grammar.Grammar, graph *Graph, opts PathOptions) (*grammar.Grammar, error) {
	if err := opts.check(graph); err != nil {
		return nil, err
	}
	m := meter.New(ctx, &chart.Budget{Limit: opts.MaxMemory})
	g, matches := bind(m, g, graph, opts.Costs)
	if m.Err != nil {
		return nil, m.Err
	}
	short, err := g.Normalize(ctx, grammar.NormalOptions{Form: grammar.BinaryForm, Costs: opts.Costs})
	if err != nil {
		return nil, err
	}
	opts.Witnesses = false
	s, err := newSolver(m, short, graph, translate(matches, g, short), opts, true)
	if err != nil {
		return nil, err
	}
	s.summarise()
	s.close(vertexSet(s.vertices, nil), func(yield func(int32) bool) {
		for state, t := range s.items {
			for i := 0; s.states[state].pinned && i < len(t.slots); i++ {
				yield(t.slots[i])
			}
		}
	})
	if s.meter.Err != nil {
		return nil, s.meter.Err
	}
	x := intersection{
		solver: s, g: short, graph: graph, sorter: newAccumulator(s.vertices),
		byHead:  make([][]grammar.Rule, len(short.Nonterminals())),
		symbols: map[span]grammar.Symbol{},
		taken:   map[string]bool{short.Name(short.Start()): true},
	}
	for _, rule := range short.Rules() {
		x.byHead[rule.Head] = append(x.byHead[rule.Head], rule)
	}
	x.addStartRules(vertexSet(s.vertices, opts.To), opts.Costs)
	for ; len(x.waiting) > 0 && s.meter.Reserve(builtSymbolBytes); x.waiting = x.waiting[1:] {
		x.addRulesOf(x.waiting[0])
	}
	if err := cmp.Or(s.meter.Err, ctx.Err()); err != nil {
		return nil, err
	}
	return x.builder.Build()
}

// translate renumbers the matches of one grammar for another, which may lack some.
func translate(matches lists[match], from, to *grammar.Grammar) lists[match] {
	kept := lists[match]{starts: []int32{0}}
	for label := range int32(matches.keys()) {
		for _, m := range matches.of(label) {
			if m.token = to.Token(from.Terminals()[m.token]); m.token != grammar.Unknown {
				kept.items = append(kept.items, m)
			}
		}
		kept.starts = append(kept.starts, int32(len(kept.items)))
	}
	return kept
}

// An intersection grows a grammar from the top down, from the rows of a grammar
// with short rules.
type intersection struct {
	*solver
	g       *grammar.Grammar
	graph   *Graph
	sorter  accumulator
	byHead  [][]grammar.Rule
	builder grammar.Builder
	symbols map[span]grammar.Symbol
	taken   map[string]bool
	waiting []span // those whose rules are still to be added
}

func (x *intersection) addStartRules(targets *bitset.BitSet, costs bool) {
	start, weight := x.builder.Nonterminal(x.g.Name(x.g.Start())), neutralWeight(costs)
	for from := range x.sources.EachSet() {
		for to := range x.endsOf(x.g.Start(), int32(from)) {
			if !x.meter.Step(1) {
				return
			}
			if targets.Test(uint(to)) {
				x.add(weight, start, x.symbol(span{x.g.Start(), int32(from), to}))
			}
		}
	}
	if len(x.waiting) == 0 {
		x.add(weight, start, start, start)
	}
}

func (x *intersection) addRulesOf(whole span) {
	head, from, to := x.symbols[whole], whole.from, whole.to
	for _, rule := range x.byHead[whole.symbol] {
		switch body := rule.Body; {
		case len(body) == 0 && from == to:
			x.add(rule.Weight, head)
		case len(body) == 1 && x.joins(span{body[0], from, to}):
			x.add(rule.Weight, head, x.symbol(span{body[0], from, to}))
		case len(body) == 2:
			for middle := range x.endsOf(body[0], from) {
				if right := (span{body[1], middle, to}); x.meter.Step(1) && x.joins(right) {
					x.add(rule.Weight, head, x.symbol(span{body[0], from, middle}), x.symbol(right))
				}
			}
		}
	}
}

func (x *intersection) add(weight float64, head grammar.Symbol, body ...grammar.Symbol) {
	addRule(x.meter, &x.builder, x.g.Weighted(), grammar.Rule{Head: head, Body: body, Weight: weight})
}

// endsOf yields in order the vertices to which a symbol leads from a vertex.
func (x *intersection) endsOf(s grammar.Symbol, from int32) iter.Seq[int32] {
	if !s.IsTerminal() {
		return x.numbers.inOrder(x.rowAt(s, from), &x.sorter)
	}
	var ends []int32
	for _, e := range x.edgesOf(s, from) {
		ends = append(ends, e.to)
	}
	slices.Sort(ends)
	return slices.Values(slices.Compact(ends))
}

func (x *intersection) joins(s span) bool {
	if s.symbol.IsTerminal() {
		return slices.Contains(x.edgesOf(s.symbol, s.from), move{int32(s.symbol.Token()), s.to})
	}
	return x.numbers.holds(x.rowAt(s.symbol, s.from), s.to)
}

func (x *intersection) edgesOf(terminal grammar.Symbol, from int32) []move {
	edges := skipTo(x.edges.out.of(from), int32(terminal.Token()))
	return edges[:len(edges)-len(skipTo(edges, int32(terminal.Token())+1))]
}

// rowAt returns the row of a nonterminal. Only one that leads nowhere has none.
func (x *intersection) rowAt(s grammar.Symbol, from int32) set {
	if x.entries[s] == noState {
		return nil
	}
	return x.answerOf(item{x.entries[s], from}).set
}

// symbol returns the new grammar's symbol for a span.
func (x *intersection) symbol(s span) grammar.Symbol {
	if s.symbol.IsTerminal() {
		return x.builder.Terminal(x.g.Name(s.symbol))
	}
	symbol, ok := x.symbols[s]
	if !ok {
		name := x.g.Name(s.symbol) + "_" + x.vertexName(s.from) + "_" + x.vertexName(s.to)
		for x.taken[name] {
			name += "_"
		}
		symbol = x.builder.Nonterminal(name)
		x.symbols[s], x.taken[name] = symbol, true
		x.waiting = append(x.waiting, s)
	}
	return symbol
}

// vertexName returns a vertex's name if it can be part of a nonterminal's, and
// otherwise v and its number.
func (x *intersection) vertexName(v int32) string {
	name := x.graph.vertices[v]
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '_' }) {
		return "v" + strconv.Itoa(int(v))
	}
	return name
}
