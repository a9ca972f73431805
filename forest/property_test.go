package forest

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/randgram"
)

// A sample is a random grammar and input.
type sample struct {
	*brute
	chart      *chart.Chart
	noProducts bool
}

// eachSample checks accepted inputs of up to five tokens. The grammars are
// weighted unless weight is nil. It fails if finite ambiguity or cycles were rare.
func eachSample(t *testing.T, weight func(*rand.Rand) float64, check func(t *testing.T, s sample)) {
	seeds, ambiguous, infinite := uint64(1500), 0, 0
	if testing.Short() {
		seeds = 300
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 5))
		g := randgram.Shape{Nonterminals: 1 + r.IntN(4), Terminals: 1 + r.IntN(2), Rules: 2 + r.IntN(7), Classes: 1}.Grammar(r)
		if weight != nil {
			g = withWeights(t, g, func() float64 { return weight(r) })
		}
		tokens := randgram.NewSampler(g, 5).Input(r, randgram.Sampled, r.IntN(6))
		s := sample{newBrute(g, tokens), chartOf(t, g, tokens), seed%2 == 0}
		if !s.chart.Accepted() {
			continue
		}
		if count, _ := s.count(); count == nil {
			infinite++
		} else if count.BitLen() > 1 {
			ambiguous++
		}
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { check(t, s) }) {
			t.Fatalf("tokens %v of\n%v", tokens, g)
		}
	}
	if least := int(seeds / 25); ambiguous < least || infinite < least {
		t.Errorf("only %d ambiguous and %d infinite samples", ambiguous, infinite)
	}
}

func withWeights(t testing.TB, g *grammar.Grammar, weight func() float64) *grammar.Grammar {
	var b grammar.Builder
	for _, name := range g.Nonterminals() {
		b.Nonterminal(name)
	}
	for _, text := range g.Terminals() {
		b.Terminal(text)
	}
	b.SetStart(g.Start())
	for _, rule := range g.Rules() {
		b.AddWeighted(weight(), rule.Head, rule.Body...)
	}
	return must(b.Build())(t)
}

func probability(r *rand.Rand) float64 { return 0.05 + 0.6*r.Float64() }

func TestCountMatchesBruteForce(t *testing.T) {
	eachSample(t, nil, func(t *testing.T, s sample) {
		f := New(s.chart, Options{})
		want, _ := s.count()
		got := must(f.Count(t.Context()))(t)
		if got.Infinite() != (want == nil) || must(f.Infinite(t.Context()))(t) != (want == nil) {
			t.Fatalf("%v trees, want %v", got, want)
		}
		if want == nil {
			return
		}
		byResidues, byBig := must(f.countByResidues(t.Context(), 200))(t), must(f.countByCircuit(t.Context(), 0))(t)
		if got.Int().Cmp(want) != 0 || byResidues.Cmp(want) != 0 || byBig.Cmp(want) != 0 {
			t.Errorf("%v trees, %v by residues and %v by a circuit, want %v", got, byResidues, byBig, want)
		}
	})
}

func texts(t *testing.T, trees []*Tree) map[string]bool {
	set := map[string]bool{}
	for _, tree := range trees {
		if set[tree.String()] {
			t.Fatalf("%v came twice", tree)
		}
		set[tree.String()] = true
	}
	return set
}

func costOf(tree *Tree, cost func(rule int) float64) (sum float64) {
	for _, n := range tree.Nodes {
		if n.Rule >= 0 {
			sum += cost(n.Rule)
		}
	}
	return sum
}

// checkRanked checks that trees are distinct, ordered from trees[ordered] on, and
// leave out none that is cheaper than the last.
func checkRanked(t *testing.T, s sample, trees []*Tree, limit, ordered int, cost func(rule int) float64) {
	got := texts(t, trees)
	if count, _ := s.count(); len(trees) < limit && (count == nil || count.Cmp(bigInt(len(trees))) != 0) {
		t.Fatalf("%d trees, want %v", len(trees), count)
	}
	for i := ordered + 1; i < len(trees); i++ {
		if costOf(trees[i], cost) < costOf(trees[i-1], cost)-1e-9 {
			t.Fatalf("tree %d is better than the one before", i)
		}
	}
	for text := range s.treesWithin(costOf(trees[len(trees)-1], cost)-1e-9, cost) {
		if !got[text] {
			t.Fatalf("%s is missing", text)
		}
	}
}

func TestUnweightedTreesMatchBruteForce(t *testing.T) {
	eachSample(t, nil, func(t *testing.T, s sample) {
		f := New(s.chart, Options{})
		count, _ := s.count()
		if count == nil {
			checkRanked(t, s, firstTrees(t, f, 30), 30, 1, func(int) float64 { return 1 })
			return
		}
		// Trees that are valid and distinct, and as many as there are, are all.
		if got := len(texts(t, firstTrees(t, f, 500))); got != int(min(count.Int64(), 500)) {
			t.Errorf("%d trees, want %v", got, count)
		}
	})
}

func TestBestTreesMatchBruteForce(t *testing.T) {
	eachSample(t, probability, func(t *testing.T, s sample) {
		surprisal := func(rule int) float64 { return -math.Log(s.weight(rule)) }
		trees := firstTrees(t, New(s.chart, Options{NoProducts: s.noProducts}), 30)
		checkRanked(t, s, trees, 30, 0, surprisal)
		for _, tree := range trees {
			if want := -costOf(tree, surprisal); !near(tree.LogProb, want, 1e-9) {
				t.Fatalf("%v has %v, want %v", tree, tree.LogProb, want)
			}
		}
	})
}

// Costs in half units give ties, free cycles and cycles that gain.
func TestCostsOfAnySignMatchBruteForce(t *testing.T) {
	refused := 0
	eachSample(t, func(r *rand.Rand) float64 { return float64(r.IntN(7)-2) / 2 }, func(t *testing.T, s sample) {
		f := New(s.chart, Options{Costs: true, NoProducts: s.noProducts})
		lowest := s.lowest(100, s.weight)
		if !maps.Equal(lowest, s.lowest(200, s.weight)) {
			refused++
			if weightError := (*WeightError)(nil); !errors.As(firstError(f.Trees(t.Context())), &weightError) {
				t.Error("a cycle that gains was not refused")
			}
			return
		}
		trees := firstTrees(t, f, 20)
		texts(t, trees)
		if want := lowest[s.root()]; trees[0].Cost != want {
			t.Fatalf("the lowest cost is %v, want %v", trees[0].Cost, want)
		}
		for i, tree := range trees {
			if tree.Cost != costOf(tree, s.weight) || i > 0 && tree.Cost < trees[i-1].Cost {
				t.Fatalf("tree %d, %v, has the cost %v", i, tree, tree.Cost)
			}
		}
		if count, _ := s.count(); count != nil {
			checkRanked(t, s, trees, 20, 0, s.weight)
		} else if len(trees) < 20 {
			t.Errorf("only %d of infinitely many trees", len(trees))
		}
	})
	if refused == 0 {
		t.Error("no sample had a cycle that gains")
	}
}

func TestTotalMatchesBruteForce(t *testing.T) {
	diverged := 0
	eachSample(t, func(r *rand.Rand) float64 { return max(0, r.Float64()*0.8-0.05) }, func(t *testing.T, s sample) {
		got := must(New(s.chart, Options{NoProducts: s.noProducts}).LogProb(t.Context()))(t)
		sooner, later := s.total(150), s.total(300)
		switch {
		case math.IsInf(got, 1):
			if diverged++; later < 1.9*sooner || later == 0 {
				t.Errorf("diverges, but partial sums are %v and %v", sooner, later)
			}
		case got < math.Log(later)-1e-9:
			t.Errorf("%v is below the partial sum %v", got, math.Log(later))
		case !near(got, math.Log(later), 1e-9) && !near(got, math.Log(s.total(20000)), 1e-7):
			t.Errorf("%v, want %v", got, math.Log(s.total(20000)))
		}
	})
	if diverged == 0 {
		t.Error("no sample diverged")
	}
}

func TestWaysMatchBruteForce(t *testing.T) {
	eachSample(t, nil, func(t *testing.T, s sample) {
		f := New(s.chart, Options{})
		for symbol := range grammar.Symbol(len(s.g.Nonterminals())) {
			for to := range len(s.tokens) + 1 {
				for from := range to + 1 {
					item := chart.Item{Symbol: symbol, From: from, To: to}
					var got, want []string
					for way, err := range f.Ways(t.Context(), item) {
						got = append(got, fmt.Sprint(must(way, err)(t)))
					}
					for _, w := range s.ways[item] {
						want = append(want, fmt.Sprint(w.Way))
					}
					slices.Sort(got)
					if slices.Sort(want); !slices.Equal(got, want) {
						t.Fatalf("%v has the ways %v, want %v", item, got, want)
					}
				}
			}
		}
	})
}

func TestForestGrammarMatchesBruteForce(t *testing.T) {
	spans := regexp.MustCompile(`_\d+_\d+`)
	eachSample(t, probability, func(t *testing.T, s sample) {
		f := New(s.chart, Options{})
		g := must(grammar.Parse(must(f.Grammar(t.Context()))(t).String()))(t)
		var words []string
		for _, token := range s.tokens {
			words = append(words, s.g.Name(token.Symbol()))
		}
		again := New(chartOf(t, g, g.Tokens(words)), Options{})
		want, used := s.count()
		if got := must(again.Count(t.Context()))(t); got.Infinite() != (want == nil) || want != nil && got.Int().Cmp(want) != 0 {
			t.Fatalf("%v trees, want %v, in\n%v", got, want, g)
		}
		if a, b := must(f.LogProb(t.Context()))(t), must(again.LogProb(t.Context()))(t); !near(a, b, 1e-7) {
			t.Errorf("the total is %v, want %v", b, a)
		}
		items := slices.DeleteFunc(slices.Clone(g.Nonterminals()), func(name string) bool { return !spans.MatchString(name) })
		if len(items) != len(used) {
			t.Errorf("the items are %v, want %v", items, used)
		}
		for item := range used {
			if name := fmt.Sprintf("%s_%d_%d", s.g.Name(item.Symbol), item.From, item.To); !slices.Contains(items, name) {
				t.Errorf("%s is missing", name)
			}
		}
		checkOnlySentence(t, g, words)
	})
}

// checkOnlySentence tries every string of g's terminals up to one token longer.
func checkOnlySentence(t *testing.T, g *grammar.Grammar, sentence []string) {
	for queue := [][]string{nil}; len(queue) > 0 && len(queue[0]) <= len(sentence)+1; queue = queue[1:] {
		if words := queue[0]; chartOf(t, g, g.Tokens(words)).Accepted() != slices.Equal(words, sentence) {
			t.Fatalf("the wrong verdict on %v by\n%v", words, g)
		}
		for _, terminal := range g.Terminals() {
			queue = append(queue, append(slices.Clone(queue[0]), terminal))
		}
	}
}

// Inputs that span several words of posts, against the brute's plain recurrences.
func TestLongInputsMatchBruteForce(t *testing.T) {
	checked := 0
	for seed := uint64(0); checked < 6 && (checked < 2 || !testing.Short()); seed++ {
		r := rand.New(rand.NewPCG(seed, 6))
		g := randgram.Shape{Nonterminals: 3, Terminals: 3, Rules: 5, Classes: 1 + r.IntN(2)}.Grammar(r)
		g = withWeights(t, g, func() float64 { return 0.3 * probability(r) })
		tokens := randgram.NewSampler(g, 140).Input(r, randgram.Sampled, []int{63, 64, 65, 127, 128, 130}[checked%6])
		c := chartOf(t, g, tokens)
		if !c.Accepted() || c.Items() > 2500 {
			continue
		}
		f, b := New(c, Options{}), newBrute(g, tokens)
		want, _ := b.count()
		if want != nil && want.BitLen() < 8 {
			continue
		}
		checked++
		if got := must(f.Count(t.Context()))(t); got.Infinite() != (want == nil) || want != nil && got.Int().Cmp(want) != 0 {
			t.Errorf("seed %d: %v trees, want %v", seed, got, want)
		}
		if got, want := must(f.LogProb(t.Context()))(t), math.Log(b.total(1000)); !near(got, want, 1e-7) {
			t.Errorf("seed %d: the total is %v, want %v", seed, got, want)
		}
		best := -b.lowest(1000, func(rule int) float64 { return -math.Log(b.weight(rule)) })[b.root()]
		if got := firstTrees(t, f, 3)[0].LogProb; !near(got, best, 1e-7) {
			t.Errorf("seed %d: the best is %v, want %v", seed, got, best)
		}
	}
}
