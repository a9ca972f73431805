package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/grammar"
)

// A pathEntry says in which turn a symbol came to join two vertices. It follows
// from entries of earlier turns, so tracing those back must end at edges.
type pathEntry struct {
	from, to int32
	turn     uint32
}

const (
	pathEntryBytes = 12
	pathEdgeBytes  = 32 // of an Edge
	pathNever      = math.MaxUint32
)

func comparePathEntries(a, b pathEntry) int {
	if a.from != b.from {
		return cmp.Compare(a.from, b.from)
	}
	return cmp.Compare(a.to, b.to)
}

func (c *pathClosure) record(x grammar.ID, delta *boolmat.Relation, turn int) error {
	if c.history == nil {
		return nil
	}
	if uint64(turn) >= pathNever {
		return errors.New("the fixed point takes too many turns to keep witnesses")
	}
	if err := c.budget.Reserve(delta.Count() * pathEntryBytes); err != nil {
		return err
	}
	c.history[x] = slices.Grow(c.history[x], int(delta.Count()))
	for from, to := range delta.All() {
		c.history[x] = append(c.history[x], pathEntry{int32(from), int32(to), uint32(turn)})
	}
	return nil
}

func (c *pathClosure) sortHistory() {
	for _, entries := range c.history {
		slices.SortFunc(entries, comparePathEntries)
	}
}

// turnOf returns the turn in which x came to join the vertices, or pathNever.
func (c *pathClosure) turnOf(x grammar.ID, from, to int32) uint32 {
	if i, ok := slices.BinarySearchFunc(c.history[x], pathEntry{from: from, to: to}, comparePathEntries); ok {
		return c.history[x][i].turn
	}
	return pathNever
}

// A pathItem says that a symbol joins two vertices.
type pathItem struct {
	symbol   grammar.ID
	from, to int32
}

// Witness returns a path for a pair in the set, which must have been made with
// [PathOptions.Witnesses]. The path is the first that the fixed point found: its
// tree is shallow, but it need not be the shortest. It has no edges if from is to
// and the grammar derives the empty string.
func (s *PathSet) Witness(ctx context.Context, from, to int) ([]Edge, error) {
	c := s.closure
	switch {
	case c.history == nil:
		return nil, errors.New("the paths were found without the option Witnesses")
	case !s.Has(from, to):
		return nil, fmt.Errorf("no path from vertex number %d to %d spells a sentence", from, to)
	case from == to && c.nullable(c.start):
		return []Edge{}, nil
	}
	// Even the shortest path can be exponential in the size of the grammar.
	var path []Edge
	defer func() { c.budget.Release(int64(len(path)) * pathEdgeBytes) }()
	firstTerminal, terminals := c.binary.Terminal(0), c.g.Terminals()
	for stack := []pathItem{{c.start, int32(from), int32(to)}}; len(stack) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		item := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if token := int(item.symbol - firstTerminal); token >= 0 && token < len(terminals) {
			if err := c.budget.Reserve(pathEdgeBytes); err != nil {
				return nil, err
			}
			path = append(path, Edge{int(item.from), terminals[token], int(item.to)})
		} else {
			stack = c.pushCauses(stack, item)
		}
	}
	return path, nil
}

// pushCauses pushes the one or two items from which item followed earliest, the
// left one on top.
func (c *pathClosure) pushCauses(stack []pathItem, item pathItem) []pathItem {
	base, earliest := len(stack), uint32(pathNever)
	for _, child := range c.rules[item.symbol].children {
		if turn := c.turnOf(child, item.from, item.to); turn < earliest {
			stack, earliest = append(stack[:base], pathItem{child, item.from, item.to}), turn
		}
	}
	for _, pair := range c.rules[item.symbol].pairs {
		lefts := c.history[pair.Left]
		first, _ := slices.BinarySearchFunc(lefts, pathEntry{from: item.from}, comparePathEntries)
		for _, left := range lefts[first:] {
			if left.from != item.from {
				break
			}
			if left.turn >= earliest {
				continue
			}
			if turn := max(left.turn, c.turnOf(pair.Right, left.to, item.to)); turn < earliest {
				stack = append(stack[:base], pathItem{pair.Right, left.to, item.to}, pathItem{pair.Left, item.from, left.to})
				earliest = turn
			}
		}
	}
	return stack
}
