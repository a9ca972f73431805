// Package randgram draws random grammars, and inputs for any grammar. The same
// state of the random source always gives the same result.
//
//	g := randgram.Grammar(r)
//	tokens := randgram.Input(r, g, 20)
package randgram

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/valiant/valiant/grammar"
)

// A Shape says what kind of grammar to draw. All numbers must be positive.
type Shape struct {
	// CNF allows only the rules A → B C and A → a. Otherwise there are also
	// empty, unit, long and mixed rules, and so cycles.
	CNF bool
	// Linear, without CNF, allows one nonterminal to a body, except in the first
	// rule. A long item then has few split points, and needs each product.
	Linear bool
	// Nonterminals are named S, A, B and so on; Terminals a, b and so on. Those
	// that no rule happens to mention are left out.
	Nonterminals, Terminals int
	// Rules is the number of rules drawn besides those that make symbols
	// productive. Charts saturate from about three for each nonterminal.
	Rules int
	// Classes above 1 gives each symbol a residue that every rule conserves, so
	// that charts can be dense but never full. It is at most Nonterminals.
	Classes int
}

// Grammar draws a grammar of any shape with up to six nonterminals.
func Grammar(r *rand.Rand) *grammar.Grammar { return DrawShape(r, 6).Grammar(r) }

// DrawShape draws a shape with up to the given number of nonterminals, between
// sparse and saturating.
func DrawShape(r *rand.Rand, nonterminals int) Shape {
	s := Shape{CNF: r.IntN(3) == 0, Nonterminals: 1 + r.IntN(nonterminals), Terminals: 1 + r.IntN(4), Classes: 1}
	rulesEach := 0.5 * math.Pow(12, r.Float64())
	s.Rules = 1 + int(rulesEach*float64(s.Nonterminals))
	if r.IntN(3) == 0 {
		s.Classes = min(2+r.IntN(3), s.Nonterminals)
	}
	return s
}

// Grammar draws a grammar of this shape. Its start symbol is S. Now and then it
// has undefined, unreachable or unproductive symbols, or an empty language.
func (s Shape) Grammar(r *rand.Rand) *grammar.Grammar {
	d := drawer{Shape: s, r: r}
	d.builder.SetStart(d.symbol(0))
	d.add(0, d.body())
	d.started = true
	for range s.Rules - 1 {
		body := d.body()
		d.add(d.headFor(body), body)
	}
	for t := range s.Terminals {
		if s.CNF || r.IntN(2) == 0 {
			body := []int{^t}
			d.add(d.headFor(body), body)
		}
	}
	for head := range s.Nonterminals {
		if body := d.ending(); r.IntN(8) > 0 && d.class(body) == head%s.Classes {
			d.add(head, body)
		}
	}
	g, err := d.builder.Build()
	if err != nil {
		panic(err) // every symbol came from the builder
	}
	return g
}

// A drawer makes one grammar. It numbers nonterminals from 0 and terminals from ^0.
type drawer struct {
	Shape
	r       *rand.Rand
	builder grammar.Builder
	started bool // past the first rule
}

// bodyLengths is the distribution of the lengths of unrestricted rules.
var bodyLengths = [...]int{0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 6}

func (d *drawer) body() []int {
	if d.CNF {
		return []int{d.r.IntN(d.Nonterminals), d.r.IntN(d.Nonterminals)}
	}
	body := make([]int, bodyLengths[d.r.IntN(len(bodyLengths))])
	for i := range body {
		body[i] = d.r.IntN(d.Nonterminals)
		if d.r.IntN(3) == 0 {
			body[i] = ^d.r.IntN(d.Terminals)
		}
	}
	if d.Linear && d.started && len(body) > 1 {
		kept := d.r.IntN(len(body))
		for i := range body {
			body[i] = ^d.r.IntN(d.Terminals)
		}
		body[kept] = d.r.IntN(d.Nonterminals)
	}
	return body
}

// ending draws a body without nonterminals.
func (d *drawer) ending() []int {
	body := []int{^d.r.IntN(d.Terminals)}
	if d.CNF {
		return body
	}
	switch d.r.IntN(6) {
	case 0:
		return nil
	case 1:
		return append(body, ^d.r.IntN(d.Terminals))
	}
	return body
}

func (d *drawer) class(body []int) int {
	sum := 0
	for _, number := range body {
		sum += max(number, ^number)
	}
	return sum % d.Classes
}

// headFor draws a nonterminal of the same class as body.
func (d *drawer) headFor(body []int) int {
	class := d.class(body)
	return class + d.Classes*d.r.IntN((d.Nonterminals-class+d.Classes-1)/d.Classes)
}

// add adds a rule. A body of another class than head is drawn again.
func (d *drawer) add(head int, body []int) {
	for d.class(body) != head%d.Classes {
		body = d.body()
	}
	left := d.symbol(head)
	right := make([]grammar.Symbol, len(body))
	for i, number := range body {
		right[i] = d.symbol(number)
	}
	d.builder.Add(left, right...)
}

func (d *drawer) symbol(number int) grammar.Symbol {
	if number < 0 {
		return d.builder.Terminal(name("abcdefghijklmnopqrstuvwxyz", ^number))
	}
	return d.builder.Nonterminal(name("SABCDEFGHIJKLMNOPQRTUVWXYZ", number))
}

func name(letters string, number int) string {
	if number < len(letters) {
		return letters[number : number+1]
	}
	return letters[:1] + strconv.Itoa(number)
}
