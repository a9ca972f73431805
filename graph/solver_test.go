package graph

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// drawThresholds sends small queries down the paths of large ones.
func drawThresholds(t *testing.T, r *rand.Rand) {
	few, small, jobs, parallel, sweep, visits := fewColumns, smallGraph, batchJobs, parallelWords, sweepBytes, keptVisits
	t.Cleanup(func() {
		fewColumns, smallGraph, batchJobs, parallelWords, sweepBytes, keptVisits = few, small, jobs, parallel, sweep, visits
	})
	fewColumns, smallGraph, batchJobs = r.IntN(4), r.IntN(3)/2*1000, 1<<r.IntN(8)
	parallelWords, sweepBytes, keptVisits = 1<<r.IntN(10), 0, 1<<r.IntN(16)
}

func ruleSet(g *grammar.Grammar) string {
	var rules []string
	for _, rule := range g.Rules() {
		text := g.Name(rule.Head)
		for _, s := range rule.Body {
			text += fmt.Sprint(" ", g.Name(s), s.IsTerminal())
		}
		rules = append(rules, text)
	}
	slices.Sort(rules)
	return strings.Join(rules, "\n")
}

// An indexedQuery is a random query, and the same with its indices written out.
type indexedQuery struct {
	text           string
	indexed, plain *grammar.Grammar
	graph          *Graph
}

// drawIndexedQuery favours the shapes that the compiler treats apart.
func drawIndexedQuery(t *testing.T, r *rand.Rand, vertices int) indexedQuery {
	const indices = 3
	heads, terminals := []string{"S", "A", "B", "X_i", "Y_i"}, []string{"a", "b", "f_i", "g_i", "f_r_i"}
	pick := func(names []string) string { return names[r.IntN(len(names))] }
	symbol := func() string { return pick([][]string{heads, terminals}[r.IntN(2)]) }
	var rules []string
	for i := range len(heads) + 1 + r.IntN(10) {
		head := heads[i%len(heads)]
		bodies := [][]string{
			{}, {pick(terminals)}, {pick(terminals)}, {symbol()}, {symbol(), symbol()}, {symbol(), symbol(), symbol()},
			{head, head}, {head, symbol()}, {symbol(), head}, {pick(terminals), pick(heads), pick(terminals)},
		}
		if i < len(heads) && r.IntN(4) > 0 {
			bodies = bodies[:3] // so that most heads derive something
		} else if i >= len(heads) {
			bodies = bodies[3:]
		}
		rules = append(rules, head+" "+strings.Join(bodies[r.IntN(len(bodies))], " ")+"\n")
	}
	q := indexedQuery{text: strings.Join(rules, "") + "Count:\nS\n", graph: new(Graph)}
	var plain strings.Builder
	for k := range indices {
		plain.WriteString(strings.ReplaceAll(strings.Join(rules, ""), "_i", fmt.Sprint("_i_", k)))
	}
	read := func(text string) *grammar.Grammar {
		source, _, err := ReadGrammar(strings.NewReader(text), grammar.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return source.Grammar
	}
	q.indexed, q.plain = read(q.text), read(plain.String()+"Count:\nS\n")
	reach := 1 + r.IntN(vertices) // short edges make long paths
	for range 1 + r.IntN(3*vertices) {
		from, label := r.IntN(vertices), pick(terminals[:4])
		if isIndexed(label) {
			label += fmt.Sprint("_", r.IntN(indices))
		}
		q.graph.AddEdge(strconv.Itoa(from), label, strconv.Itoa((from+r.IntN(reach+1))%vertices))
	}
	if r.IntN(2) == 0 {
		q.graph.AddInverse()
	}
	return q
}

// simpleRows applies the rules as written to rows of bits until nothing changes.
func simpleRows(g *grammar.Grammar, graph *Graph) []*bitset.BitSet {
	n := uint(len(graph.vertices))
	rows := map[grammar.Symbol][]*bitset.BitSet{}
	of := func(s grammar.Symbol) []*bitset.BitSet {
		for uint(len(rows[s])) < n {
			rows[s] = append(rows[s], bitset.New(n))
		}
		return rows[s]
	}
	for _, e := range graph.edges {
		if token := g.Token(e.Label); token != grammar.Unknown {
			of(token.Symbol())[e.From].Set(uint(e.To))
		}
	}
	reached, next := bitset.New(n), bitset.New(n)
	for changed := true; changed; {
		changed = false
		for _, rule := range g.Rules() {
			for from, row := range of(rule.Head) {
				reached.ClearAll().Set(uint(from))
				for _, s := range rule.Body {
					right := of(s)
					next.ClearAll()
					for middle := range reached.EachSet() {
						next.InPlaceUnion(right[middle])
					}
					reached, next = next, reached
				}
				changed = changed || !row.IsSuperSet(reached)
				row.InPlaceUnion(reached)
			}
		}
	}
	return of(g.Start())
}

func TestIndexedQueriesEqualASimpleSolver(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 6))
	trials, witnessed := pathTrials(400), 0
	for trial := range trials {
		q := drawIndexedQuery(t, r, []int{4, 9, 20, 40, 100}[trial%5])
		drawThresholds(t, r)
		n := len(q.graph.vertices)
		opts := PathOptions{Witnesses: true, Threads: 1}
		for _, ends := range []*[]int{&opts.From, &opts.To} {
			for range r.IntN(3) / 2 * (1 + r.IntN(n)) {
				*ends = append(*ends, r.IntN(n))
			}
		}
		set := findPaths(t, q.indexed, q.graph, opts)
		opts.Threads = 3
		threaded := findPaths(t, q.indexed, q.graph, opts)
		var want [][2]int
		for from, row := range simpleRows(q.plain, q.graph) {
			for to := range row.EachSet() {
				if mayEndAt(opts.From, from) && mayEndAt(opts.To, int(to)) {
					want = append(want, [2]int{from, int(to)})
				}
			}
		}
		for _, set := range []*PathSet{set, threaded} {
			var got [][2]int
			for from, to := range set.All() {
				got = append(got, [2]int{from, to})
			}
			if !slices.Equal(got, want) || set.Count() != int64(len(want)) {
				t.Fatalf("trial %d: %d pairs, want %d, with %+v and\n%s", trial, len(got), len(want), opts, q.text)
			}
		}
		for range min(len(want), 4) {
			pair := want[r.IntN(len(want))]
			path, err := set.Witness(t.Context(), pair[0], pair[1])
			same, _ := threaded.Witness(t.Context(), pair[0], pair[1])
			if err != nil || !slices.Equal(path, same) {
				t.Fatalf("trial %d: the witnesses are %v and %v, with %v", trial, path, same, err)
			}
			checkWitness(t, q.plain, q.graph, pair, path)
			witnessed += min(len(path)/2, 1)
		}
	}
	if witnessed < trials/2 {
		t.Errorf("only %d witnesses had several edges", witnessed)
	}
}

func checkWitness(t *testing.T, g *grammar.Grammar, graph *Graph, pair [2]int, path []Edge) {
	at, words := pair[0], []string{}
	for _, e := range path {
		if e.From != at || !slices.Contains(graph.Edges(), e) {
			t.Fatalf("%v is no path in %v", path, graph.Edges())
		}
		at, words = e.To, append(words, e.Label)
	}
	if at != pair[1] || !derivesWords(t, g, words) {
		t.Fatalf("%v is no witness of %v for\n%v", path, pair, g)
	}
}

// Wherever the memory runs out or the context ends, the call says so.
func TestEveryLimitGivesTheAnswerOrAnError(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	refused := 0
	for range pathTrials(40) {
		q := drawIndexedQuery(t, r, 30)
		drawThresholds(t, r)
		want := findPaths(t, q.indexed, q.graph, PathOptions{}).Count()
		for limit := int64(64); limit < 1<<18; limit += limit/8 + r.Int64N(64) {
			ctx, cancel := context.WithCancel(t.Context())
			opts, reports := PathOptions{MaxMemory: limit, Witnesses: limit%2 == 0}, r.IntN(8)
			opts.Progress = func(int64) {
				if reports--; reports == 0 {
					cancel()
				}
			}
			set, err := Paths(ctx, q.indexed, q.graph, opts)
			if err == nil && set.Count() != want {
				t.Fatalf("%d pairs within %d bytes, want %d", set.Count(), limit, want)
			}
			if err == nil && opts.Witnesses {
				for from, to := range set.All() {
					_, err = set.Witness(ctx, from, to)
				}
			} else if err == nil {
				_, err = Intersect(ctx, q.indexed, q.graph, opts)
			}
			if _, ok := errors.AsType[*chart.LimitError](err); ok {
				refused++
			} else if err != nil && !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			cancel()
		}
	}
	if refused == 0 {
		t.Error("no limit was met")
	}
}

func TestLabelsMatchTheirSpellings(t *testing.T) {
	for _, c := range []struct {
		grammar, graph string
		inverse        bool
		want           string
	}{
		{"S -> 'f_i' 'g_i'", "0 f_7 1\n1 g_i_07 2\n1 g_8 3", false, "f_7 g_i_07"},
		{"S -> 'f_i' 'f_r_i'", "0 f_7 1\n2 f_8 3\n", true, "f_7 f_7_r;f_8 f_8_r"},
		{"S -> 'f_i' 'f_r_i'", "0 f_7 1\n1 f_r_7 2\n1 f_7_r 3\n1 f_r_8 4", false, "f_7 f_r_7;f_7 f_7_r"},
		{"S -> 'f_i' 'f_r_i'", "0 1 f_i 7", true, "f_i_7 f_r_i_7"},
		{"S -> 'f_i' 'f_r_i'", "0 f_i 1\n2 f_7 3", true, "f_i f_r_i"},
		{"S_i -> 'f_i' 'f_i'", "0 f_1 1\n1 f_1 2\n2 f_2 3\n3 f_2 4", false, "f_1 f_1;f_2 f_2"},
		{"S -> 'p' 'u:x#q_r'", "<a:a> <u:x/p> <a:b> .\n<a:c> <u:x#q> <a:b> .", true, "<u:x/p> <u:x#q>_r"},
		{"S -> 'b'", "0 <b> 1", false, ""},
	} {
		graph, err := Read(strings.NewReader(c.graph), ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if c.inverse {
			graph.AddInverse()
		}
		set := findPaths(t, pathGrammar(t, c.grammar), graph, PathOptions{Witnesses: true})
		var paths []string
		for from, to := range set.All() {
			path, err := set.Witness(t.Context(), from, to)
			if err != nil {
				t.Fatal(err)
			}
			paths = append(paths, path[0].Label+" "+path[1].Label)
		}
		if got := strings.Join(paths, ";"); got != c.want {
			t.Errorf("%s on %q: got %q, want %q", c.grammar, c.graph, got, c.want)
		}
	}
}

// However a repetition is written, it must not become a call.
func TestRepetitionsBecomeLoops(t *testing.T) {
	var graph Graph
	graph.AddEdge("0", "a", "1")
	graph.AddEdge("1", "b", "2")
	for _, text := range []string{
		"S -> S S | 'a'", "S -> S 'a' | 'b' S |", "S -> X |\nX -> S 'a' | S 'b'", "S -> S 'a' | X |\nX -> 'b' S",
		"S -> A B\nA -> A A | 'a'\nB -> A B | 'b'",
	} {
		g := pathGrammar(t, text)
		set := findPaths(t, g, &graph, PathOptions{Witnesses: true})
		if slices.ContainsFunc(set.answer.tracer.states, func(q state) bool { return len(q.calls) > 0 }) {
			t.Errorf("%q has a call", text)
		}
	}
}
