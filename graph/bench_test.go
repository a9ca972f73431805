package graph

import (
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"

	"github.com/valiant/valiant/boolmat"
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

// BenchmarkPathsDense is the transitive closure of a ring, which fills the
// relation: rows alone against the choice that hands dense products to Matrix.
func BenchmarkPathsDense(b *testing.B) {
	g := pathGrammar(b, "S -> S S | 'a'")
	for _, n := range []int{256, 1024, 4096} {
		var ring Graph
		for v := range n {
			ring.AddEdge(strconv.Itoa(v), "a", strconv.Itoa((v+1)%n))
		}
		for _, kernel := range []boolmat.Kernel{boolmat.Sparse, boolmat.Auto} {
			b.Run("n="+strconv.Itoa(n)+"/kernel="+kernel.String(), func(b *testing.B) {
				for b.Loop() {
					if got := findPaths(b, g, &ring, PathOptions{Kernel: kernel}).Count(); got != int64(n*n) {
						b.Fatalf("%d pairs, want %d", got, n*n)
					}
				}
			})
		}
	}
}
