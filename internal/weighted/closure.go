package weighted

import (
	"context"
	"errors"
	"math"

	"github.com/valiant/valiant/internal/scaled"
	"github.com/valiant/valiant/internal/weights"
)

var nothing = math.Inf(-1)

// The real ring takes links whose weights lie within these bounds, and cycles
// whose steps can gain no more than the last.
const lightestLink, heaviestLink, greatestGain = -300, 100, 100

// close finds what happens within one span: the weight of the empty string, the
// links, and the steps that close each cycle.
func (f *Form) close(ctx context.Context, components []component) error {
	f.Symbols[f.Empty].EmptyWeight = 0
	for _, c := range components {
		if err := f.weighEmpty(ctx, c); err != nil {
			return err
		}
	}
	for _, s := range f.Symbols {
		f.wide = f.wide || s.EmptyWeight != nothing && (s.EmptyWeight < lightestLink || s.EmptyWeight > heaviestLink)
	}
	var outer []Link
	for _, c := range components {
		cycle := Cycle{From: c.from, To: c.to}
		for x := c.from; x < c.to; x++ {
			f.eachLink(x, func(link Link) {
				link.Factor = math.Exp(link.Weight)
				f.wide = f.wide || link.Weight < lightestLink || link.Weight > heaviestLink
				f.Symbols[x].Stored = true
				if c.has(link.Body) {
					cycle.Links = append(cycle.Links, link)
				} else {
					outer = append(outer, link)
				}
			})
		}
		if len(cycle.Links) > 0 {
			if err := f.addCycle(ctx, cycle); err != nil {
				return err
			}
		}
	}
	f.Links = NewLists(len(f.Symbols), func(yield func(ID, Link)) {
		for _, link := range outer {
			yield(link.Body, link)
		}
	})
	return nil
}

// eachLink visits the links of a head whose bodies can cover a token.
func (f *Form) eachLink(head ID, visit func(Link)) {
	offer := func(link Link) {
		if f.Symbols[link.Body].Width > 0 && link.Weight != nothing {
			visit(link)
		}
	}
	s := &f.Symbols[head]
	if s.Left != None {
		offer(Link{Head: head, Body: s.Left, edge: None, empty: s.Right, Weight: f.Symbols[s.Right].EmptyWeight})
		offer(Link{Head: head, Body: s.Right, edge: None, empty: s.Left, Weight: f.Symbols[s.Left].EmptyWeight})
	}
	for i := s.From; i < s.To && f.Edges[i].plain(); i++ {
		offer(Link{Head: head, Body: f.Edges[i].Body, edge: i, empty: None, Weight: f.Edges[i].Weight})
	}
}

func (f *Form) addCycle(ctx context.Context, cycle Cycle) error {
	ring, sign := f.semiring()
	edges := make([]weights.Edge, len(cycle.Links))
	for i, link := range cycle.Links {
		edges[i] = weights.Edge{From: int32(link.Head - cycle.From), To: int32(link.Body - cycle.From), Weight: sign * link.Weight}
	}
	system, err := weights.Factor(ctx, ring, int(cycle.To-cycle.From), edges)
	if errors.Is(err, weights.ErrTooLarge) {
		cycle.Err, system = errors.Join(err, errors.ErrUnsupported), new(weights.Linear)
	} else if err != nil {
		return err
	}
	gain := 0.0
	for step := range system.Steps() {
		weight := sign * step.Weight
		cycle.Steps = append(cycle.Steps, Link{Head: cycle.From + ID(step.From), Body: cycle.From + ID(step.To), Weight: weight, Factor: math.Exp(weight)})
		gain, f.wide = gain+max(weight, 0), f.wide || weight < lightestLink
	}
	if f.wide = f.wide || gain > greatestGain; math.IsInf(gain, 1) {
		cycle.Err = f.blameCycle(component{cycle.From, cycle.To})
	}
	for x := cycle.From; x < cycle.To; x++ {
		f.Symbols[x].Cycle, f.Symbols[x].Stored = int32(len(f.Cycles)), true
	}
	f.Cycles = append(f.Cycles, cycle)
	return nil
}

// blameCycle blames the heaviest rule that leads into a component.
func (f *Form) blameCycle(c component) error {
	var blamed *Edge
	worse := func(e *Edge) bool {
		inside := e.plain() && c.has(e.Body)
		if blamed == nil || inside != (blamed.plain() && c.has(blamed.Body)) {
			return blamed == nil || inside
		}
		return e.Weight > blamed.Weight
	}
	// A rule's own edge may lie below the component, under a shared product.
	seen, queue := map[ID]bool{}, []ID{}
	for x := c.from; x < c.to; x++ {
		seen[x], queue = true, append(queue, x)
	}
	for next := 0; next < int(c.to-c.from) || blamed == nil; next++ {
		s := &f.Symbols[queue[next]]
		children := []ID{s.Left, s.Right}
		for i := s.From; i < s.To; i++ {
			if e := &f.Edges[i]; e.Rule == None {
				children = append(children, e.Body)
			} else if worse(e) {
				blamed = e
			}
		}
		for _, x := range children {
			if x != None && !seen[x] {
				seen[x], queue = true, append(queue, x)
			}
		}
	}
	if f.Sums {
		return Blame(f.Grammar, f.Grammar.Rules()[blamed.Rule], diverging)
	}
	return Blame(f.Grammar, f.Grammar.Rules()[blamed.Rule], Improving)
}

// An emptyTerm is one way in which a head derives the empty string.
type emptyTerm struct {
	head, first, second ID // second is None for an edge
	edge                int32
	weight              float64
}

func (f *Form) emptyTerms(c component, visit func(emptyTerm)) {
	for x := c.from; x < c.to; x++ {
		s := &f.Symbols[x]
		if s.Left != None {
			visit(emptyTerm{x, s.Left, s.Right, None, 0})
		}
		for i := s.From; i < s.To && f.Edges[i].plain(); i++ {
			visit(emptyTerm{x, f.Edges[i].Body, None, i, f.Edges[i].Weight})
		}
	}
}

// score returns the weight of a term, as far as that of its children is known.
func (f *Form) score(t emptyTerm) float64 {
	if t.second != None {
		t.weight += f.Symbols[t.second].EmptyWeight
	}
	return t.weight + f.Symbols[t.first].EmptyWeight
}

// Going round a cycle must gain more than this share of a score to count: the
// logarithms of 10 and 0.1 do not quite cancel.
const roundingError = 1e-13

// weighEmpty gives a component its scores over the empty span.
func (f *Form) weighEmpty(ctx context.Context, c component) error {
	if f.Sums {
		return f.sumEmpty(ctx, c)
	}
	// Bellman and Ford: a best derivation repeats no symbol on a branch.
	for range c.to - c.from + 1 {
		changed := false
		f.emptyTerms(c, func(t emptyTerm) {
			if score, s := f.score(t), &f.Symbols[t.head]; score-roundingError*(1+math.Abs(score)) > s.EmptyWeight {
				s.EmptyWeight, s.emptyChoice, changed = score, t.edge, true
			}
		})
		if err := ctx.Err(); err != nil || !changed {
			return err
		}
	}
	return f.blameCycle(c)
}

func (f *Form) sumEmpty(ctx context.Context, c component) error {
	var terms []weights.Quadratic
	var constants []scaled.Number
	f.emptyTerms(c, func(t emptyTerm) {
		term := weights.Quadratic{Head: int32(t.head - c.from), First: None, Second: None}
		for _, child := range []ID{t.first, t.second} {
			if c.has(child) {
				term.First, term.Second = int32(child-c.from), term.First
			} else if child != None {
				t.weight += f.Symbols[child].EmptyWeight
			}
		}
		if t.weight == nothing {
			return
		}
		if term.Factor = scaled.Exp(t.weight); term.First != None {
			terms = append(terms, term)
			return
		}
		if constants == nil {
			constants = make([]scaled.Number, c.to-c.from)
		}
		constants[term.Head] = constants[term.Head].Plus(term.Factor)
	})
	if constants != nil && terms != nil {
		double, err := weights.Newton(ctx, terms, constants)
		if err != nil {
			return err
		}
		// The links are the derivative of these terms, which a double root makes singular.
		if double && f.Symbols[c.from].Width > 0 {
			return f.blameCycle(c)
		}
	}
	for i, sum := range constants {
		if f.Symbols[c.from+ID(i)].EmptyWeight = sum.Log(); sum.IsInf() {
			return f.blameCycle(c)
		}
	}
	return nil
}
