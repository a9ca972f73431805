package grammar

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Builder collects rules for a [Grammar]. The zero value is ready to use.
type Builder struct {
	g        Grammar
	hasStart bool
}

// Nonterminal returns the nonterminal with this name, new or known.
func (b *Builder) Nonterminal(name string) Symbol { return Symbol(b.g.nonterminals.intern(name)) }

// Terminal returns the terminal with this text, new or known.
func (b *Builder) Terminal(text string) Symbol { return Token(b.g.terminals.intern(text)).Symbol() }

// SetStart chooses the start symbol. The default is the head of the first rule.
func (b *Builder) SetStart(start Symbol) { b.g.start, b.hasStart = start, true }

// Add adds the rule head → body. In a weighted grammar its weight is 0.
func (b *Builder) Add(head Symbol, body ...Symbol) {
	b.g.rules = append(b.g.rules, Rule{Head: head, Body: slices.Clone(body)})
}

// AddWeighted adds the rule head → body and makes the grammar weighted.
func (b *Builder) AddWeighted(weight float64, head Symbol, body ...Symbol) {
	b.g.weighted = true
	b.g.rules = append(b.g.rules, Rule{Head: head, Body: slices.Clone(body), Weight: weight})
}

// Build returns the grammar and empties the builder. A repeated rule counts
// once, with its first weight. It is an error to have neither a rule nor a
// start symbol, or to use a symbol that this builder did not make.
func (b *Builder) Build() (*Grammar, error) {
	g, hasStart := b.g, b.hasStart
	*b = Builder{}
	if !hasStart {
		if len(g.rules) == 0 {
			return nil, errors.New("the grammar has no rules")
		}
		g.start = g.rules[0].Head
	}
	for i, rule := range g.rules {
		if err := g.checkRule(rule); err != nil {
			return nil, fmt.Errorf("rule %d: %w", i+1, err)
		}
	}
	if g.start.IsTerminal() || !g.owns(g.start) {
		return nil, errors.New("the start symbol is not a nonterminal of this grammar")
	}
	g.dropRepeats()
	g.derived = new(derived)
	return &g, nil
}

func (g *Grammar) owns(s Symbol) bool {
	if s.IsTerminal() {
		return int(s.Token()) < len(g.terminals.list)
	}
	return int(s) < len(g.nonterminals.list)
}

func (g *Grammar) checkRule(rule Rule) error {
	if rule.Head.IsTerminal() || !g.owns(rule.Head) {
		return errors.New("the head is not a nonterminal of this grammar")
	}
	for i, s := range rule.Body {
		if !g.owns(s) {
			return fmt.Errorf("symbol %d of the body does not belong to this grammar", i+1)
		}
	}
	if math.IsNaN(rule.Weight) || math.IsInf(rule.Weight, 0) {
		return fmt.Errorf("the weight %v is not a finite number", rule.Weight)
	}
	return nil
}

func (g *Grammar) dropRepeats() {
	seen := make(map[string]int, len(g.rules))
	kept := g.rules[:0]
	var key []byte
	for _, rule := range g.rules {
		key = binary.AppendVarint(key[:0], int64(rule.Head))
		for _, s := range rule.Body {
			key = binary.AppendVarint(key, int64(s))
		}
		if first, ok := seen[string(key)]; ok {
			g.repeats = append(g.repeats, repeat{rule, first})
			continue
		}
		seen[string(key)] = len(kept)
		kept = append(kept, rule)
	}
	g.rules = kept
}
