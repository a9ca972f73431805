package graph

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
	"github.com/valiant/valiant/internal/randgram"
)

// A pathQuery is a row of the published table.
type pathQuery struct {
	name  string
	g     *grammar.Grammar
	graph *Graph
	pairs int64
}

func publishedPathQueries(t testing.TB) []pathQuery {
	var queries []pathQuery
	_, table, _ := strings.Cut(string(corpus.Read(t, "corpus/graphs/expected.tsv")), "\n")
	for line := range strings.Lines(table) {
		fields := strings.Fields(line)
		g, grammarErr := grammar.Parse(string(corpus.Read(t, "corpus/graphs/"+fields[1])))
		graph, graphErr := Read(bytes.NewReader(corpus.Read(t, "corpus/graphs/"+fields[0])), ReadOptions{})
		pairs, countErr := strconv.ParseInt(fields[2], 10, 64)
		if err := errors.Join(grammarErr, graphErr, countErr); err != nil {
			t.Fatal(err)
		}
		name := "graph=" + strings.TrimSuffix(fields[0], ".txt") + "/query=" + strings.TrimSuffix(fields[1], ".cfg")
		queries = append(queries, pathQuery{name, g, graph, pairs})
	}
	if len(queries) != 25 {
		t.Fatalf("the table has %d rows, want 25", len(queries))
	}
	return queries
}

func findPaths(t testing.TB, g *grammar.Grammar, graph *Graph, opts PathOptions) *PathSet {
	t.Helper()
	set, err := Paths(t.Context(), g, graph, opts)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func pathGrammar(t testing.TB, text string) *grammar.Grammar {
	t.Helper()
	g, err := grammar.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestPathsPublishedCounts(t *testing.T) {
	for _, q := range publishedPathQueries(t) {
		if got := findPaths(t, q.g, q.graph, PathOptions{}).Count(); got != q.pairs {
			t.Errorf("%s: %d pairs, want %d", q.name, got, q.pairs)
		}
	}
}

func pathTrials(n int) int {
	if testing.Short() {
		return n / 8
	}
	return n
}

func TestPathsOnALineEqualTheChart(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 1))
	for trial := range pathTrials(120) {
		g := randgram.Grammar(r)
		tokens := randgram.Input(r, g, []int{0, 1, 9, 20, 33, 65}[trial%6])
		filled, err := classic.Rows{}.Fill(t.Context(), g, tokens, chart.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var line Graph
		line.AddVertex("0")
		for i, token := range tokens {
			label := "no terminal"
			if token != grammar.Unknown {
				label = g.Terminals()[token]
			}
			line.AddEdge(strconv.Itoa(i), label, strconv.Itoa(i+1))
		}
		for s, name := range g.Nonterminals() {
			started, _ := g.WithStart(name)
			set := findPaths(t, started, &line, PathOptions{})
			for i := range len(tokens) + 1 {
				for j := range len(tokens) + 1 {
					want := i == j && g.Nullable(grammar.Symbol(s)) || i < j && filled.Has(grammar.Symbol(s), i, j)
					if set.Has(i, j) != want {
						t.Fatalf("%s from %d to %d should be %v on %v with\n%v", name, i, j, want, tokens, g)
					}
				}
			}
		}
	}
}

// naivePaths applies the rules as written until nothing changes.
func naivePaths(g *grammar.Grammar, graph *Graph) map[[2]int]bool {
	joined := map[grammar.Symbol]map[[2]int]bool{}
	changed := true
	add := func(s grammar.Symbol, pair [2]int) {
		if joined[s] == nil {
			joined[s] = map[[2]int]bool{}
		}
		changed = changed || !joined[s][pair]
		joined[s][pair] = true
	}
	for _, e := range graph.Edges() {
		if token := g.Token(e.Label); token != grammar.Unknown {
			add(token.Symbol(), [2]int{e.From, e.To})
		}
	}
	for changed {
		changed = false
		for _, rule := range g.Rules() {
			for from := range graph.Vertices() {
				reached := map[int]bool{from: true}
				for _, s := range rule.Body {
					next := map[int]bool{}
					for pair := range joined[s] {
						if reached[pair[0]] {
							next[pair[1]] = true
						}
					}
					reached = next
				}
				for to := range reached {
					add(rule.Head, [2]int{from, to})
				}
			}
		}
	}
	return joined[g.Start()]
}

// drawPathQuery draws a graph with cycles, loops, repeats and foreign labels,
// and now and then some ends for its paths.
func drawPathQuery(r *rand.Rand, g *grammar.Grammar, vertices int) (*Graph, PathOptions) {
	var graph Graph
	names := []string{"0", "1", "v3", "a b", "1_1", "1_", "é", "7", "8", "9"}[:1+r.IntN(vertices)]
	for _, name := range names {
		graph.AddVertex(name)
	}
	labels := append(slices.Clone(g.Terminals()), "no terminal")
	for range r.IntN(4 * len(names)) {
		graph.AddEdge(names[r.IntN(len(names))], labels[r.IntN(len(labels))], names[r.IntN(len(names))])
	}
	var opts PathOptions
	for _, ends := range []*[]int{&opts.From, &opts.To} {
		for range r.IntN(2) * (1 + r.IntN(3)) {
			*ends = append(*ends, r.IntN(len(names)))
		}
	}
	return &graph, opts
}

func mayEndAt(ends []int, v int) bool { return len(ends) == 0 || slices.Contains(ends, v) }

func derivesWords(t *testing.T, g *grammar.Grammar, words []string) bool {
	filled, err := classic.General{}.Fill(t.Context(), g, g.Tokens(words), chart.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return filled.Accepted()
}

func TestPathsEqualANaiveFixedPoint(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 2))
	trials, witnessed := pathTrials(1200), 0
	for trial := range trials {
		g := randgram.Grammar(r)
		graph, opts := drawPathQuery(r, g, 10)
		opts.Witnesses, opts.Threads = true, 1+trial%3
		drawThresholds(t, r)
		want := slices.DeleteFunc(slices.Collect(maps.Keys(naivePaths(g, graph))), func(pair [2]int) bool {
			return !mayEndAt(opts.From, pair[0]) || !mayEndAt(opts.To, pair[1])
		})
		slices.SortFunc(want, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
		set := findPaths(t, g, graph, opts)
		var got [][2]int
		for from, to := range set.All() {
			got = append(got, [2]int{from, to})
			path, err := set.Witness(t.Context(), from, to)
			if err != nil {
				t.Fatal(err)
			}
			checkWitness(t, g, graph, [2]int{from, to}, path)
			witnessed += min(len(path)/2, 1)
		}
		if !slices.Equal(got, want) || set.Count() != int64(len(want)) {
			t.Fatalf("got %d pairs %v, want %v in %v with %+v and\n%v", set.Count(), got, want, graph.Edges(), opts, g)
		}
	}
	if witnessed < trials {
		t.Errorf("only %d witnesses had several edges", witnessed)
	}
}

func graphSpells(graph *Graph, opts PathOptions, words []string) bool {
	at := make([]bool, len(graph.Vertices()))
	for v := range at {
		at[v] = mayEndAt(opts.From, v)
	}
	for _, word := range words {
		next := make([]bool, len(at))
		for _, e := range graph.Edges() {
			next[e.To] = next[e.To] || at[e.From] && e.Label == word
		}
		at = next
	}
	for v := range at {
		if at[v] && mayEndAt(opts.To, v) {
			return true
		}
	}
	return false
}

func TestIntersectReadsBackWithTheCommonSentences(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 3))
	trials, common := pathTrials(400), 0
	for range trials {
		g := randgram.Grammar(r)
		graph, opts := drawPathQuery(r, g, 6)
		drawThresholds(t, r)
		both, err := Intersect(t.Context(), g, graph, opts)
		if err != nil {
			t.Fatal(err)
		}
		both = pathGrammar(t, both.String())
		for queue := [][]string{{}}; len(queue) > 0 && len(queue) < 40 && len(queue[0]) < 6; queue = queue[1:] {
			words := queue[0]
			want := graphSpells(graph, opts, words) && derivesWords(t, g, words)
			if derivesWords(t, both, words) != want {
				t.Fatalf("%q should be %v in\n%v\nfrom %v with %+v and\n%v", words, want, both, graph.Edges(), opts, g)
			}
			if want {
				common++
			}
			for _, terminal := range g.Terminals() {
				queue = append(queue, append(slices.Clone(words), terminal))
			}
		}
	}
	if common < trials {
		t.Errorf("only %d sentences were in both", common)
	}
}

func TestPathsRefuse(t *testing.T) {
	g := pathGrammar(t, "S -> S S | 'a'")
	var ring Graph
	for v := range 4000 {
		ring.AddEdge(strconv.Itoa(v), "a", strconv.Itoa((v+1)%4000))
	}
	var limit *chart.LimitError
	if _, err := Paths(t.Context(), g, &ring, PathOptions{MaxMemory: 256 << 10}); !errors.As(err, &limit) {
		t.Errorf("got %v, want the memory limit", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Paths(ctx, g, &ring, PathOptions{Progress: func(int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	for _, opts := range []PathOptions{{To: []int{4000}}, {From: []int{-1}}, {Threads: -1}, {Kernel: boolmat.Kernel(99)}} {
		if _, err := Paths(t.Context(), g, &ring, opts); err == nil {
			t.Errorf("%+v was taken", opts)
		}
	}
}

func TestWitnessOfExponentialLengthMeetsTheLimit(t *testing.T) {
	var text strings.Builder
	for i := range 60 {
		fmt.Fprintf(&text, "A%d -> A%d A%[2]d\n", i, i+1)
	}
	var loop Graph
	loop.AddEdge("v", "a", "v")
	set := findPaths(t, pathGrammar(t, text.String()+"A60 -> 'a'"), &loop, PathOptions{Witnesses: true, MaxMemory: 1 << 20})
	var limit *chart.LimitError
	if _, err := set.Witness(t.Context(), 0, 0); !errors.As(err, &limit) {
		t.Errorf("got %v, want the memory limit", err)
	}
}
