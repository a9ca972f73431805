package weighted

import (
	"math/bits"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// Most prefixes of a treebank's rules wait for tags that do not come. So before a
// short input is parsed, each helper gets the posts at which its items can start and
// end, taking only the tags as known. A pass back then keeps the ends from which a
// rule can be finished.

// maxBounded is the most tokens whose posts fit in a word.
const maxBounded = 63

// An outline holds the posts at which a symbol's items may start and end.
type outline struct{ starts, ends uint64 }

// A step derives a helper from two operands that are not empty, or by a link from one.
type step struct {
	head, left, right       ID // right is None for a link
	narrowLeft, narrowRight bool
}

// A boundPlan is the part of that work which no input changes.
type boundPlan struct {
	steps    []step // a helper's come before those that use it
	anywhere []ID   // the symbols that neither tags nor steps confine
	wanted   []bool // by symbol: whether it is needed wherever it ends
}

// isTag reports whether a symbol has only rules of one terminal.
func (f *Form) isTag(x ID) bool {
	s := &f.Symbols[x]
	return s.Width == 1 && s.EmptyWeight == nothing && s.From < s.To && !f.Edges[s.From].plain()
}

// isConfined reports whether a symbol is a helper that cannot derive itself.
func (f *Form) isConfined(x ID) bool {
	return f.Symbols[x].Nonterminal == None && f.Symbols[x].Cycle == None
}

func (f *Form) planBounds() boundPlan {
	p := boundPlan{steps: make([]step, 0, len(f.Links.items)+len(f.ByLeft.items)), wanted: make([]bool, len(f.Symbols))}
	f.eachChild(func(e *Edge) bool { return !e.plain() || !f.isConfined(e.Head) }, func(parent, child ID) {
		s := &f.Symbols[parent]
		p.wanted[child] = p.wanted[child] || child != s.Left || child == s.Right || !f.isConfined(parent)
	})
	planned := make([]bool, len(f.Symbols))
	var plan func(x ID)
	plan = func(x ID) {
		if planned[x] || !f.isConfined(x) {
			return
		}
		planned[x] = true
		f.eachLink(x, func(link Link) { plan(link.Body) })
		if s := &f.Symbols[x]; s.Left != None {
			plan(s.Left)
			plan(s.Right)
			p.steps = append(p.steps, step{x, s.Left, s.Right, f.Symbols[s.Left].Width == 1, f.Symbols[s.Right].Width == 1})
		}
		f.eachLink(x, func(link Link) { p.steps = append(p.steps, step{head: x, left: link.Body, right: None}) })
	}
	for x := range ID(len(f.Symbols)) {
		plan(x)
		p.wanted[x] = p.wanted[x] || !f.isConfined(x)
		if s := &f.Symbols[x]; !f.isTag(x) && (!f.isConfined(x) || s.From < s.To && !f.Edges[s.To-1].plain()) {
			p.anywhere = append(p.anywhere, x)
		}
	}
	return p
}

// beyond returns the posts after the first of some, and shortOf those before the last.
func beyond(posts uint64) uint64  { return -posts ^ posts }
func shortOf(posts uint64) uint64 { return 1<<bits.Len64(posts>>1) - 1 }

// outlines returns one for each symbol.
func (f *Form) outlines(tokens []grammar.Token) []outline {
	outlines := make([]outline, len(f.Symbols))
	for post, token := range tokens {
		if token == grammar.Unknown {
			continue
		}
		for _, i := range f.byToken.Of(ID(token)) {
			tag := &outlines[f.Edges[i].Head]
			tag.starts, tag.ends = tag.starts|1<<post, tag.ends|2<<post
		}
	}
	for _, x := range f.bounds.anywhere {
		outlines[x] = outline{1<<len(tokens) - 1, 2<<len(tokens) - 2}
	}
	for i := range f.bounds.steps {
		s := &f.bounds.steps[i]
		found := outlines[s.left]
		if s.right != None {
			right := outlines[s.right]
			splits := found.ends & right.starts
			if found = (outline{found.starts & shortOf(splits), right.ends & beyond(splits)}); s.narrowLeft {
				found.starts = splits >> 1
			}
			if s.narrowRight {
				found.ends = splits << 1
			}
		}
		head := &outlines[s.head]
		head.starts, head.ends = head.starts|found.starts, head.ends|found.ends
	}
	return outlines
}

// neededWidths narrows the symbols' widths to those of the items that can be part of
// a nonterminal's.
func (f *Form) neededWidths(tokens []grammar.Token, widths []int32) []int32 {
	if len(tokens) > maxBounded {
		return widths
	}
	outlines, needed := f.outlines(tokens), make([]uint64, len(f.Symbols))
	for x, wanted := range f.bounds.wanted {
		if wanted {
			needed[x] = ^uint64(0)
		}
	}
	for i := range slices.Backward(f.bounds.steps) {
		s := &f.bounds.steps[i]
		ends := needed[s.head] & outlines[s.head].ends
		if s.narrowRight {
			ends = ends >> 1 & outlines[s.right].starts
		} else if s.right != None {
			ends = shortOf(ends) & outlines[s.right].starts
		}
		needed[s.left] |= ends
	}
	widths = slices.Clone(widths)
	for x, o := range outlines {
		widths[x] = min(widths[x], int32(max(bits.Len64(o.ends&needed[x])-1-bits.TrailingZeros64(o.starts), 0)))
	}
	return widths
}
