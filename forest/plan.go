package forest

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/valiant/valiant/grammar"
)

// An id numbers what can cover a span. In order: the nonterminals, which keep
// their numbers; the terminals; the empty body; and the sequences.
type id int32

// A sequence is the first two or more symbols of a rule's body. Rules that begin
// alike share their sequences, whatever their heads.
//
// [grammar.Binary] cannot stand in: it forgets which rule a pair came from and
// merges unit and empty steps, so it has the same chart but not the same trees.
type sequence struct {
	prefix, last id
	rule, length int32 // it is rules[rule].Body[:length]
}

// A goal is an id over a span, which may be empty.
type goal struct {
	id       id
	from, to int32
}

// A choice says how a goal is derived: by which rule for a nonterminal, and at
// which split point for a sequence. So a goal has at most two children, and the
// derivations match the trees of the grammar as written one to one.
type choice = int32

const noChoice choice = -1

// An alternative is a rule, as listed under its head.
type alternative struct {
	first id // of the body; noSymbol if that is empty
	rule  int32
}

const noSymbol id = -1

// A plan is what the forests of one grammar share. It is immutable.
type plan struct {
	rules            []grammar.Rule
	terminals, empty id // the first terminal, and the empty body
	sequences        []sequence
	body             []id          // by rule
	alternatives     []alternative // ordered by head, then first
	firstAlternative []int32       // by head
	nullable         []bool        // by id
	emptyRule        []choice      // by nonterminal: starts its shallowest empty tree
	surprisal        []float64     // by rule: −ln weight
	negative         choice        // the first rule of negative weight
	order
	tables sync.Pool // of *table
}

var plans sync.Map // weak.Pointer[grammar.Grammar] → *plan

// planOf returns the plan of g, which is kept for as long as g lives.
func planOf(g *grammar.Grammar) *plan {
	key := weak.Make(g)
	p, ok := plans.Load(key)
	if !ok {
		if p, ok = plans.LoadOrStore(key, newPlan(g)); !ok {
			runtime.AddCleanup(g, func(key weak.Pointer[grammar.Grammar]) { plans.Delete(key) }, key)
		}
	}
	return p.(*plan)
}

func newPlan(g *grammar.Grammar) *plan {
	p := &plan{rules: g.Rules(), terminals: id(len(g.Nonterminals())), negative: noChoice}
	p.empty = p.terminals + id(len(g.Terminals()))
	p.splitBodies()
	p.listAlternatives()
	p.findNullable()
	p.findOrder()
	if g.Weighted() {
		p.surprisal = make([]float64, len(p.rules))
		for r, rule := range p.rules {
			p.surprisal[r] = min(-math.Log(rule.Weight), impossible)
			if rule.Weight < 0 && p.negative == noChoice {
				p.negative = choice(r)
			}
		}
	}
	return p
}

func (p *plan) ids() int                { return int(p.empty) + 1 + len(p.sequences) }
func (p *plan) isNonterminal(x id) bool { return x < p.terminals }
func (p *plan) isSequence(x id) bool    { return x > p.empty }
func (p *plan) isLeaf(x id) bool        { return p.terminals <= x && x <= p.empty }
func (p *plan) sequence(x id) *sequence { return &p.sequences[x-p.empty-1] }

func (p *plan) idOf(s grammar.Symbol) id {
	if s.IsTerminal() {
		return p.terminals + id(s.Token())
	}
	return id(s)
}

// symbol is the inverse of idOf.
func (p *plan) symbol(x id) grammar.Symbol {
	if p.isNonterminal(x) {
		return grammar.Symbol(x)
	}
	return grammar.Token(x - p.terminals).Symbol()
}

// symbols returns what an id stands for.
func (p *plan) symbols(x id) []grammar.Symbol {
	switch {
	case x == p.empty:
		return nil
	case p.isSequence(x):
		s := p.sequence(x)
		return p.rules[s.rule].Body[:s.length:s.length]
	}
	return []grammar.Symbol{p.symbol(x)}
}

func (p *plan) alternativesOf(head id) []alternative {
	return p.alternatives[p.firstAlternative[head]:p.firstAlternative[head+1]]
}

// children returns the goals that a choice leads to.
func (p *plan) children(g goal, c choice) (children [2]goal, count int) {
	switch {
	case p.isNonterminal(g.id):
		return [2]goal{{p.body[c], g.from, g.to}}, 1
	case p.isSequence(g.id):
		s := p.sequence(g.id)
		return [2]goal{{s.prefix, g.from, c}, {s.last, c, g.to}}, 2
	}
	return children, 0
}

// childInCycle returns the child that covers the same span as g and lies on a
// cycle with it, if the choice leads to one.
func (p *plan) childInCycle(g goal, c choice) (goal, bool) {
	children, count := p.children(g, c)
	for _, child := range children[:count] {
		if child.from == g.from && child.to == g.to && p.cycle[g.id].size > 0 && p.cycle[child.id] == p.cycle[g.id] {
			return child, true
		}
	}
	return goal{}, false
}

func (p *plan) splitBodies() {
	known := make(map[uint64]id, len(p.rules))
	p.body = make([]id, len(p.rules))
	for r, rule := range p.rules {
		body := p.empty
		for i, s := range rule.Body {
			if i == 0 {
				body = p.idOf(s)
				continue
			}
			key := pairKey(int32(body), int32(s))
			longer, ok := known[key]
			if !ok {
				longer = id(p.ids())
				known[key] = longer
				p.sequences = append(p.sequences, sequence{body, p.idOf(s), int32(r), int32(i + 1)})
			}
			body = longer
		}
		p.body[r] = body
	}
}

func pairKey(a, b int32) uint64 { return uint64(uint32(a))<<32 | uint64(uint32(b)) }

func (p *plan) listAlternatives() {
	starts := make([]int32, p.terminals+2)
	for _, rule := range p.rules {
		starts[rule.Head+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	p.alternatives, p.firstAlternative = make([]alternative, len(p.rules)), starts
	for r, rule := range p.rules {
		first := noSymbol
		if len(rule.Body) > 0 {
			first = p.idOf(rule.Body[0])
		}
		p.alternatives[starts[rule.Head+1]] = alternative{first, int32(r)}
		starts[rule.Head+1]++
	}
	for head := range p.terminals {
		slices.SortFunc(p.alternativesOf(head), func(a, b alternative) int {
			return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.rule, b.rule))
		})
	}
}

// findNullable works breadth first, so that following emptyRule always ends.
func (p *plan) findNullable() {
	p.nullable = make([]bool, p.ids())
	p.nullable[p.empty] = true
	if !slices.Contains(p.body, p.empty) {
		return
	}
	p.emptyRule = make([]choice, p.terminals)
	rulesWith, sequencesWith := make([][]choice, p.ids()), make([][]id, p.ids())
	for r, body := range p.body {
		rulesWith[body] = append(rulesWith[body], choice(r))
	}
	for i, s := range p.sequences {
		sequencesWith[s.prefix] = append(sequencesWith[s.prefix], p.empty+1+id(i))
		sequencesWith[s.last] = append(sequencesWith[s.last], p.empty+1+id(i))
	}
	for queue := []id{p.empty}; len(queue) > 0; queue = queue[1:] {
		for _, r := range rulesWith[queue[0]] {
			if head := id(p.rules[r].Head); !p.nullable[head] {
				p.nullable[head], p.emptyRule[head] = true, r
				queue = append(queue, head)
			}
		}
		for _, x := range sequencesWith[queue[0]] {
			if s := p.sequence(x); !p.nullable[x] && p.nullable[s.prefix] && p.nullable[s.last] {
				p.nullable[x] = true
				queue = append(queue, x)
			}
		}
	}
}
