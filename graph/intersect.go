package graph

import (
	"context"
	"strconv"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar"
)

// What a nonterminal and a rule of an intersection cost, here and in the builder.
const (
	intersectionSymbolBytes = 256
	intersectionRuleBytes   = 192
)

// Intersect returns a grammar for the sentences of g that some path of graph
// spells, from a vertex in opts.From to one in opts.To. It is the construction
// of Bar-Hillel, Perles and Shamir on g's binary form, without its useless
// symbols: A_u_v derives what A derives and a path from u to v spells.
//
// Rules keep their weights. Where only one path spells a sentence, it has as
// many trees as in g, and the same weight. An empty intersection is S → S S.
func Intersect(ctx context.Context, g *grammar.Grammar, graph *Graph, opts PathOptions) (*grammar.Grammar, error) {
	short, err := g.Normalize(ctx, grammar.NormalOptions{Form: grammar.BinaryForm, Costs: opts.Costs})
	if err != nil {
		return nil, err
	}
	opts.Witnesses = false
	set, err := Paths(ctx, short, graph, opts)
	if err != nil {
		return nil, err
	}
	x := intersection{
		pathClosure: set.closure,
		byHead:      make([][]grammar.Rule, len(short.Nonterminals())),
		symbols:     map[pathItem]grammar.Symbol{},
		taken:       map[string]bool{short.Name(short.Start()): true},
	}
	for _, rule := range short.Rules() {
		x.byHead[rule.Head] = append(x.byHead[rule.Head], rule)
	}
	if err := x.addStartRules(ctx, set); err != nil {
		return nil, err
	}
	for ; len(x.waiting) > 0; x.waiting = x.waiting[1:] {
		if err := x.addRulesOf(ctx, x.waiting[0]); err != nil {
			return nil, err
		}
	}
	return x.builder.Build()
}

// An intersection grows a grammar from the top down. Its closure is that of a
// grammar with short rules, so it has a relation for every symbol in them.
type intersection struct {
	*pathClosure
	byHead  [][]grammar.Rule
	builder grammar.Builder
	symbols map[pathItem]grammar.Symbol
	taken   map[string]bool
	waiting []pathItem // items whose rules are still to be added
}

func (x *intersection) addStartRules(ctx context.Context, set *PathSet) error {
	start, weight := x.builder.Nonterminal(x.g.Name(x.g.Start())), 1.0
	if x.opts.Costs {
		weight = 0
	}
	for from, to := range set.All() {
		if err := x.add(ctx, weight, start, x.symbol(x.g.Start(), from, to)); err != nil {
			return err
		}
	}
	if len(x.waiting) == 0 {
		return x.add(ctx, weight, start, start, start)
	}
	return nil
}

func (x *intersection) addRulesOf(ctx context.Context, item pathItem) error {
	if err := x.budget.Reserve(intersectionSymbolBytes); err != nil {
		return err
	}
	head, from, to := x.symbols[item], int(item.from), int(item.to)
	for _, rule := range x.byHead[item.symbol] {
		var err error
		switch body := rule.Body; {
		case len(body) == 0 && from == to:
			err = x.add(ctx, rule.Weight, head)
		case len(body) == 1 && x.joins(x.id(body[0]), from, to):
			err = x.add(ctx, rule.Weight, head, x.symbol(body[0], from, to))
		case len(body) == 2:
			for middle := range x.ends(x.id(body[0]), from) {
				if err == nil && x.joins(x.id(body[1]), middle, to) {
					err = x.add(ctx, rule.Weight, head, x.symbol(body[0], from, middle), x.symbol(body[1], middle, to))
				}
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *intersection) add(ctx context.Context, weight float64, head grammar.Symbol, body ...grammar.Symbol) error {
	if err := x.budget.Reserve(intersectionRuleBytes); err != nil {
		return err
	}
	if x.g.Weighted() {
		x.builder.AddWeighted(weight, head, body...)
	} else {
		x.builder.Add(head, body...)
	}
	return ctx.Err()
}

func (x *intersection) id(s grammar.Symbol) grammar.ID {
	if s.IsTerminal() {
		return x.binary.Terminal(s.Token())
	}
	return grammar.ID(s)
}

// symbol returns the new grammar's symbol for s between two vertices.
func (x *intersection) symbol(s grammar.Symbol, from, to int) grammar.Symbol {
	if s.IsTerminal() {
		return x.builder.Terminal(x.g.Name(s))
	}
	item := pathItem{grammar.ID(s), int32(from), int32(to)}
	symbol, ok := x.symbols[item]
	if !ok {
		name := x.g.Name(s) + "_" + x.vertexName(from) + "_" + x.vertexName(to)
		for x.taken[name] {
			name += "_"
		}
		symbol = x.builder.Nonterminal(name)
		x.symbols[item], x.taken[name] = symbol, true
		x.waiting = append(x.waiting, item)
	}
	return symbol
}

// vertexName returns a vertex's name if it can be part of a nonterminal's, and
// otherwise v and its number.
func (x *intersection) vertexName(v int) string {
	name := x.graph.vertices[v]
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && r != '_' }) {
		return "v" + strconv.Itoa(v)
	}
	return name
}
