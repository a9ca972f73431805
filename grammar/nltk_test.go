package grammar_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

// nltkReader answers each text with its start symbol and rules, or with null.
const nltkReader = `
import json, sys
from nltk.grammar import read_grammar, standard_nonterm_parser
def read(text):
    try:
        start, rules = read_grammar(text, standard_nonterm_parser, probabilistic=True)
    except ValueError:
        return None
    name = lambda s: "'" + s if isinstance(s, str) else s.symbol()
    return {"Start": name(start), "Rules": [{"Weight": r.prob(), "Symbols": [name(s) for s in (r.lhs(),) + r.rhs()]} for r in rules]}
json.dump([read(text) for text in json.load(sys.stdin)], sys.stdout)
`

type nltkGrammar struct {
	Start string
	Rules []struct {
		Weight  float64
		Symbols []string // the head first; a terminal has ' before it
	}
}

func askNLTK(t *testing.T, texts []string) []*nltkGrammar {
	t.Helper()
	question, err := json.Marshal(texts)
	if err != nil {
		t.Fatal(err)
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		cmd := exec.CommandContext(t.Context(), python, "-c", nltkReader)
		cmd.Stdin = bytes.NewReader(question)
		var answer []byte
		if answer, err = cmd.Output(); err == nil {
			var grammars []*nltkGrammar
			if err := json.Unmarshal(answer, &grammars); err != nil {
				t.Fatal(err)
			}
			return grammars
		}
	}
	if os.Getenv("VALIANT_NO_SKIP") != "" {
		t.Fatalf("NLTK does not run: %v", err)
	}
	t.Skipf("NLTK does not run: %v", err)
	return nil
}

func (n *nltkGrammar) equals(t *testing.T, g *grammar.Grammar) bool {
	t.Helper()
	var b grammar.Builder
	for _, rule := range n.Rules {
		var symbols []grammar.Symbol
		for _, name := range rule.Symbols {
			if text, terminal := strings.CutPrefix(name, "'"); !terminal {
				symbols = append(symbols, b.Nonterminal(name))
			} else if text != "" {
				symbols = append(symbols, b.Terminal(text))
			}
		}
		if g.Weighted() || rule.Weight != 0 {
			b.AddWeighted(rule.Weight, symbols[0], symbols[1:]...)
		} else {
			b.Add(symbols[0], symbols[1:]...)
		}
	}
	b.SetStart(b.Nonterminal(n.Start))
	return sameGrammar(build(t, &b), g)
}

// drawNLTKText strings together the awkward pieces of NLTK's notation.
func drawNLTKText(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	name := func() string {
		return pick("S", "S", "A", "a", "1", "Ñ", "NP/N", "X<a-b>", "A->B", "/", "a-", "VP^S", "_", "empty")
	}
	var text strings.Builder
	for range 1 + r.IntN(4) {
		text.WriteString(pick("", "", "", "  ", "\n", "# it's -> \\\n", "%start "+name()+"\n", "% start \\\n S\n"))
		text.WriteString(name() + pick(" ", " ", "\t", " \\\n") + "->")
		for range r.IntN(6) {
			text.WriteString(pick(" ", " ", " ", "", " \\\n", "\u00a0"))
			quote := pick("'", `"`)
			inside := pick("a", "b", "#", " # ", "|", "ε", "(*", "*)", "/*", "*/", ", A -> b", "; 0.5", "[1]", `\`, "’", "“x”", "it's", `"`, "<a>", "a \\\n b", " // ", ".", ";")
			text.WriteString(pick(name(), name(), "|", quote+inside+quote, quote+inside+quote, pick("[0.5]", "[1]", "[.25]", "|")))
		}
		text.WriteString(pick("\n", "\n", " \r\n"))
	}
	return text.String()
}

func TestAgreesWithNLTK(t *testing.T) {
	if testing.Short() {
		t.Skip("starts Python")
	}
	r := rand.New(rand.NewPCG(3, 4))
	const drawn = 5000
	texts := make([]string, 2*drawn) // the texts, then how we print them
	ours := make([]*grammar.Source, drawn)
	for i := range drawn {
		texts[i] = drawNLTKText(r)
		if ours[i], _ = read(texts[i], grammar.NLTK); ours[i] != nil {
			texts[drawn+i] = ours[i].Grammar.String()
		}
	}
	theirs, valid, wrong := askNLTK(t, texts), 0, 0
	for i, want := range theirs[:drawn] {
		if want == nil || wrong > 10 {
			continue
		}
		valid++
		detected, err := read(texts[i], grammar.Auto)
		switch printed := theirs[drawn+i]; {
		case ours[i] == nil || !want.equals(t, ours[i].Grammar):
			t.Errorf("%q is misread as NLTK (%v): %q", texts[i], err, texts[drawn+i])
		case len(ours[i].Grammar.Terminals()) > 0 && (err != nil || !want.equals(t, detected.Grammar)):
			t.Errorf("%q is misread when its notation is detected (%v)", texts[i], err)
		case printed == nil || !printed.equals(t, ours[i].Grammar):
			t.Errorf("NLTK misreads %q", texts[drawn+i])
		default:
			continue
		}
		wrong++
	}
	if valid < drawn/2 {
		t.Errorf("NLTK took only %d texts", valid)
	}
}
