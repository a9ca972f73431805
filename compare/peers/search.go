package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/compare/peers/internal/graphblas"
	"github.com/valiant/valiant/compare/peers/internal/race"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

const (
	longestMatch  = 250
	manyBases     = 1_000_000
	manyVertices  = 100_000
	verticesATree = 100
)

func (l *lab) searchEvents() []event {
	return []event{
		{fmt.Sprint("Find/corpus=bio/length=", longestMatch), l.find},
		{fmt.Sprint("Paths/graph=forest", manyVertices, "/query=query1"), l.sparseGraph},
	}
}

// find searches random bases, and the first tenth of them.
func (l *lab) find(ctx context.Context) (r race.Race, err error) {
	path := l.data("corpus/rna/bio.cfg")
	g, err := readGrammar(path)
	if err != nil {
		return r, err
	}
	random, bases := rand.New(rand.NewPCG(seed, 0)), make([]string, manyBases)
	for i := range bases {
		bases[i] = []string{"A", "C", "G", "U"}[random.IntN(4)]
	}
	for _, n := range []int{manyBases, manyBases / 10} {
		want, err := countMatches(ctx, g, g.Tokens(bases[:n]))
		if err != nil {
			return r, err
		}
		name := fmt.Sprint(n, "-bases")
		input, err := l.write(name, ">random\n"+strings.Join(bases[:n], "")+"\n")
		if err != nil {
			return r, err
		}
		r.Rivals = append(r.Rivals, l.valiant(name, 1, count(want), "find", path, "-i", input, "--max-length", fmt.Sprint(longestMatch), "--count"))
	}
	r.Targets = []race.Target{race.Speed(r.Rivals[:1], r.Rivals[1:], withinAFifth/10), race.Memory(r.Rivals[0], 256<<20)}
	return r, nil
}

// countMatches counts the short matches in the charts of overlapping windows.
func countMatches(ctx context.Context, g *grammar.Grammar, tokens []grammar.Token) (matches int64, err error) {
	const starts = 2 * longestMatch
	for first := 0; first < len(tokens); first += starts {
		c, err := classic.Rows{}.Fill(ctx, g, tokens[first:min(first+starts+longestMatch, len(tokens))], chart.Options{})
		if err != nil {
			return 0, err
		}
		for from := range starts {
			for to := range c.Ends(g.Start(), from) {
				if to-from <= longestMatch {
					matches++
				}
			}
		}
	}
	return matches, nil
}

// sparseGraph asks for the vertices of one generation in a forest of random
// trees, whose vertices are numbered at random.
func (l *lab) sparseGraph(context.Context) (race.Race, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var edges strings.Builder
	var pairs int64
	for tree := range slices.Chunk(random.Perm(manyVertices), verticesATree) {
		depth, generation := make([]int, len(tree)), make([]int64, len(tree))
		for child := 1; child < len(tree); child++ {
			parent := random.IntN(child)
			fmt.Fprintf(&edges, "%d SCOR %d\n%[2]d SCO %[1]d\n", tree[child], tree[parent])
			depth[child] = depth[parent] + 1
			generation[depth[child]]++
		}
		for _, size := range generation {
			pairs += size * size
		}
	}
	graphPath, err := l.write("graph", edges.String())
	if err != nil {
		return race.Race{}, err
	}
	grammar := l.data("corpus/graphs/query1.cfg")
	r, err := query(grammar, graphPath, pairs, 0)
	whole := l.valiant("valiant-process", 1, count(pairs), "paths", grammar, graphPath, "--count")
	r.Rivals, r.Targets = append(r.Rivals, whole), append(r.Targets, race.Memory(whole, 1<<30))
	return r, err
}

// queryEvents are the path queries whose answers are published.
func (l *lab) queryEvents() (events []event, err error) {
	rows, err := readTable(l.data("corpus/graphs/expected.tsv"), 3)
	for _, row := range rows {
		name := fmt.Sprintf("Paths/graph=%s/query=%s", strings.TrimSuffix(row[0], ".txt"), strings.TrimSuffix(row[1], ".cfg"))
		events = append(events, event{name, func(context.Context) (race.Race, error) {
			pairs, err := strconv.ParseInt(row[2], 10, 64)
			if err != nil {
				return race.Race{}, err
			}
			return query(l.data("corpus/graphs/"+row[1]), l.data("corpus/graphs/"+row[0]), pairs, 1)
		}})
	}
	if err != nil {
		return nil, err
	}
	analyses, err := l.analysisEvents()
	return append(events, analyses...), err
}

// bitmapsUpTo is the most vertices for which GraphBLAS also tries bitmaps.
const bitmapsUpTo = 10_000

// query times both sides from a list of edges to the count of pairs.
func query(grammarPath, graphPath string, want int64, target float64) (race.Race, error) {
	g, err := readGrammar(grammarPath)
	if err != nil {
		return race.Race{}, err
	}
	text, err := os.ReadFile(graphPath)
	if err != nil {
		return race.Race{}, err
	}
	in, err := graph.Read(strings.NewReader(string(text)), graph.ReadOptions{Name: graphPath})
	if err != nil {
		return race.Race{}, err
	}
	by := func(name string, countPairs func(context.Context) (int64, error)) *race.Rival {
		var got int64
		return call(name, func(ctx context.Context) (err error) { got, err = countPairs(ctx); return err },
			func() error { return same("the number of pairs", got, want) })
	}
	ours := race.Team{by("valiant", func(ctx context.Context) (int64, error) {
		paths, err := graph.Paths(ctx, g, in, graph.PathOptions{Threads: 1})
		if err != nil {
			return 0, err
		}
		return paths.Count(), nil
	})}
	peer := func(name string, bitmap bool) *race.Rival {
		return by(name, func(ctx context.Context) (int64, error) { return graphblas.CountPaths(ctx, g, in, bitmap) })
	}
	theirs := []*race.Rival{peer("graphblas-default", false)}
	if len(in.Vertices()) <= bitmapsUpTo {
		theirs = append(theirs, peer("graphblas-bitmap", true))
	}
	return race.Race{Rivals: slices.Concat(ours, theirs), Targets: []race.Target{race.Speed(ours, race.NewTeam(theirs...), target)}}, nil
}
