package chart

import (
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/valiant/valiant/grammar"
)

// A dot is a place in a rule's body. Those of one rule are consecutive.
type dot struct {
	next        grammar.Symbol // after the dot, unless it is last
	head        grammar.Symbol
	first, last bool
	nullable    bool // whether next is
}

// The first two dots stand before and after the start symbol.
const startDot, acceptDot = 0, 1

// A dotTable holds the productive rules of a grammar. It does not refer to the grammar.
type dotTable struct {
	dots   []dot
	firsts [][]int32 // by nonterminal: the first dots of its rules
	begun  [][]int32 // by number: the heads of the rules that a symbol can begin
	spare  sync.Pool // of empty *dotPosts
}

// number puts the terminals after the nonterminals.
func (t *dotTable) number(s grammar.Symbol) int32 {
	if s.IsTerminal() {
		return int32(len(t.firsts)) + int32(s.Token())
	}
	return int32(s)
}

var dotTables sync.Map // weak.Pointer[grammar.Grammar] → *dotTable

// dotTableOf keeps the table for as long as the grammar lives.
func dotTableOf(g *grammar.Grammar) *dotTable {
	key := weak.Make(g)
	table, known := dotTables.Load(key)
	if !known {
		if table, known = dotTables.LoadOrStore(key, newDotTable(g)); !known {
			runtime.AddCleanup(g, func(key weak.Pointer[grammar.Grammar]) { dotTables.Delete(key) }, key)
		}
	}
	return table.(*dotTable)
}

func newDotTable(g *grammar.Grammar) *dotTable {
	nonterminals := len(g.Nonterminals())
	t := &dotTable{dots: make([]dot, 0, g.Size()+2), firsts: make([][]int32, nonterminals), begun: make([][]int32, nonterminals+len(g.Terminals()))}
	t.spare.New = func() any { return &dotPosts{all: make([]uint64, len(t.dots)), fresh: make([]uint64, len(t.dots))} }
	t.dots = append(t.dots, dot{next: g.Start(), nullable: g.Nullable(g.Start())}, dot{last: true})
	for _, rule := range g.Rules() {
		if slices.ContainsFunc(rule.Body, func(s grammar.Symbol) bool { return !g.Productive(s) }) {
			continue
		}
		t.firsts[rule.Head] = append(t.firsts[rule.Head], int32(len(t.dots)))
		begins := true
		for place, s := range rule.Body {
			at := dot{next: s, head: rule.Head, first: place == 0, nullable: !s.IsTerminal() && g.Nullable(s)}
			if heads := &t.begun[t.number(s)]; begins && (len(*heads) == 0 || (*heads)[len(*heads)-1] != int32(rule.Head)) {
				*heads = append(*heads, int32(rule.Head))
			}
			t.dots, begins = append(t.dots, at), begins && at.nullable
		}
		t.dots = append(t.dots, dot{head: rule.Head, first: len(rule.Body) == 0, last: true})
	}
	return t
}
