package search

import (
	"math"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/meter"
	"github.com/valiant/valiant/internal/weighted"
	"github.com/valiant/valiant/internal/weightmat"
)

type id = weighted.ID

const none = weighted.None

// Searches work with costs: the negatives of the form's weights, so never below 0.
var infinite = math.Inf(1)

// A form is the chart's form of a grammar, with its links listed for a search.
type form struct {
	*weighted.Form
	links weighted.Lists[link] // by body, those in cycles too
}

// A link derives its head over the span of its body.
type link struct {
	head id
	edge int32 // or else the head is a product, and this is emptyLeft or emptyRight
	cost float64
}

const emptyLeft, emptyRight = -1, -2

func (l *link) choice(from, to int32) weighted.Choice {
	switch l.edge {
	case emptyLeft:
		return from
	case emptyRight:
		return to
	}
	return l.edge
}

func (f *form) emptyCost(x id) float64 { return 0 - f.Symbols[x].EmptyWeight }

func (f *form) index() {
	f.links = weighted.NewLists(len(f.Symbols), func(yield func(id, link)) {
		for i := range f.Edges {
			if e := &f.Edges[i]; e.Left == none && e.Right == none {
				yield(e.Body, link{e.Head, int32(i), 0 - e.Weight})
			}
		}
		for x := range f.Symbols {
			s := &f.Symbols[x]
			if s.Left != none && f.emptyCost(s.Left) < infinite {
				yield(s.Right, link{id(x), emptyLeft, f.emptyCost(s.Left)})
			}
			if s.Left != none && f.emptyCost(s.Right) < infinite {
				yield(s.Left, link{id(x), emptyRight, f.emptyCost(s.Right)})
			}
		}
	})
}

// wraps are the edges with terminals that match some tokens of one input.
type wraps struct {
	byBody  weighted.Lists[*weighted.Wrap]
	ofEmpty []*weighted.Wrap // those whose body can be empty
	ofItems bool             // whether any body can cover a token
}

func (f *form) bind(m *meter.Meter, tokens []grammar.Token) (w wraps) {
	all := f.Bind(m, tokens, weightmat.MaxPlus, 0, 0).Wraps
	for i := range all {
		if f.emptyCost(all[i].Body) < infinite {
			w.ofEmpty = append(w.ofEmpty, &all[i])
		}
		w.ofItems = w.ofItems || f.Symbols[all[i].Body].Width > 0
	}
	if w.ofItems {
		w.byBody = weighted.NewLists(len(f.Symbols), func(yield func(id, *weighted.Wrap)) {
			for i := range all {
				yield(all[i].Body, &all[i])
			}
		})
	}
	return w
}

func wrapCost(w *weighted.Wrap, from, to int32) float64 {
	return 0 - w.Weight(int(from), int(to), -infinite)
}
