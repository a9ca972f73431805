package forest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/corpus"
)

func expectLog(t testing.TB, what string, got float64, text string, tolerance float64) {
	t.Helper()
	if want := must(strconv.ParseFloat(text, 64))(t); !near(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func referenceSequences(t testing.TB, g *grammar.Grammar) (inputs []*input.Input) {
	scanner := input.NewTokenizer(g, input.Options{}).Scan(strings.NewReader(string(corpus.Read(t, "corpus/rna/structures/sequences.fa"))), false)
	for scanner.Next() {
		inputs = append(inputs, must(scanner.Input())(t))
	}
	return inputs
}

func TestG6OnReferenceSequences(t *testing.T) {
	g, expected, checked := corpusGrammar(t, "rna/g6.pcfg"), map[string][]string{}, 0
	for _, row := range corpusTable(t, "rna/structures/expected.tsv") {
		expected[row[1]] = row[5:9]
	}
	for _, in := range referenceSequences(t, g) {
		if expected[in.Name][0] == "-" || testing.Short() && len(in.Tokens) > 110 {
			continue
		}
		p := must(Weighted{Grammar: g, Tokens: in.Tokens}.Posteriors(t.Context()))(t)
		pairs := 0.0
		for _, probability := range p.Pairs(0) {
			pairs += probability
		}
		_, accuracy, err := p.MostAccurate(t.Context(), 1)
		for i, got := range []float64{must(Best(t.Context(), g, in.Tokens, Options{}))(t).LogProb, p.LogProb(), pairs, must(accuracy, err)(t)} {
			expectLog(t, fmt.Sprintf("%s, value %d", in.Name, i), got, expected[in.Name][i], 2e-6)
		}
		checked++
	}
	if checked < 10 {
		t.Errorf("only %d records", checked)
	}
}

// eachTreebankSentence visits every so many rows of a set's expected values.
func eachTreebankSentence(t testing.TB, set, name string, every int, visit func(w Weighted, best, inside string)) {
	g := corpusGrammar(t, "treebank/"+name+".pcfg")
	lines := strings.Split(string(corpus.Read(t, "corpus/treebank/"+set+".unk.txt")), "\n")
	rows := slices.DeleteFunc(corpusTable(t, "treebank/"+set+".expected.tsv"), func(row []string) bool { return !strings.HasPrefix(row[0], name) })
	if len(rows) == 0 {
		t.Fatalf("no rows for %s", name)
	}
	for some := range slices.Chunk(rows, every) {
		line := lines[must(strconv.Atoi(some[0][1]))(t)-1]
		visit(Weighted{Grammar: g, Tokens: g.Tokens(strings.Fields(line)), Options: Options{Threads: 1}}, some[0][2], some[0][3])
	}
}

func TestTreebankValues(t *testing.T) {
	sets, every := []string{"dev", "test", "long"}, 1
	if testing.Short() {
		sets, every = sets[:1], 25
	}
	for _, set := range sets {
		for _, name := range []string{"plain", "parent"} {
			eachTreebankSentence(t, set, name, every, func(w Weighted, best, inside string) {
				expectLog(t, set+", best", must(Best(t.Context(), w.Grammar, w.Tokens, w.Options))(t).LogProb, best, 1e-7)
				expectLog(t, set+", inside", must(w.LogProb(t.Context()))(t), inside, 1e-7)
			})
		}
	}
}

// BenchmarkTreebank includes loading the grammar.
func BenchmarkTreebank(b *testing.B) {
	for _, set := range []string{"dev", "long"} {
		for _, name := range []string{"plain", "parent"} {
			for _, task := range []string{"best", "inside"} {
				b.Run(fmt.Sprintf("set=%s/grammar=%s/task=%s", set, name, task), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						eachTreebankSentence(b, set, name, 1, func(w Weighted, best, inside string) {
							if task == "best" {
								expectLog(b, task, must(Best(b.Context(), w.Grammar, w.Tokens, w.Options))(b).LogProb, best, 1e-7)
							} else {
								expectLog(b, task, must(w.LogProb(b.Context()))(b), inside, 1e-7)
							}
						})
					}
				})
			}
		}
	}
}

// referencePairs reads the nested pairs of each record of the Stockholm files.
func referencePairs(t testing.TB) map[string]map[Pair]bool {
	pairs := map[string]map[Pair]bool{}
	for file, brackets := range map[string][2]string{"testA_subset.sto": {"<([{", ">)]}"}, "testB_subset.sto": {"<([{", ">)]}"}, "rrna_subset.stk": {">", "<"}} {
		structures := map[string]string{}
		for line := range strings.Lines(string(corpus.Read(t, "corpus/rna/structures/"+file))) {
			if fields := strings.Fields(line); len(fields) == 4 && fields[0] == "#=GR" && fields[2] == "SS" {
				structures[fields[1]] += fields[3]
			}
		}
		for name, structure := range structures {
			pairs[name] = map[Pair]bool{}
			for _, pair := range pairsIn(structure, brackets[0], brackets[1]) {
				pairs[name][pair] = true
			}
		}
	}
	return pairs
}

// BenchmarkG6Accuracy folds the reference sequences, and reports the share of
// their pairs that is found, and the share of those found that is theirs.
func BenchmarkG6Accuracy(b *testing.B) {
	g, reference := corpusGrammar(b, "rna/g6.pcfg"), referencePairs(b)
	inputs := referenceSequences(b, g)
	for _, row := range corpusTable(b, "rna/structures/expected.tsv") {
		if got := strconv.Itoa(len(reference[row[1]])); got != row[4] {
			b.Fatalf("%s has %s reference pairs, want %s", row[1], got, row[4])
		}
	}
	for _, gamma := range []float64{0, 1, 2, 4, 8} {
		name := fmt.Sprint("decode=mea/gamma=", gamma)
		if gamma == 0 {
			name = "decode=best"
		}
		b.Run(name, func(b *testing.B) {
			var right, found, wanted float64
			for b.Loop() {
				for _, in := range inputs {
					var tree *Tree
					var err error
					if gamma == 0 {
						tree, err = Best(b.Context(), in.Grammar, in.Tokens, Options{})
					} else {
						tree, _, err = must(Weighted{Grammar: in.Grammar, Tokens: in.Tokens}.Posteriors(b.Context()))(b).MostAccurate(b.Context(), gamma)
					}
					for _, pair := range pairsOf(must(tree, err)(b)) {
						if found++; reference[in.Name][pair] {
							right++
						}
					}
					wanted += float64(len(reference[in.Name]))
				}
			}
			b.ReportMetric(100*right/wanted, "%sensitivity")
			b.ReportMetric(100*right/found, "%precision")
		})
	}
}
