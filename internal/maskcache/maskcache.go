// Package maskcache applies a grammar's masks to blocks of a chart, for one
// goroutine. It remembers the masks of a symbol that is used often in one block.
package maskcache

import "github.com/valiant/valiant/grammar"

// A Cache answers for one block of 64 × 64 spans at a time.
type Cache struct {
	Masks     *grammar.Masks // nil if nothing is pruned; Keep must not be called then
	entries   []entry        // by symbol
	top, left int            // in words
	epoch     uint64         // how often the cache has been reset
	key       uint64
}

type entry struct {
	key        uint64 // the epoch, the block, and in the lowest bits how often it was asked for
	rows, cols uint64
}

// EntryBytes is what a cache takes for each symbol.
const EntryBytes = 24

// From this use on, a symbol's whole masks are worth working out.
const often = 3

// Reset starts on another input. It keeps its storage.
func (c *Cache) Reset(masks *grammar.Masks, symbols int) {
	if c.Masks, c.epoch = masks, c.epoch+1; masks != nil && (len(c.entries) < symbols || c.epoch >= 1<<30) {
		c.entries, c.epoch = make([]entry, symbols), 1
	}
}

// Move chooses the block that holds the span from i to j.
func (c *Cache) Move(i, j int) {
	c.top, c.left = i>>6, j>>6
	c.key = c.epoch<<34 | uint64(c.top)<<18 | uint64(c.left)<<2 | often
}

// Keep returns those of some rows and columns in which x may have items. If there
// are no such rows, or no such columns, both are empty.
func (c *Cache) Keep(x grammar.ID, rows, cols uint64) (keptRows, keptCols uint64) {
	e := &c.entries[x]
	if e.key != c.key {
		if e.key|often != c.key {
			e.key = c.key - often
		}
		if e.key++; e.key != c.key {
			if rows = c.Masks.Starts(x, c.top, rows); rows != 0 {
				if cols = c.Masks.Ends(x, c.left, cols); cols != 0 {
					return rows, cols
				}
			}
			return 0, 0
		}
		e.rows, e.cols = c.Masks.Starts(x, c.top, ^uint64(0)), c.Masks.Ends(x, c.left, ^uint64(0))
	}
	if rows, cols = rows&e.rows, cols&e.cols; rows == 0 || cols == 0 {
		return 0, 0
	}
	return rows, cols
}
