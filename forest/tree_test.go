package forest

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

func awkwardTree(t *testing.T) *Tree {
	words := []string{"(", "f(x)", "New York", "\n", "a\u00a0b", "\x1f", "", `é\`}
	var b grammar.Builder
	start, empty := b.Nonterminal("noun (phrase)"), b.Nonterminal("E")
	body := []grammar.Symbol{empty}
	for _, word := range words {
		body = append(body, b.Terminal(word))
	}
	b.Add(start, body...)
	b.Add(empty)
	g := must(b.Build())(t)
	return firstTrees(t, New(chartOf(t, g, g.Tokens(words)), Options{}), 1)[0]
}

func TestBracketsEscape(t *testing.T) {
	const want = "(noun-SP--LRB-phrase-RRB- (E) -LRB- f-LRB-x-RRB- New-SP-York -U+000A- a-U+00A0-b -U+001F- -NONE- é\\ )"
	if got := awkwardTree(t).String(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestNLTKReadsBrackets(t *testing.T) {
	const python = "/usr/bin/python3"
	if testing.Short() {
		t.Skip("NLTK is slow to load")
	}
	command := exec.Command(python, "-c", `
import sys, nltk
text = sys.stdin.buffer.read().decode()
tree = nltk.Tree.fromstring(text)
escaping = r"(?:\\[()]|[^\s()])+"  # later releases let a backslash escape a bracket
assert tree == nltk.Tree.fromstring(text, node_pattern=escaping, leaf_pattern=escaping)
print(len(tree), len(tree.leaves()), tree[0].label(), len(tree[0]))`)
	command.Stdin = strings.NewReader(awkwardTree(t).String())
	got, err := command.CombinedOutput()
	if err != nil && os.Getenv("VALIANT_NO_SKIP") == "" && exec.Command(python, "-c", "import nltk").Run() != nil {
		t.Skip("python3-nltk is not installed")
	}
	if string(got) != "9 8 E 0\n" {
		t.Errorf("NLTK says %s (%v)", got, err)
	}
}

func TestWordsAndParentMarks(t *testing.T) {
	var b grammar.Builder
	s, np, tag, e := b.Nonterminal("S^ROOT"), b.Nonterminal("NP^S^ROOT"), b.Nonterminal("^"), b.Nonterminal("E^S")
	b.Add(s, np, e, b.Terminal("a^b"))
	b.Add(np, tag)
	b.Add(tag, e, b.Terminal("UNK"))
	b.Add(e)
	g := must(b.Build())(t)
	tree := firstTrees(t, New(chartOf(t, g, g.Tokens([]string{"UNK", "a^b"})), Options{}), 1)[0]
	check := func(brackets, penn string) {
		t.Helper()
		if tree.String() != brackets || tree.Penn() != penn {
			t.Errorf("got  %s and %s\nwant %s and %s", tree, tree.Penn(), brackets, penn)
		}
	}
	check("(S^ROOT (NP^S^ROOT (^ (E^S) UNK)) (E^S) a^b)", "(S^ROOT (NP^S^ROOT (^ UNK)) (a^b a^b))")
	tree.StripParents = true
	check("(S (NP (^ (E) UNK)) (E) a^b)", "(S (NP (^ UNK)) (a^b a^b))")
	tree.Words = []string{`:-\`, "(A^B)"}
	check(`(S (NP (^ (E) :-\ )) (E) -LRB-A^B-RRB-)`, "(S (NP (^ :--U+005C-)) (a^b -LRB-A^B-RRB-))")
	if got := firstTrees(t, forestOf(t, parse(t, "S -> A A; A ->"), ""), 1)[0].Penn(); got != "(S)" {
		t.Errorf("the empty input gives %s", got)
	}
}
