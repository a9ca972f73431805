package grammar_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/corpus"
)

func readCorpus(t testing.TB, name string) *grammar.Source {
	t.Helper()
	source, err := grammar.Read(bytes.NewReader(corpus.Read(t, "corpus/"+name)), grammar.ReadOptions{Name: name})
	if err != nil {
		t.Fatal(err)
	}
	if len(source.Warnings) > 0 {
		t.Errorf("%s: %v", name, source.Warnings)
	}
	return source
}

func TestCorpusLoadsAndPrints(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(corpus.Path(t, "corpus"), "*", "*cfg"))
	if err != nil || len(paths) < 20 {
		t.Fatalf("found %d grammars (%v)", len(paths), err)
	}
	for _, path := range paths {
		checkReadsBack(t, readCorpus(t, filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path)).Grammar)
	}
	atis := readCorpus(t, "atis/atis.cfg")
	if rules := len(atis.Grammar.Rules()); rules != 5517 || atis.Syntax != grammar.NLTK || atis.Encoding != "Windows-1252" {
		t.Errorf("ATIS has %d rules in %v and %s", rules, atis.Syntax, atis.Encoding)
	}
}

// The twins name some nonterminals differently, but list the same rules in the
// same order, so their symbols get the same numbers.
func TestTwinsHaveTheSameRules(t *testing.T) {
	for name, twinName := range map[string]string{"ansi_c/ansi_c.bnf": "ansi_c/ansi_c.cfg", "atis3/atis3.pcfg": "atis3/atis3.nltk.pcfg"} {
		g, twin := readCorpus(t, name).Grammar, readCorpus(t, twinName).Grammar
		same := slices.EqualFunc(g.Rules(), twin.Rules(), func(a, b grammar.Rule) bool {
			return a.Head == b.Head && a.Weight == b.Weight && slices.Equal(a.Body, b.Body)
		})
		if !same || g.Start() != twin.Start() || !slices.Equal(g.Terminals(), twin.Terminals()) {
			t.Errorf("%s differs from %s", name, twinName)
		}
	}
}

func TestCasesDrawNoDoubt(t *testing.T) {
	for _, c := range corpus.Cases(t, "typed", "textbook", "pitfalls") {
		if source, err := read(c.Grammar, grammar.Auto); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		} else if len(source.Warnings) > 0 {
			t.Errorf("%s: %v", c.Name, source.Warnings)
		}
	}
}

func TestSavingChangesNothing(t *testing.T) {
	encoded := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	forms := map[string]func(string) string{
		"UTF-8 with a mark": encoded(unicode.UTF8BOM),
		"UTF-16LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 unmarked":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":      encoded(charmap.Windows1252),
		"CRLF":              strings.NewReplacer("\n", "\r\n").Replace,
		"CR":                strings.NewReplacer("\n", "\r").Replace,
		"no-break spaces":   strings.NewReplacer(" ", "\u00a0").Replace,
		"tabs":              strings.NewReplacer(" ", "\t").Replace,
		"trailing spaces":   strings.NewReplacer("\n", "  \n").Replace,
		"long lines":        strings.NewReplacer("->", "->"+strings.Repeat(" ", 100_000)).Replace,
		"decomposed":        norm.NFD.String,
	}
	for _, text := range []string{
		"# año\nS -> Ñ ‘café’ [0.5]\n  | 'niño' [0.5]\nÑ -> [1]\n",
		"Oración -> él Verbo\nVerbo -> comió | ríe # past\n",
		"<lista larga> ::= é <lista larga>\n  | \"\"\n",
		"S -> éSè | epsilon\n",
	} {
		want, err := grammar.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		for name, save := range forms {
			if got, err := grammar.Parse(save(text)); err != nil || !sameGrammar(got, want) {
				t.Errorf("%q saved as %s: got %q (%v)", text, name, got, err)
			}
		}
	}
}

// BenchmarkLoad times what a command does before its first input. The time for
// each byte should not grow with the copies.
func BenchmarkLoad(b *testing.B) {
	atis := readCorpus(b, "atis/atis.cfg").Grammar
	for _, copies := range []int{1, 3, 10} {
		var builder grammar.Builder
		for number := range copies {
			rename := func(s grammar.Symbol) grammar.Symbol {
				if s.IsTerminal() {
					return builder.Terminal(atis.Name(s))
				}
				return builder.Nonterminal(fmt.Sprint(atis.Name(s), "_", number))
			}
			builder.Add(builder.Nonterminal("Any"), rename(atis.Start()))
			for _, rule := range atis.Rules() {
				var body []grammar.Symbol
				for _, s := range rule.Body {
					body = append(body, rename(s))
				}
				builder.Add(rename(rule.Head), body...)
			}
		}
		text := build(b, &builder).String()
		b.Run(fmt.Sprint("copies=", copies), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				g := parse(b, text)
				g.Warnings()
				g.Binary()
			}
		})
	}
}
