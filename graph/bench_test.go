package graph

import (
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"
)

func BenchmarkPaths(b *testing.B) {
	for _, q := range publishedPathQueries(b) {
		b.Run(q.name, func(b *testing.B) {
			for b.Loop() {
				if got := findPaths(b, q.g, q.graph, PathOptions{}).Count(); got != q.pairs {
					b.Fatalf("%d pairs, want %d", got, q.pairs)
				}
			}
		})
	}
}

// BenchmarkPathsSparse asks for the same generation in a random forest of
// 100,000 vertices in 100 trees, under a limit of 512 MiB. Two vertices are a
// pair if they lie equally deep in one tree, below its root. The metric sys-MiB
// is all that the process has taken from the system, so run it alone.
func BenchmarkPathsSparse(b *testing.B) {
	const vertices, trees = 100_000, 100
	r := rand.New(rand.NewPCG(7, 4))
	var graph Graph
	for v := range vertices {
		graph.AddVertex(strconv.Itoa(v))
	}
	names, depth, generation := r.Perm(vertices), make([]int, vertices), map[[2]int]int64{}
	for v := trees; v < vertices; v++ {
		parent := r.IntN(v/trees)*trees + v%trees
		depth[v] = depth[parent] + 1
		generation[[2]int{v % trees, depth[v]}]++
		graph.AddEdge(strconv.Itoa(names[v]), "up", strconv.Itoa(names[parent]))
		graph.AddEdge(strconv.Itoa(names[parent]), "down", strconv.Itoa(names[v]))
	}
	var want int64
	for _, size := range generation {
		want += size * size
	}
	g := pathGrammar(b, "S -> 'up' S 'down' | 'up' 'down'")
	for b.Loop() {
		if got := findPaths(b, g, &graph, PathOptions{MaxMemory: 512 << 20}).Count(); got != want {
			b.Fatalf("%d pairs, want %d", got, want)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "sys-MiB")
	b.ReportMetric(float64(want), "pairs")
}

// BenchmarkPathsDense has relations that fill up: the transitive closure of a
// ring, and the paths of odd length on a line, which need products.
func BenchmarkPathsDense(b *testing.B) {
	for _, n := range []int{256, 1024, 4096} {
		for _, c := range []struct {
			name, grammar string
			wrap, pairs   int
		}{{"ring", "S -> S S | 'a'", n, n * n}, {"line", "S -> S S S | 'a'", n + 1, n / 2 * (n/2 + 1)}} {
			var graph Graph
			for v := range n {
				graph.AddEdge(strconv.Itoa(v), "a", strconv.Itoa((v+1)%c.wrap))
			}
			g := pathGrammar(b, c.grammar)
			b.Run("graph="+c.name+"/n="+strconv.Itoa(n), func(b *testing.B) {
				for b.Loop() {
					if got := findPaths(b, g, &graph, PathOptions{}).Count(); got != int64(c.pairs) {
						b.Fatalf("%d pairs, want %d", got, c.pairs)
					}
				}
			})
		}
	}
}

// BenchmarkAnalysis answers each published query of program analysis within 2 GiB,
// from the bytes of its files. The flag -cpu sets the threads.
func BenchmarkAnalysis(b *testing.B) {
	for _, q := range analysisQueries(b) {
		b.Run(q.name(), func(b *testing.B) {
			for b.Loop() {
				g, graph := q.read(b)
				if got := findPaths(b, g, graph, PathOptions{MaxMemory: 2 << 30}).Count(); got != q.pairs {
					b.Fatalf("%d pairs, want %d", got, q.pairs)
				}
			}
		})
	}
}

// BenchmarkFrom sets a query from one vertex of povray beside the whole query,
// without the reading. The vertices are spread evenly, and each has its row checked.
func BenchmarkFrom(b *testing.B) {
	g, graph := analysisQuery{graph: "alias/povray.g.gz", grammar: "alias/aa.cnf"}.read(b)
	whole := findPaths(b, g, graph, PathOptions{})
	b.Run("from=all", func(b *testing.B) {
		for b.Loop() {
			if got := findPaths(b, g, graph, PathOptions{}).Count(); got != 27219043 {
				b.Fatalf("%d pairs", got)
			}
		}
	})
	n := len(graph.Vertices())
	for from := 0; from < n; from += n/8 + 1 {
		var want int64
		for to := range n {
			if whole.Has(from, to) {
				want++
			}
		}
		b.Run("from="+graph.Vertices()[from], func(b *testing.B) {
			for b.Loop() {
				if got := findPaths(b, g, graph, PathOptions{From: []int{from}}).Count(); got != want {
					b.Fatalf("%d pairs, want %d", got, want)
				}
			}
			b.ReportMetric(float64(want), "pairs")
		})
	}
}
