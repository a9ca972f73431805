package forest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
)

// A PackedNode is a node of the shared packed forest: a token, an item with all the
// ways to derive it, or a partial node.
//
// A partial node stands for the first symbols of a rule. It appears only where
// those can share their span in more than 16 ways, and keeps the forest of a long
// rule within cubic space.
type PackedNode struct {
	// Symbols is one terminal or nonterminal, or several for a partial node. The
	// caller must not change it.
	Symbols  []grammar.Symbol
	From, To int
	Branches []Branch // none for a token
}

// A Branch is one way to derive a [PackedNode].
type Branch struct {
	Rule     int   // an index into the grammar's rules; -1 under a partial node
	Children []int // the numbers of nodes
}

const mostLayouts = 16

// Packed yields the nodes of the shared packed forest that full parses use. They
// are numbered from 0, the root, in the order yielded.
func (f *Forest) Packed(ctx context.Context) iter.Seq2[PackedNode, error] {
	return func(yield func(PackedNode, error) bool) {
		if err := f.pack(ctx, func(_ *packer, node PackedNode) bool { return yield(node, nil) }); err != nil {
			yield(PackedNode{}, err)
		}
	}
}

// A packer numbers goals breadth first.
type packer struct {
	*finder
	goals   []goal
	numbers map[goal]int // spelledOut for a sequence with few layouts
}

const spelledOut = -1

func (f *Forest) pack(ctx context.Context, yield func(*packer, PackedNode) bool) error {
	if err := f.prepare(ctx); err != nil || !f.chart.Accepted() {
		return err
	}
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	p := &packer{finder: f.newFinder(m), numbers: map[goal]int{}}
	defer p.close()
	p.costlyEnds = map[uint64]posts{}
	p.number(f.root())
	for at := 0; at < len(p.goals) && m.Step(1); at++ {
		g, branches := p.goals[at], meter.New(ctx, &f.budget)
		node := PackedNode{Symbols: p.symbols(g.id), From: int(g.from), To: int(g.to)}
		add := func(rule choice, children []int) bool {
			node.Branches = meter.Append(branches, node.Branches, Branch{int(rule), children})
			return branches.Reserve(meter.Bytes[int](len(children)))
		}
		if p.isSequence(g.id) {
			p.eachBranch(g, noChoice, add)
		} else if p.isNonterminal(g.id) {
			rules, _ := p.usableRules(g)
			for _, rule := range slices.Clone(rules) {
				p.eachBranch(goal{p.body[rule], g.from, g.to}, rule, add)
			}
		}
		branches.Close()
		if err := cmp.Or(m.Err, branches.Err); err != nil || !yield(p, node) {
			return err
		}
	}
	return m.Err
}

// number returns the number of a goal's node, or spelledOut if it gets none.
func (p *packer) number(g goal) int {
	number, ok := p.numbers[g]
	if ok {
		return number
	}
	number = len(p.goals)
	layouts := 0
	if p.isSequence(g.id) && p.eachLayout(g, func([]int) bool { layouts++; return layouts <= mostLayouts }) {
		number = spelledOut
	} else {
		p.goals = meter.Append(p.meter, p.goals, g)
	}
	p.numbers[g] = number
	p.meter.Reserve(meter.MapEntryBytes)
	return number
}

// eachBranch yields the children of each branch for a rule's body or a partial node.
func (p *packer) eachBranch(body goal, rule choice, yield func(rule choice, children []int) bool) {
	switch {
	case body.id == p.empty:
		yield(rule, []int{})
		return
	case !p.isSequence(body.id):
		yield(rule, []int{p.number(body)})
		return
	}
	symbols, more := p.symbols(body.id), true
	for _, w := range slices.Clone(p.splits(body, true)) {
		for split := range w.all() {
			if !more || !p.meter.Step(1) {
				return
			}
			children, _ := p.children(body, split)
			if prefix := p.number(children[0]); prefix != spelledOut {
				more = yield(rule, []int{prefix, p.number(children[1])})
				continue
			}
			more = p.eachLayout(children[0], func(posts []int) bool {
				posts = append(posts, int(body.to))
				numbers := make([]int, len(symbols))
				for k, s := range symbols {
					numbers[k] = p.number(goal{p.idOf(s), int32(posts[k]), int32(posts[k+1])})
				}
				return yield(rule, numbers)
			})
		}
	}
}

// Grammar returns the packed forest as a grammar, after Lang. It generates just
// this input, with as many trees and the same weights. The item (NP, 2, 4) is
// named NP_2_4. A partial node is named like part7_2to4, and its rules weigh
// nothing: 1, or 0 as costs. It is an error if the input is rejected.
func (f *Forest) Grammar(ctx context.Context) (*grammar.Grammar, error) {
	if !f.chart.Accepted() {
		return nil, errors.New("a rejected input has no forest")
	}
	// With room for the builder's growing list, and for its check for repeats.
	const ruleBytes, symbolBytes = 256, 160
	m := meter.New(ctx, &f.budget)
	defer m.Close()
	var (
		g             = f.chart.Grammar()
		builder       grammar.Builder
		symbols, body []grammar.Symbol // symbols is by node
		head          int
	)
	err := f.pack(ctx, func(p *packer, node PackedNode) bool {
		for len(symbols) < len(p.goals) && m.Reserve(symbolBytes) {
			symbols = append(symbols, p.declare(&builder, len(symbols)))
		}
		for _, branch := range node.Branches {
			if !m.Reserve(ruleBytes + 2*meter.Bytes[grammar.Symbol](len(branch.Children))) {
				return false
			}
			body = body[:0]
			for _, child := range branch.Children {
				body = append(body, symbols[child])
			}
			if g.Weighted() {
				builder.AddWeighted(f.branchWeight(branch), symbols[head], body...)
			} else {
				builder.Add(symbols[head], body...)
			}
		}
		head++
		return m.Err == nil
	})
	if err = cmp.Or(err, m.Err); err != nil {
		return nil, err
	}
	return builder.Build()
}

// declare returns the symbol for a node. No two kinds of name can collide, since
// only an item's ends in an underscore and digits.
func (p *packer) declare(builder *grammar.Builder, number int) grammar.Symbol {
	g := p.goals[number]
	if p.isSequence(g.id) {
		return builder.Nonterminal(fmt.Sprintf("part%d_%dto%d", number, g.from, g.to))
	}
	name := p.chart.Grammar().Name(p.symbol(g.id))
	if p.isLeaf(g.id) {
		return builder.Terminal(name)
	}
	return builder.Nonterminal(fmt.Sprintf("%s_%d_%d", name, g.from, g.to))
}

func (f *Forest) branchWeight(branch Branch) float64 {
	switch {
	case branch.Rule >= 0:
		return f.plan.rules[branch.Rule].Weight
	case f.options.Costs:
		return 0
	}
	return 1
}
