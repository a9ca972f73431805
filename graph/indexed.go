package graph

import (
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// An instantiation gives each indexed symbol an instance for each index that
// the graph has. An instance is a few moves of the automaton, and has no table
// of its own: it costs only where an edge has its index.
type instantiation struct {
	meter     *meter.Meter
	g         *grammar.Grammar
	builder   grammar.Builder
	instances map[instance]grammar.Symbol
	taken     map[string]bool
	indices   []string                    // in order of first mention
	indicesOf map[grammar.Symbol][]string // by terminal
}

type instance struct {
	symbol grammar.Symbol
	index  string
}

// What a symbol and a rule cost, in our tables and in a builder.
const (
	builtSymbolBytes = 256
	builtRuleBytes   = 192
)

// bind returns the grammar to run on a graph, which is g unless that is indexed,
// and the terminals in it that each label matches.
func bind(m *meter.Meter, g *grammar.Grammar, graph *Graph, costs bool) (*grammar.Grammar, lists[match]) {
	matches, indexed := graph.matches(g)
	if !indexed {
		return g, matches
	}
	x := instantiation{
		meter: m, g: g,
		instances: map[instance]grammar.Symbol{}, taken: map[string]bool{}, indicesOf: map[grammar.Symbol][]string{},
	}
	// The symbols that are not indexed keep their numbers.
	for _, name := range g.Nonterminals() {
		x.builder.Nonterminal(x.unique(name))
	}
	for _, name := range g.Terminals() {
		x.taken[name] = true
		x.builder.Terminal(name)
	}
	x.addTerminals(graph.labels, matches)
	x.builder.SetStart(g.Start())
	if isIndexed(g.Name(g.Start())) {
		for _, index := range x.indices {
			x.add(neutralWeight(costs), g.Start(), []grammar.Symbol{x.instanceOf(g.Start(), index)})
		}
	}
	for _, rule := range g.Rules() {
		x.addInstances(rule)
	}
	if m.Err != nil {
		return nil, matches
	}
	g, m.Err = x.builder.Build()
	return g, matches
}

func (x *instantiation) unique(name string) string {
	for x.taken[name] {
		name += "_"
	}
	x.taken[name] = true
	return name
}

// addTerminals names each instance of a terminal after its first label, and
// points the matches at the instances.
func (x *instantiation) addTerminals(labels []string, matches lists[match]) {
	seen := map[string]bool{}
	for number, label := range labels {
		for i, m := range matches.of(int32(number)) {
			if m.index == "" {
				continue
			}
			key := instance{m.token.Symbol(), m.index}
			if _, ok := x.instances[key]; !ok {
				x.meter.Reserve(builtSymbolBytes)
				x.instances[key] = x.builder.Terminal(x.unique(label))
				x.indicesOf[key.symbol] = append(x.indicesOf[key.symbol], m.index)
			}
			if !seen[m.index] {
				seen[m.index], x.indices = true, append(x.indices, m.index)
			}
			matches.of(int32(number))[i].token = x.instances[key].Token()
		}
	}
}

// instanceOf returns s itself if it is not indexed, or is a terminal that has no
// edge with this index.
func (x *instantiation) instanceOf(s grammar.Symbol, index string) grammar.Symbol {
	if !isIndexed(x.g.Name(s)) {
		return s
	}
	symbol, ok := x.instances[instance{s, index}]
	switch {
	case ok:
		return symbol
	case s.IsTerminal():
		return s
	}
	x.meter.Reserve(builtSymbolBytes)
	symbol = x.builder.Nonterminal(x.unique(x.g.Name(s) + "_" + index))
	x.instances[instance{s, index}] = symbol
	return symbol
}

func (x *instantiation) addInstances(rule grammar.Rule) {
	indexed := func(s grammar.Symbol) bool { return isIndexed(x.g.Name(s)) }
	if !indexed(rule.Head) && !slices.ContainsFunc(rule.Body, indexed) {
		x.add(rule.Weight, rule.Head, rule.Body)
		return
	}
	indices := x.indices
	for _, s := range rule.Body {
		if s.IsTerminal() && indexed(s) && len(x.indicesOf[s]) < len(indices) {
			indices = x.indicesOf[s]
		}
	}
	body := make([]grammar.Symbol, len(rule.Body))
	for i := 0; i < len(indices) && x.meter.Step(len(body)+1); i++ {
		complete := true
		for j, s := range rule.Body {
			body[j] = x.instanceOf(s, indices[i])
			complete = complete && (body[j] != s || !indexed(s))
		}
		if complete {
			x.add(rule.Weight, x.instanceOf(rule.Head, indices[i]), body)
		}
	}
}

func (x *instantiation) add(weight float64, head grammar.Symbol, body []grammar.Symbol) {
	addRule(x.meter, &x.builder, x.g.Weighted(), grammar.Rule{Head: head, Body: body, Weight: weight})
}

// neutralWeight is that of a rule which changes no tree's weight.
func neutralWeight(costs bool) float64 {
	if costs {
		return 0
	}
	return 1
}

func addRule(m *meter.Meter, b *grammar.Builder, weighted bool, rule grammar.Rule) {
	if m.Reserve(builtRuleBytes + meter.Bytes[grammar.Symbol](len(rule.Body))); weighted {
		b.AddWeighted(rule.Weight, rule.Head, rule.Body...)
	} else {
		b.Add(rule.Head, rule.Body...)
	}
}
