package forest

import (
	"iter"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/valiant"
)

// must(f())(t) is the result of f, and fails the test if f does.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func chartOf(t testing.TB, g *grammar.Grammar, tokens []grammar.Token) *chart.Chart {
	t.Helper()
	return must(classic.Rows{}.Fill(t.Context(), g, tokens, chart.Options{}))(t)
}

func prunedChartOf(t testing.TB, g *grammar.Grammar, text string) *chart.Chart {
	t.Helper()
	return must(valiant.Engine{}.Fill(t.Context(), g, tokensOf(t, g, text), chart.Options{Prune: true}))(t)
}

func tokensOf(t testing.TB, g *grammar.Grammar, text string) []grammar.Token {
	t.Helper()
	scanner := input.NewTokenizer(g, input.Options{}).ScanText(text)
	scanner.Next()
	return must(scanner.Input())(t).Tokens
}

func forestOf(t testing.TB, g *grammar.Grammar, text string) *Forest {
	t.Helper()
	return New(chartOf(t, g, tokensOf(t, g, text)), Options{})
}

// parse reads rules that are separated by semicolons.
func parse(t testing.TB, rules string) *grammar.Grammar {
	t.Helper()
	return must(grammar.Parse(strings.ReplaceAll(rules, ";", "\n")))(t)
}

// firstTrees returns up to limit trees, each checked against the grammar and the input.
func firstTrees(t testing.TB, f *Forest, limit int) []*Tree {
	t.Helper()
	var trees []*Tree
	for tree, err := range f.Trees(t.Context()) {
		checkTree(t, f.Chart(), must(tree, err)(t))
		if trees = append(trees, tree); len(trees) == limit {
			break
		}
	}
	return trees
}

func checkTree(t testing.TB, c *chart.Chart, tree *Tree) {
	t.Helper()
	if root := tree.Nodes[0]; root.Symbol != c.Grammar().Start() || root.Parent != -1 || root.From != 0 || root.To != c.Len() {
		t.Fatalf("the root is %+v", root)
	}
	owed := make([][]grammar.Symbol, len(tree.Nodes))
	reached := make([]int, len(tree.Nodes))
	for i, n := range tree.Nodes {
		if i > 0 {
			if len(owed[n.Parent]) == 0 || owed[n.Parent][0] != n.Symbol || reached[n.Parent] != n.From {
				t.Fatalf("node %d does not fit its parent in %v", i, tree)
			}
			owed[n.Parent], reached[n.Parent] = owed[n.Parent][1:], n.To
		}
		if n.Symbol.IsTerminal() {
			if reached[i] = n.From + 1; c.Tokens()[n.From] != n.Symbol.Token() {
				t.Fatalf("node %d is the wrong token in %v", i, tree)
			}
			continue
		}
		rule := c.Grammar().Rules()[n.Rule]
		if owed[i], reached[i] = rule.Body, n.From; rule.Head != n.Symbol {
			t.Fatalf("node %d has the wrong rule in %v", i, tree)
		}
	}
	for i, n := range tree.Nodes {
		if len(owed[i]) > 0 || reached[i] != n.To {
			t.Fatalf("node %d is incomplete in %v", i, tree)
		}
	}
}

func near(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance }

func countOf(t testing.TB, f *Forest) string {
	t.Helper()
	return must(f.Count(t.Context()))(t).String()
}

func bigInt(n int) *big.Int { return big.NewInt(int64(n)) }

// firstError returns the error among the first few things that seq yields.
func firstError[T any](seq iter.Seq2[T, error]) error {
	seen := 0
	for _, err := range seq {
		if seen++; err != nil || seen == 3 {
			return err
		}
	}
	return nil
}
