package chart

import (
	"cmp"
	"math/bits"
)

// Equal reports whether two charts have the same length and the same items.
// Symbols are compared by number, so both should come from one grammar.
func (c *Chart) Equal(other *Chart) bool {
	_, differ := c.FirstDifference(other)
	return c.Len() == other.Len() && !differ
}

// FirstDifference returns the shortest item that only one of the charts holds,
// which is where a faulty engine first went wrong. Ties go to the leftmost,
// then to the lowest symbol. It reports false if the items are the same.
func (c *Chart) FirstDifference(other *Chart) (first Item, differ bool) {
	for number := range max(len(c.bands), len(other.bands)) {
		ours, theirs := c.seek(number*64, 0), other.seek(number*64, 0)
		for len(ours)+len(theirs) > 0 {
			var a, b stored
			switch {
			case len(theirs) == 0 || len(ours) > 0 && ours[0].key < theirs[0].key:
				a, ours = ours[0], ours[1:]
			case len(ours) == 0 || theirs[0].key < ours[0].key:
				a, theirs = theirs[0], theirs[1:]
			default:
				a, b, ours, theirs = ours[0], theirs[0], ours[1:], theirs[1:]
			}
			for r := range bits.Len64(a.present | b.present) {
				if word := a.row(r) ^ b.row(r); word != 0 {
					item := Item{a.symbol(), number*64 + r, a.to() + bits.TrailingZeros64(word)}
					if !differ || shorter(item, first) {
						first, differ = item, true
					}
				}
			}
		}
	}
	return first, differ
}

func shorter(a, b Item) bool {
	return cmp.Or(cmp.Compare(a.To-a.From, b.To-b.From), cmp.Compare(a.From, b.From), cmp.Compare(a.Symbol, b.Symbol)) < 0
}
