package grammar

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"
	"slices"
)

// A Builder collects rules for a [Grammar]. The zero value is ready to use.
type Builder struct {
	g        Grammar
	hasStart bool
}

// Nonterminal returns the nonterminal with this name, new or known.
func (b *Builder) Nonterminal(name string) Symbol { return Symbol(b.g.nonterminals.Intern(name)) }

// Terminal returns the terminal with this text, new or known.
func (b *Builder) Terminal(text string) Symbol { return Token(b.g.terminals.Intern(text)).Symbol() }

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
// start symbol, to use a symbol that this builder did not make, or to have
// classes that overlap (see [Grammar.IsClass]).
func (b *Builder) Build() (*Grammar, error) {
	defer func() { *b = Builder{} }()
	if err := b.check(); err != nil {
		return nil, err
	}
	g := b.g
	if !b.hasStart {
		g.start = g.rules[0].Head
	}
	return g.finish()
}

// finish makes a grammar whose rules are sound ready for use.
func (g *Grammar) finish() (*Grammar, error) {
	if err := g.indexClasses(); err != nil {
		return nil, err
	}
	g.dropRepeats()
	g.derived = new(derived)
	return g, nil
}

func (b *Builder) check() error {
	if !b.hasStart && len(b.g.rules) == 0 {
		return errors.New("the grammar has no rules")
	}
	for i, rule := range b.g.rules {
		if err := b.g.checkRule(rule); err != nil {
			return fmt.Errorf("rule %d: %w", i+1, err)
		}
	}
	if b.hasStart && (b.g.start.IsTerminal() || !b.g.owns(b.g.start)) {
		return errors.New("the start symbol is not a nonterminal of this grammar")
	}
	return nil
}

func (g *Grammar) owns(s Symbol) bool {
	if s.IsTerminal() {
		return int(s.Token()) < len(g.terminals.List)
	}
	return int(s) < len(g.nonterminals.List)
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

// dropRepeats keeps the first of each rule. It probes a table of its own, since
// a map would need a string for each body.
func (g *Grammar) dropRepeats() {
	slots := make([]int32, 2<<bits.Len(uint(len(g.rules)))) // an index in kept, plus 1
	mask, seed := uint64(len(slots)-1), maphash.MakeSeed()
	kept := g.rules[:0]
	var key []byte
	for _, rule := range g.rules {
		key = binary.LittleEndian.AppendUint32(key[:0], uint32(rule.Head))
		for _, s := range rule.Body {
			key = binary.LittleEndian.AppendUint32(key, uint32(s))
		}
		slot := maphash.Bytes(seed, key) & mask
		for ; slots[slot] != 0; slot = (slot + 1) & mask {
			if other := &kept[slots[slot]-1]; other.Head == rule.Head && slices.Equal(other.Body, rule.Body) {
				break
			}
		}
		if slots[slot] != 0 {
			g.repeats = append(g.repeats, repeat{rule, int(slots[slot] - 1)})
			continue
		}
		kept = append(kept, rule)
		slots[slot] = int32(len(kept))
	}
	g.rules = kept
}
