package grammar

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/valiant/valiant/grammar/internal/notation"
	"github.com/valiant/valiant/internal/weights"
)

// A draft is a grammar being rewritten. It keeps the source's symbol numbers
// and adds nonterminals after them. Bodies are shared and never changed.
type draft struct {
	source   *Grammar
	names    []string
	taken    map[string]int // names in use, each with the last suffix tried on it
	start    Symbol
	rules    []Rule
	ring     weights.Semiring
	proper   bool // the source is a PCFG, so each step should be one
	maxRules int
}

func newDraft(g *Grammar, costs bool, maxRules int) (*draft, error) {
	d := &draft{
		source:   g,
		names:    slices.Clone(g.Nonterminals()),
		taken:    map[string]int{},
		start:    g.start,
		rules:    slices.Clone(g.rules),
		ring:     weights.Cost, // without weights, every rule costs 0
		maxRules: maxRules,
	}
	for _, name := range slices.Concat(d.names, g.Terminals()) {
		d.taken[name] = 0
	}
	for s, name := range d.names {
		if plain := nltkName(name); plain != name {
			d.names[s] = d.freshName(plain)
		}
	}
	if !g.weighted || costs {
		return d, nil
	}
	for _, rule := range g.rules {
		if rule.Weight < 0 {
			return nil, fmt.Errorf("a rule of %s weighs %v: %w", g.Name(rule.Head), rule.Weight, ErrNegativeWeight)
		}
	}
	d.ring = weights.Real
	d.proper = !d.hasExcess() && len(d.deficits()) == 0
	return d, nil
}

// nltkName returns name with what NLTK does not allow in a nonterminal replaced.
func nltkName(name string) string {
	if len(name) > 2 && name[0] == '<' && name[len(name)-1] == '>' {
		name = name[1 : len(name)-1]
	}
	var plain strings.Builder
	for i, r := range name {
		switch {
		case unicode.IsLetter(r) || unicode.IsNumber(r) || r == '/' || i > 0 && strings.ContainsRune("^<>-", r):
			plain.WriteRune(r)
		case strings.ContainsRune("'′’", r):
			plain.WriteString("_p")
		default:
			plain.WriteByte('_')
		}
	}
	return cmp.Or(plain.String(), "_")
}

// freshName returns stem if no symbol has that name, and otherwise the first
// free one of stem_1, stem_2 and so on.
func (d *draft) freshName(stem string) string {
	for name := stem; ; name = stem + "_" + strconv.Itoa(d.taken[stem]) {
		if _, used := d.taken[name]; !used {
			d.taken[name] = 0
			return name
		}
		d.taken[stem]++
	}
}

func (d *draft) newSymbol(stem string) Symbol {
	d.names = append(d.names, d.freshName(stem))
	return Symbol(len(d.names) - 1)
}

// newStart makes a new symbol the start symbol and returns the old one.
func (d *draft) newStart() Symbol {
	old := d.start
	d.start = d.newSymbol(d.names[old] + "0")
	return old
}

func (d *draft) startIsUsed() bool {
	return slices.ContainsFunc(d.rules, func(r Rule) bool { return slices.Contains(r.Body, d.start) })
}

func (d *draft) checkSize(rules int) error {
	if rules > d.maxRules {
		return &NormalSizeError{d.maxRules}
	}
	return nil
}

// checkFinite explains the first rule whose weight has diverged.
func (d *draft) checkFinite(through string) error {
	for _, rule := range d.rules {
		if !math.IsInf(rule.Weight, 0) {
			continue
		}
		if d.ring == weights.Cost {
			return fmt.Errorf("%s has no lowest cost: it falls without bound through %s", d.names[rule.Head], through)
		}
		return fmt.Errorf("the weights of %s sum to infinity through %s, so no normal form can keep them", d.names[rule.Head], through)
	}
	return nil
}

func (d *draft) rulesByHead() [][]Rule {
	byHead := make([][]Rule, len(d.names))
	for _, rule := range d.rules {
		byHead[rule.Head] = append(byHead[rule.Head], rule)
	}
	return byHead
}

// totals returns for each nonterminal the weight of all its trees that use only
// the rules that keep accepts.
func (d *draft) totals(ctx context.Context, keep func(Rule) bool) ([]float64, error) {
	var terms []weights.Term
	for _, rule := range d.rules {
		if !keep(rule) {
			continue
		}
		term := weights.Term{Head: int32(rule.Head), Weight: rule.Weight}
		for _, s := range rule.Body {
			if !s.IsTerminal() {
				term.Factors = append(term.Factors, int32(s))
			}
		}
		terms = append(terms, term)
	}
	return weights.Least(ctx, d.ring, len(d.names), terms)
}

// view returns the draft as a grammar that is fit only for analysis.
func (d *draft) view() *Grammar {
	return &Grammar{nonterminals: notation.Names{List: d.names}, rules: d.rules, start: d.start}
}

// publish returns the draft as a grammar: the start symbol's rules first, and
// each head's together. The draft itself stays as it is.
func (d *draft) publish(ctx context.Context) (*Grammar, error) {
	out := *d
	out.names, out.taken, out.rules = slices.Clone(d.names), maps.Clone(d.taken), slices.Clone(d.rules)
	if !slices.ContainsFunc(d.rules, func(r Rule) bool { return r.Head == d.start }) {
		out.rules = append(out.rules, deadEndRule(d.start, d.start, d.ring.One()))
	}
	if d.proper {
		if err := out.restoreProper(ctx); err != nil {
			return nil, err
		}
	}
	rank := make([]int, len(out.names))
	rank[out.start] = -1
	for i, rule := range out.rules {
		rank[rule.Head] = cmp.Or(rank[rule.Head], i+1)
	}
	slices.SortStableFunc(out.rules, func(a, b Rule) int { return rank[a.Head] - rank[b.Head] })

	b := Builder{g: Grammar{literal: d.source.literal, verbatim: d.source.verbatim}}
	var body []Symbol
	for _, rule := range out.rules {
		head := b.Nonterminal(out.names[rule.Head])
		body = body[:0]
		for _, s := range rule.Body {
			if s.IsTerminal() {
				body = append(body, b.Terminal(d.source.Name(s)))
			} else {
				body = append(body, b.Nonterminal(out.names[s]))
			}
		}
		if d.source.weighted {
			b.AddWeighted(tidyWeight(rule.Weight), head, body...)
		} else {
			b.Add(head, body...)
		}
	}
	return b.Build()
}

// tidyWeight undoes the rounding that turns 0.1 × 3 into 0.30000000000000004.
func tidyWeight(weight float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(weight, 'e', 11, 64), 64)
	if err != nil || math.Abs(short-weight) > 1e-14*math.Abs(weight) {
		return weight
	}
	return short
}

// deadEndRule returns the rule head → sink sink, which suits every normal form.
func deadEndRule(head, sink Symbol, weight float64) Rule {
	return Rule{Head: head, Body: []Symbol{sink, sink}, Weight: weight}
}

// A shortRules is a list of rules of at most two symbols, in which a repeated
// rule adds its weight to the first.
type shortRules struct {
	ring   weights.Semiring
	list   []Rule
	places map[shortKey]int
}

type shortKey struct {
	head   Symbol
	length int32
	body   [2]Symbol
}

func shortKeyOf(head Symbol, body []Symbol) shortKey {
	key := shortKey{head: head, length: int32(len(body))}
	copy(key.body[:], body)
	return key
}

func (s *shortRules) add(head Symbol, body []Symbol, weight float64) {
	key := shortKeyOf(head, body)
	if place, ok := s.places[key]; ok {
		s.list[place].Weight = s.ring.Plus(s.list[place].Weight, weight)
		return
	}
	if s.places == nil {
		s.places = map[shortKey]int{}
	}
	s.places[key] = len(s.list)
	s.list = append(s.list, Rule{Head: head, Body: body, Weight: weight})
}
