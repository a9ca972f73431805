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
