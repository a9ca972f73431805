package input_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
	"github.com/valiant/valiant/internal/corpus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func forestOf(t *testing.T, g *grammar.Grammar, opts input.Options, text string) (*input.Input, *forest.Forest) {
	t.Helper()
	in := must(input.NewTokenizer(g, opts).Split(text))
	filled := must(classic.Rows{}.Fill(t.Context(), in.Grammar, in.Tokens, chart.Options{Threads: 1}))
	return in, forest.New(filled, forest.Options{Costs: opts.Costs})
}

// best returns the first tree with the words as typed, or nil.
func best(t *testing.T, g *grammar.Grammar, opts input.Options, text string) *forest.Tree {
	t.Helper()
	in, f := forestOf(t, g, opts, text)
	for tree, err := range f.Trees(t.Context()) {
		must(tree, err).Words = in.Words()
		return tree
	}
	return nil
}

// resolutions returns every sequence of bases that a text with codes stands for.
func resolutions(text string) []string {
	meanings := map[rune]string{'N': "ACGU", 'R': "AG", 'Y': "CU", 'S': "CG", 'W': "AU", 'K': "GU", 'M': "AC", 'B': "CGU", 'D': "AGU", 'H': "ACU", 'V': "ACG"}
	all := []string{""}
	for _, r := range text {
		bases, isCode := meanings[r]
		if !isCode {
			bases = string(r)
		}
		var longer []string
		for _, start := range all {
			for _, base := range bases {
				longer = append(longer, start+string(base))
			}
		}
		all = longer
	}
	return all
}

func TestCodesGiveTheMeanProbabilityAndTheLowestCost(t *testing.T) {
	// The last rule has too many bases for variants.
	g := must(grammar.Parse(`S -> 'A' S 'U' [0.2] | 'G' S 'C' [0.15] | 'G' S 'U' [0.05] | S S [0.1] | 'A' [0.3] | 'C' [0.1] | 'G' 'A' 'A' 'A' 'C' 'A' 'A' 'A' [0.1]`))
	rng := rand.New(rand.NewPCG(5, 6))
	for round := range 60 {
		text := []byte([]string{"GAACU", "GAAACAAA"}[round%2])
		for range 3 {
			text[rng.IntN(len(text))] = "NRYSWKMBDHV"[rng.IntN(11)]
		}
		all := resolutions(string(text))
		mean, lowest := 0.0, math.Inf(1)
		for _, plain := range all {
			in, f := forestOf(t, g, input.Options{}, plain)
			if in.Grammar != g {
				t.Fatalf("%s has no code, but another grammar", plain)
			}
			mean += math.Exp(must(f.LogProb(t.Context()))) / float64(len(all))
			if tree := best(t, g, input.Options{Costs: true}, plain); tree != nil {
				lowest = min(lowest, tree.Cost)
			}
		}
		_, f := forestOf(t, g, input.Options{}, string(text))
		if got := math.Exp(must(f.LogProb(t.Context()))); math.Abs(got-mean) > 1e-9*mean {
			t.Errorf("%s has the probability %v, want %v", text, got, mean)
		}
		tree := best(t, g, input.Options{Costs: true}, string(text))
		if (tree == nil) != math.IsInf(lowest, 1) || tree != nil && math.Abs(tree.Cost-lowest) > 1e-9 {
			t.Errorf("%s has the tree %v, want the cost %v", text, tree, lowest)
		}
	}
}

func TestACodeGivesEachTreeOnce(t *testing.T) {
	for _, text := range []string{"S -> 'G' S 'C' | 'A' S 'U' | 'A' | 'C'", "S ::= 'G' S 'C' | 'A' S 'U' | [AC]"} {
		g := must(grammar.Parse(text))
		_, f := forestOf(t, g, input.Options{}, "nNY")
		if count, tree := must(f.Count(t.Context())), best(t, g, input.Options{}, "nNY"); count.String() != "1" || tree.String() != "(S n (S N) Y)" {
			t.Errorf("%s: %v trees, first %v", text, count, tree)
		}
	}
}

func TestCodesAddFewRulesToALongOne(t *testing.T) {
	g := must(grammar.Parse("S ->" + strings.Repeat(" 'A' 'C' 'G' 'U'", 50)))
	in, f := forestOf(t, g, input.Options{}, strings.Repeat("NYRK", 50))
	if rules := len(in.Grammar.Rules()); rules > 20 || !f.Chart().Accepted() {
		t.Errorf("%d rules; accepted: %v", rules, f.Chart().Accepted())
	}
}

func TestAStreamGetsTheWrittenGrammarIfItIsKnownToHaveNoCode(t *testing.T) {
	g := must(grammar.Parse("S -> 'A' 'C' 'G' 'U'"))
	long := ">x\n" + strings.Repeat("ACGU\n", 30_000)
	for i, c := range []struct {
		text    io.Reader
		written bool
	}{
		{strings.NewReader(long), true},
		{strings.NewReader(long + "N"), false},
		{io.MultiReader(strings.NewReader(long)), false},
		{io.MultiReader(strings.NewReader(">x\nACGU\n>y\nN")), true},
	} {
		s := input.NewTokenizer(g, input.Options{}).Scan(c.text, false)
		if !s.Next() || (s.Grammar() == g) != c.written {
			t.Errorf("stream %d has the grammar %v", i, s.Grammar())
		}
	}
}

func TestTagsDecide(t *testing.T) {
	const words = "S -> N^S V [1]\nN^S -> 'dog' [0.25] | 'bark' [0.25] | N^S 'and' N^S [0.5]\nV -> 'dog' [0.5] | 'bark' [0.5]"
	for _, c := range []struct{ grammar, text, want string }{
		{words, "bark/N 1/2/V", "(S (N^S bark) (V 1/2)) 0.5"},
		{words, "a/N and/CC b/N^S c/V", "(S (N^S (N^S a) and (N^S b)) (V c)) 0.125"},
		{words, "dog/V bark/N", "none"},
		{"S -> NP 'VB' '.' [1]\nNP -> 'PRP' [0.5] | 'DT' 'NN' [0.5]", "it/PRP runs/VB !/.", "(S (NP (PRP it)) (VB runs) (. !)) 0.5"},
		{"S -> NN COMMA\nNN -> 'NN'\nCOMMA -> ';'", "dog/NN ,/,", "(S (NN dog) (COMMA ,)) 1"},
	} {
		got := "none"
		if tree := best(t, must(grammar.Parse(c.grammar)), input.Options{Tagged: true}, c.text); tree != nil {
			got = fmt.Sprintf("%v %.6g", tree, math.Exp(tree.LogProb))
		}
		if got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
	in, _ := forestOf(t, must(grammar.Parse(words)), input.Options{Tagged: true}, "dog dog/XX")
	if got := in.Hint(0) + "; " + in.Hint(1); got != `it has no tag, as in dog/NN; the grammar has no tag "XX"` {
		t.Error(got)
	}
}

func TestTreebankTagsAndUnknownWords(t *testing.T) {
	g := must(grammar.Parse(string(corpus.Read(t, "corpus/treebank/parent.pcfg"))))
	if tree := best(t, g, input.Options{Tagged: true}, "The/DT zorp/NN the/VBZ ./."); tree.String() != "(ROOT (S^ROOT (NP^S (DT The) (NN zorp)) (VP^S (VBZ the)) (PERIOD .)))" {
		t.Error(tree)
	}
	got, want := best(t, g, input.Options{Unknown: "UNK"}, "The zorp is here ."), best(t, g, input.Options{}, "The UNK is here .")
	if got.LogProb != want.LogProb || got.String() != strings.Replace(want.String(), "UNK", "zorp", 1) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := input.NewTokenizer(g, input.Options{Unknown: "<unk>"}).Split("The"); err == nil || !strings.Contains(err.Error(), "no terminal") {
		t.Errorf("got %v", err)
	}
}

func TestAGrammarOfCharactersGetsThemAsTyped(t *testing.T) {
	g := must(grammar.Parse("line = 1*ALPHA [CRLF] / %x30"))
	for text, want := range map[string]string{"ab\r\n": "(line (line_rep1 (line_rep1 (ALPHA a)) (ALPHA b)) (line_opt1 (CRLF -U+000D- -U+000A-)))", "ab\n": "", "a b": ""} {
		if tree := best(t, g, input.Options{}, text); (tree == nil) != (want == "") || tree != nil && tree.String() != want {
			t.Errorf("%q: got %v, want %s", text, tree, want)
		}
	}
}

func TestFaultyRecordsAreRefused(t *testing.T) {
	tokenizer := input.NewTokenizer(must(grammar.Parse("S -> 'A' 'C' 'G' 'U'")), input.Options{})
	for text, want := range map[string]string{
		"@a\nAC\n":                      "line 1: the FASTQ record a ends before its + line",
		"@a\nAC\n+\nI":                  "one quality for each of its 2 bases",
		"@a\nAC\n+\nIII\n":              "one quality for each of its 2 bases",
		"@a\nAC\n+\nII\nAC":             "line 5: expected a record",
		"# STOCKHOLM 1.0\na AC\nb A":    "cut short",
		"# STOCKHOLM 1.0\nACGU\n//":     "line 2: expected a name and a sequence",
		"LOCUS       X 4 bp\nORIGIN\n1": "GenBank",
	} {
		s := tokenizer.Scan(strings.NewReader(text), false)
		for s.Next() {
			continue
		}
		if err := s.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestStockholmFilesHoldTheSequencesOfTheirFASTA(t *testing.T) {
	tokenizer := input.NewTokenizer(must(grammar.Parse("S -> 'A' 'C' 'G' 'U'")), input.Options{})
	read := func(names ...string) (records []string) {
		for _, name := range names {
			s := tokenizer.Scan(strings.NewReader(string(corpus.Read(t, "corpus/rna/structures/"+name))), false)
			for s.Next() {
				in := must(s.Input())
				records = append(records, fmt.Sprint(in.Name, in.Tokens, in.Unknown()))
			}
		}
		return records
	}
	got, want := read("testA_subset.sto", "testB_subset.sto", "rrna_subset.stk"), read("sequences.fa")
	if len(want) != 60 || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%d records differ from %d", len(got), len(want))
	}
}
