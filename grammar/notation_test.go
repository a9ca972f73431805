package grammar_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/grammar"
)

// outline writes the rules compactly and without ambiguity: terminals are in
// quotes, and the start symbol comes first if it is not the first head.
func outline(g *grammar.Grammar) string {
	var text strings.Builder
	for i, rule := range g.Rules() {
		switch {
		case i == 0 && rule.Head != g.Start():
			fmt.Fprintf(&text, "start %s; %s =", g.Name(g.Start()), g.Name(rule.Head))
		case i == 0:
			fmt.Fprintf(&text, "%s =", g.Name(rule.Head))
		case rule.Head == g.Rules()[i-1].Head:
			text.WriteString(" |")
		default:
			fmt.Fprintf(&text, "; %s =", g.Name(rule.Head))
		}
		for _, s := range rule.Body {
			if s.IsTerminal() {
				fmt.Fprintf(&text, " '%s'", g.Name(s))
			} else {
				fmt.Fprintf(&text, " %s", g.Name(s))
			}
		}
		if g.Weighted() {
			fmt.Fprintf(&text, " [%.4g]", rule.Weight)
		}
	}
	return text.String()
}

func read(text string, syntax grammar.Syntax) (*grammar.Source, error) {
	return grammar.Read(strings.NewReader(text), grammar.ReadOptions{Syntax: syntax})
}

// A reading is a text, its notation and its outline, and a part of the one
// warning that it should draw, if any.
type reading struct{ text, syntax, want, warning string }

var readings = []reading{
	// NLTK, and what is allowed beyond it.
	{"S -> 'a''b'C\"d\"|E\nC ->\nE -> | 'it''s'", "nltk", "S = 'a' 'b' C 'd' | E; C =; E = | 'it' 's'", ""},
	{"S ->A->B NP/N X<a-b> 1 Ñ 'x'\nA->B -> '#' \"'\"", "nltk", "S = A->B NP/N X<a-b> 1 Ñ 'x'; A->B = '#' '''", ""},
	{"% start B\nA -> 'a'\n%start C\nC -> A", "nltk", "start C; A = 'a'; C = A", ""},
	{"S \\\n -> 'a  \\\n  b' \\\n | 'c' \\", "nltk", "S = 'a b' | 'c'", ""},
	{"# no \\\nS -> 'a' \\\n\nT -> 'b'", "nltk", "S = 'a'; T = 'b'", ""},
	{"S -> [.5] 'a' | 'b' [5e-1] | [ 1/3 ]", "nltk", "S = 'a' [0.5] | 'b' [0.5] | [0.3333]", ""},
	{"S -> 'a' [1] | 'b'", "nltk", "S = 'a' [1] | 'b' [0]", "no weight and gets 0"},
	{"S -> 'a' [0.5] 'b' [1.]", "nltk", "S = 'a' 'b' [1]", "several weights"},
	{"S -> 'a' S | ε | 'ε'", "nltk", "S = 'a' S | | 'ε'", ""},
	{"S -> 'a' ε\nε -> 'e'", "nltk", "S = 'a' ε; ε = 'e'", ""},
	{"S -> 'a' x", "nltk", "S = 'a' x", ""},
	{"S->'a'S|''", "nltk", "S = 'a' S |", ""},
	{"S -> A' B'", "nltk", "S = A ' B'", "opens the terminal"},
	{"E -> 'x' E'\nE’ -> '+' E′ | PRP$\nPRP$ -> 'my'", "nltk", "E = 'x' E'; E' = '+' E' | PRP$; PRP$ = 'my'", ""},
	{"S -> ‘don’t’ „go“ 'x’ # ‘so’", "nltk", "S = 'don’t' 'go' 'x'", ""},
	{"S -> 'a' // note", "nltk", "S = 'a'", "--syntax nltk"},
	{"/* one\n two */\ns : 'a' s /* more */\n  | %empty\n  ;\nt\n  : 'b'\n  ;", "nltk", "s = 'a' s |; t = 'b'", ""},
	{"S -> 'a' ; 0.25\nS -> 'b' ; 0.75", "nltk", "S = 'a' [0.25] | 'b' [0.75]", ""},
	{"D -> '0' | ... | '3'", "nltk", "D = '0' | '1' | '2' | '3'", ""},
	{"S -> 'a', A -> ', B -> b'; B -> 'c'", "nltk", "S = 'a'; A = ', B -> b'; B = 'c'", ""},
	{"S -> 'a' |\n     'b'\n  # between\n\n   | 'c'", "nltk", "S = 'a' | 'b' | 'c'", ""},
	{"S -> 'a'\n     'b'", "nltk", "S = 'a' 'b'", "more of the alternative above"},
	{"%escapes\n<a\\x3e b> -> \"\\\"'\\n\" \"\" # c", "nltk", "a> b = '\"'\n' ''", ""},

	// Spaced.
	{"S -> NP VP\nNP -> John | Sam | I\nVP -> runs", "spaced", "S = NP VP; NP = 'John' | 'Sam' | 'I'; VP = 'runs'", ""},
	{"S -> NP VP\nNP -> she", "spaced", "S = NP 'VP'; NP = 'she'", "has no rule"},
	{"s --> np vp\nnp → noun\nvp ⟶ pronoun\nnoun ::= x", "spaced", "s = np vp; np = noun; vp = 'pronoun'; noun = 'x'", ""},
	{"E -> E + T | T\nT -> ( E ) | id | E == E", "spaced", "E = E '+' T | T; T = '(' E ')' | 'id' | E '==' E", ""},
	{"E -> E + T | T\nT -> (E) | id", "spaced", "E = E '+' T | T; T = '(' E ')' | 'id'", ""},
	{"Expr -> Expr+Term | Term\nTerm -> f(Expr); | num", "spaced", "Expr = Expr '+' Term | Term; Term = 'f' '(' Expr ')' ';' | 'num'", ""},
	{"S -> N V\nN -> U.S. | x-ray\nV -> won", "spaced", "S = N V; N = 'U.S.' | 'x-ray'; V = 'won'", "--syntax unspaced"},
	{"S -> S S + | S S * | a", "spaced", "S = S S '+' | S S '*' | 'a'", ""},
	{"E -> λ x . E | x", "spaced", "E = 'λ' 'x' '.' E | 'x'", ""},
	{"G -> α | β | λ", "spaced", "G = 'α' | 'β' |", "read as the empty string"},
	{"S -> a S b | e", "spaced", "S = 'a' S 'b' | 'e'", "the empty string is written ε"},
	{"S -> a S b | ab", "spaced", "S = 'a' S 'b' | 'ab'", "--syntax unspaced"},
	{"S -> yes | no", "spaced", "S = 'yes' | 'no'", "--syntax unspaced"},
	{"S -> a S b # one more pair\n | c // the middle", "spaced", "S = 'a' S 'b' | 'c'", ""},
	{"S -> A # A\nA -> a", "spaced", "S = A '#' A; A = 'a'", "# is read as a terminal"},
	{"Op -> / | \\\nS -> Op", "spaced", "Op = '/' | '\\'; S = Op", ""},
	{"TOP ; 1.0\nX -> 'S O'CLOCK ; 0.5\n'S -> 's ; 1.0\nO'CLOCK -> o'clock ; 1\nTOP -> X . ; 1e-1", "spaced",
		"start TOP; X = 'S O'CLOCK [0.5]; 'S = ''s' [1]; O'CLOCK = 'o'clock' [1]; TOP = X '.' [0.1]", ""},
	{"L -> L ; 0 | 1", "spaced", "L = L ';' '0' | '1'", ""},
	{"S -> a S [0.4] | b [0.6]", "spaced", "S = 'a' S [0.4] | 'b' [0.6]", ""},
	{"S -> a b 0.9\nS -> c", "spaced", "S = 'a' 'b' '0.9' | 'c'", "a weight is written"},
	{"1. S -> A b\n(2) A -> a\n• A -> c", "spaced", "S = A 'b'; A = 'a' | 'c'", ""},
	{"S -> a S\n  -> b", "spaced", "S = 'a' S | 'b'", ""},
	{"T -> T -> T | int", "spaced", "T = T '->' T | 'int'", "second arrow"},
	{"D -> 0 | 1 | … | 4", "spaced", "D = '0' | '1' | '2' | '3' | '4'", ""},
	{"Digit -> 0-9", "spaced", "Digit = '0-9'", "a range is written"},
	{"NP -> (Det) dog\nDet -> the", "spaced", "NP = '(' Det ')' 'dog'; Det = 'the'", "--syntax ebnf"},
	{"NP -> big* dog", "spaced", "NP = 'big*' 'dog'", "--syntax ebnf"},
	{"S -> a B;\nB -> b;", "spaced", "S = 'a' B; B = 'b'", "read as its end"},
	{"S\u00a0->\u00a0a\u202fb", "spaced", "S = 'a' 'b'", ""},

	// Unspaced.
	{"S → aSb | ε", "unspaced", "S = 'a' S 'b' |", ""},
	{"S -> aSb | ''", "unspaced", "S = 'a' S 'b' |", ""},
	{"S -> aSb | empty", "unspaced", "S = 'a' S 'b' |", ""},
	{"S \\to aSb \\mid \\varepsilon", "unspaced", "S = 'a' S 'b' |", ""},
	{"S->mS1m\nS1->nS1|n", "unspaced", "S = 'm' S1 'm'; S1 = 'n' S1 | 'n'", ""},
	{"S->0S1|S1\nS1->1", "unspaced", "S = '0' S1 | S1; S1 = '1'", "one nonterminal wherever"},
	{"E->TE'\nE'->+TE'|ε\nT->(E)|a", "unspaced", "E = T E'; E' = '+' T E' |; T = '(' E ')' | 'a'", ""},
	{"S -> SS | (S) | [S] | {S} | λ", "unspaced", "S = S S | '(' S ')' | '[' S ']' | '{' S '}' |", ""},
	{"S -> (S)S | ()", "unspaced", "S = '(' S ')' S | '(' ')'", ""},
	{"R -> R+R | RR | R* | (R) | a", "unspaced", "R = R '+' R | R R | R '*' | '(' R ')' | 'a'", ""},
	{"A -> 0A1 | B\nB -> #", "unspaced", "A = '0' A '1' | B; B = '#'", "the empty string is written ε"},
	{"S -> a#S | b # the rest", "unspaced", "S = 'a' '#' S | 'b'", ""},
	{"S -> aSb | C", "unspaced", "S = 'a' S 'b' | C", ""},
	{"S -> ASU | GSC | ε", "unspaced", "S = 'A' S 'U' | 'G' S 'C' |", ""},
	{"S -> aS/b", "unspaced", "S = 'a' S '/' 'b'", "separated by |"},
	{"s -> asb | c", "unspaced", "s = 'a' s 'b' | 'c'", ""},
	{"S -> Sab | c", "unspaced", "S = S 'a' 'b' | 'c'", "--syntax spaced"},
	{"S -> ab | ba", "unspaced", "S = 'a' 'b' | 'b' 'a'", "--syntax spaced"},
	{"S -> aS b | c", "unspaced", "S = 'a' S 'b' | 'c'", "--syntax spaced"},
	{"S → AB, A → a; B → b", "unspaced", "S = A B; A = 'a'; B = 'b'", ""},
	{"S₀ → aS₀[0.5] | b [0.5]", "unspaced", "S₀ = 'a' S₀ [0.5] | 'b' [0.5]", ""},

	// BNF.
	{"<a  list> ::= <a> | <a> \"|\" <a list>\n<a> ::= a | <empty>", "bnf", "a list = a | a '|' a list; a = 'a' |", ""},
	{"<e>::=<e>+<e>|(<e>)|<e> < <e>|<e> <= <e>|id|<x>", "bnf", "e = e '+' e | '(' e ')' | e '<' e | e '<=' e | 'id' | x", ""},
	{"<s> ::= if <s>\n        then <s>\n    | ε", "bnf", "s = 'if' s 'then' s |", ""},
	{"⟨s⟩ → a ⟨s⟩ | \"\"", "bnf", "s = 'a' s |", ""},
	{"<b> ::= { <l> }\n<l> ::= x ; <l> | <b>", "bnf", "b = '{' l '}'; l = 'x' ';' l | b", "--syntax ebnf"},

	// EBNF.
	{"S -> 'a'+ 'b'?", "ebnf", "S = S_rep1 S_opt1; S_rep1 = S_rep1 'a' | 'a'; S_opt1 = 'b' |", ""},
	{"l = 'x', {',', 'x'} ; (* list *)\nl_rep1 = ['y' | 'z'] ;", "ebnf",
		"l = 'x' l_rep2; l_rep2 = l_rep2 ',' 'x' |; l_rep1 = l_rep1_opt1; l_rep1_opt1 = 'y' | 'z' |", ""},
	{"<n> ::= (\"+\" | \"-\") (<d> \".\")*\n<d> ::= \"0\"", "ebnf", "n = n_group1 n_rep1; n_group1 = '+' | '-'; n_rep1 = n_rep1 d '.' |; d = '0'", ""},
	{"S -> 'a' [ T ]\nT -> 'b'", "ebnf", "S = 'a' S_opt1; S_opt1 = T |; T = 'b'", "read as an EBNF operator"},

	// What comes along when rules are copied from a book or a slide.
	{"S → aSb,\nS → ab.", "unspaced", "S = 'a' S 'b' | 'a' 'b'", "read as its end"},
	{"S → aSb | λ.", "unspaced", "S = 'a' S 'b' |", "read as its end"},
	{"S → ab | aSb.", "unspaced", "S = 'a' 'b' | 'a' S 'b' '.'", `the final "."`},
	{"S → ab | aSb;", "unspaced", "S = 'a' 'b' | 'a' S 'b' ';'", `the final ";"`},
	{`$S \rightarrow aSb \mid \epsilon$`, "unspaced", "S = 'a' S 'b' |", ""},
	{"<S> -> a<S>b | ab", "unspaced", "S = 'a' S 'b' | 'a' 'b'", "--syntax bnf reads it as one"},
	{"<S> ::= if<S> | a<S> | go", "bnf", "S = 'if' S | 'a' S | 'go'", ""},
	{"E -> TE | T\nT -> id", "unspaced", "E = T E | T; T = 'i' 'd'", `"id" is read as several`},
	{"S ⟼ aSb | (empty)", "unspaced", "S = 'a' S 'b' |", ""},
	{"S -> aSb | ∊", "unspaced", "S = 'a' S 'b' | '∊'", "the empty string is written ε"},
	{"Det -> a, the", "spaced", "Det = 'a,' 'the'", "comma included"},
	{`S -> aSb | \eps`, "unspaced", "S = 'a' S 'b' |", ""},
	{`S -> aSb | \Lambda`, "unspaced", "S = 'a' S 'b' |", ""},
	{`S -> a S b | \e`, "spaced", `S = 'a' S 'b' | '\e'`, `\e is read as it stands`},
	{`S -> aS\pi | b`, "unspaced", `S = 'a' S '\' 'p' 'i' | 'b'`, `\pi is read as it stands`},
	{`E -> \ x . E | x`, "spaced", `E = '\' 'x' '.' E | 'x'`, ""},
	{"S -> `a' S | ``b''", "spaced", "S = '`a'' S | '``b'''", "the marks in \"`a'\""},
	{"S -> «a»S | bS", "unspaced", "S = '«' 'a' '»' S | 'b' S", `the marks in "«a»"`},
	{"<s> ::= 「a」 <s> | b", "bnf", "s = '「a」' s | 'b'", `the marks in "「a」"`},
	{"S -> «S» | «» | SS", "unspaced", "S = '«' S '»' | '«' '»' | S S", ""},
	{"S -> « a » S | b", "spaced", "S = '«' 'a' '»' S | 'b'", `the marks in "« a »"`},
	{"S -> `a b` S | c", "spaced", "S = '`a' 'b`' S | 'c'", "the marks in \"`a b`\""},
	{"text -> « text » | « | »", "spaced", "text = '«' text '»' | '«' | '»'", ""},
	{"N -> DN | D\nD -> 0-9", "unspaced", "N = D N | D; D = '0' '-' '9'", "a range is written"},
	{"S -> a b -- two letters", "spaced", "S = 'a' 'b' '--' 'two' 'letters'", "a comment begins with #"},
	{"Expr -> Expr % Term | -- Term\nTerm -> x", "spaced", "Expr = Expr '%' Term | '--' Term; Term = 'x'", ""},
}

func TestNotations(t *testing.T) {
	for _, c := range readings {
		source, err := read(c.text, grammar.Auto)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := outline(source.Grammar); got != c.want || source.Syntax.String() != c.syntax {
			t.Errorf("%q\n got %v: %s\nwant %s: %s", c.text, source.Syntax, got, c.syntax, c.want)
		}
		warnings := source.Warnings
		if c.warning == "" && len(warnings) > 0 || c.warning != "" && (len(warnings) != 1 || !strings.Contains(warnings[0].Message, c.warning)) {
			t.Errorf("%q warns %v, want %q", c.text, warnings, c.warning)
		}
		// Naming the notation that was detected changes nothing.
		forced, err := read(c.text, source.Syntax)
		if source.Syntax != grammar.NLTK && (err != nil || outline(forced.Grammar) != c.want) {
			t.Errorf("%q differs with --syntax %v (error %v)", c.text, source.Syntax, err)
		}
		checkReadsBack(t, source.Grammar)
	}
}

func TestForcedNotations(t *testing.T) {
	for _, c := range []reading{
		{"S -> a S | ε", "nltk", "S = a S | ε", ""},
		{"S -> 'a' // b", "nltk", "S = 'a' // b", ""},
		{"S -> aSb | ab", "spaced", "S = 'aSb' | 'ab'", ""},
		{"S -> '|' x ( S ) | 'ε' '#'", "spaced", "S = '|' 'x' '(' S ')' | 'ε' '#'", ""},
		{"S -> A* [a-z]\nA -> a", "spaced", "S = A '*' '[a-z]'; A = 'a'", ""},
		{"S -> yes | no", "unspaced", "S = 'y' 'e' 's' | 'n' 'o'", ""},
		{"<s> ::= ( <s> ) | \"x\"", "bnf", "s = '(' s ')' | 'x'", ""},
		{"NP -> the? Adj* dog\nAdj -> big", "ebnf", "NP = NP_opt1 NP_rep1 'dog'; NP_opt1 = 'the' |; NP_rep1 = NP_rep1 Adj |; Adj = 'big'", ""},
		{"<i> ::= <d> {<d>} ; x\n<d> ::= 0", "ebnf", "i = d i_rep1 ';' 'x'; i_rep1 = i_rep1 d |; d = '0'", ""},
		{"# syntax: spaced\nS -> aSb", "auto", "S = 'aSb'", ""},
	} {
		syntax, err := grammar.ParseSyntax(c.syntax)
		if err != nil {
			t.Fatal(err)
		}
		source, err := read(c.text, syntax)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := outline(source.Grammar); got != c.want || len(source.Warnings) > 0 {
			t.Errorf("%q as %s\n got %s %v\nwant %s", c.text, c.syntax, got, source.Warnings, c.want)
		}
	}
}

var mistakes = []struct{ text, place, message string }{
	{"", "0:0", "no rules"},
	{"# nothing\n", "0:0", "no rules"},
	{"PK\x03\x04", "0:0", "compressed"},
	{"S -> a\x00", "1:7", "not a text file"},
	{"S -> 'a' B\nB -> 'b", "2:6", "never closed"},
	{"S -> NP\nNP -> 'she", "2:7", "never closed"},
	{"S -> 'é' \\\n  'ü' @", "2:7", `unexpected "@"`},
	{"S -> 'a'\r\nNP Det N\r\n", "2:4", "expected an arrow"},
	{"S -> A\n\nA - 'a'\nB -> 'b'", "3:3", "expected an arrow"},
	{"S \xa1\xfa a", "1:3", "was read as Windows-1252"},
	{"| 'a'", "1:1", "no head"},
	{"S -> 'a'\nA B -> 'b'", "2:3", "one symbol before its arrow"},
	{`r = "a" *("b" | "c")`, "1:9", "ABNF"},
	{"0.5 S -> a\nS -> b", "1:1", "weight goes after"},
	{"1 S -> a\n2 S -> b", "1:1", "number is written 1."},
	{"%begin S", "1:1", "unknown directive"},
	{"%start\nS -> 'a'", "1:7", "expected the start symbol"},
	{"%start S T\nS -> 'a'", "1:10", "unexpected"},
	{"A ; 0.5\nB ; 0.5\nA -> a ; 1.0", "1:1", "only one start symbol"},
	{"S -> 'a' [0,5]", "1:10", "not a weight"},
	{"S -> 'a' [1.0.0]", "1:10", "not a weight"},
	{"S -> 'a' [1e999]", "1:10", "not a weight"},
	{"S -> 'a' T -> 'b'", "1:12", "second arrow"},
	{"E -> E + T | 'x'", "1:8", "--syntax ebnf or --syntax spaced"},
	{"E -> ( E ) | 'x'", "1:6", "--syntax ebnf or --syntax spaced"},
	{"S -> A* b\nA -> a", "1:7", `"*" could be an EBNF operator`},
	{"S -> (a | b) c", "1:6", `"(" could be an EBNF operator`},
	{"S -> a+", "1:7", `"+" could be an EBNF operator`},
	{"<i> ::= <d> {<d>}\n<d> ::= 0", "1:13", "--syntax ebnf or --syntax bnf"},
	{"<b> ::= { <b> x } | \"y\"", "1:15", "--syntax bnf or --syntax ebnf"},
	{"%start D\nD -> [0-9]", "2:6", "character class"},
	{"%start D\nD -> 'x' [a-z]", "2:10", "character classes"},
	{"S -> ('a' | 'b'", "1:6", "never closed"},
	{"S -> 'a' 'b')", "1:13", "closes nothing"},
	{"S -> * 'a'", "1:6", "follows nothing"},
	{"S -> 'a'* [1.0]", "1:9", "cannot be used with weights"},
	{"S -> 'a' ... 'z'", "1:10", "ellipsis"},
	{"S -> " + strings.Repeat("(", 300) + "'a'" + strings.Repeat(")", 300), "1:206", "limit of 200"},
	{"%escapes\nS -> \"\\q\"", "2:6", "bad escape"},
	{"S -> 'a'\n\na a", "3:1", "expected a rule"},
}

func TestErrors(t *testing.T) {
	for _, c := range slices.Concat(mistakes, formatMistakes) {
		g, err := grammar.Parse(c.text)
		var syntaxErr *grammar.SyntaxError
		if err == nil {
			t.Errorf("%q: got %s, want an error", c.text, outline(g))
		} else if !errors.As(err, &syntaxErr) {
			t.Errorf("%q: %v has no place", c.text, err)
		} else if place := fmt.Sprint(syntaxErr.Line, ":", syntaxErr.Column); place != c.place || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q: got %v, want %s: %s", c.text, err, c.place, c.message)
		}
	}
	_, err := grammar.Read(strings.NewReader("S -> 'a' 'b"), grammar.ReadOptions{Name: "g.cfg"})
	if want := "g.cfg:1:10: this quote is never closed"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSentences(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"S -> a S b | ε\n\na b\n# no\n\nε\n", "[{a b 3} { 6}]", ""},
		{"S -> A\n\nA -> x = y\n\nx = y\n", "[{x = y 5}]", ""},
		{"S -> '|' 'x' '|' | '#'\n\n|x|\n#", "[{|x| 3} {# 4}]", ""},
		{"S -> NP 'x'\n\nNP the dog", "[{NP the dog 3}]", "begins with a nonterminal"},
		{"S -> 'a'\n\n2 : a", "[{2 : a 3}]", ""},
	} {
		source, err := read(c.text, grammar.Auto)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := fmt.Sprint(source.Sentences); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
		if got := fmt.Sprint(source.Warnings); c.warning == "" && got != "[]" || !strings.Contains(got, c.warning) {
			t.Errorf("%q warns %s, want %q", c.text, got, c.warning)
		}
	}
}
