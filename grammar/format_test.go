package grammar_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
)

var formatReadings = []reading{
	{"a ::= [a-c] | b 'b'\nb ::= [^a-c]", "w3c", "a = '[:ac:]' | 'b' | b 'b'; b = '[:^a-c:]'", ""},
	{"0 -> ' 0. | x' 0", "nltk", "0 = ' 0. | x' 0", ""},
	{"a ::= 'b' [a-c]", "w3c", "a = 'b' [a-c]; [a-c] = 'b' | '[:ac:]'", ""},
	{"a = [ s ], {d} ;\ns = '-' ;\nd = [0-9] ;", "w3c", "a = a_opt1 a_rep1; a_opt1 = s |; a_rep1 = a_rep1 d |; s = '-'; d = '[:0-9:]'", "read as an option"},
	{`a ::= [ \t] "\n"`, "w3c", "a = '[:\\x09\\x20:]' '\n'", "read as an escape"},
	{`a ::= "\n" 'x'`, "nltk", `a = '\n' 'x'`, "two characters"},
	{"a ::= 'id' [b] [ \"]\" ]\nb ::= 'x'", "ebnf", "a = 'id' a_opt1 a_opt2; a_opt1 = b |; a_opt2 = ']' |; b = 'x'", ""},
	{"a ::= 'x' [1] | 'y' [20]", "nltk", "a = 'x' [1] | 'y' [20]", ""},
	{"a ::= '[' 'x' ']' # [a-z]\n\n[a-z]", "nltk", "a = '[' 'x' ']'", ""},
	{"root ::= \"yes\" | \"no\"", "nltk", "root = 'yes' | 'no'", ""},
	{"x ::= \"a\"\nroot ::= x{2}\nx ::= \"b\"", "gbnf", "root = x x; x = 'b'", "a later one replaces"},
	{"%token <n> NUM 300 LE \"<=\"\n%union { struct { int a; } b; }\n%left '+'\n%%\ne[sum]: e[a] '+' e { $$ = '}' /* } */; } | e \"<=\" e %prec '+' | e LE\n  | <t>{ f(\"\\\"}\"); } NUM\nl : | l e '\\n' ; | '\\'' '\\101'\n%%\n'",
		"yacc", "e = e '+' e | e '<=' e | e '<=' | 'NUM'; l = | l e '\n' | ''' 'A'", "precedence"},
	{"%%\na : b error ;", "yacc", "a = 'b' 'error'", "no rule and no %token"},
	{"<?xml version=\"1.0\"?><structure><type>grammar</type><production><left>S</left><right>&lt;S A</right></production><production><left>A</left><right/></production></structure>",
		"jflap", "S = '<' S A; A =", "white space"},
	{"# toy\n1\tROOT\tS . # end\n2 S x = 5\n", "columns", "ROOT = S '.' [1]; S = 'x' '=' '5' [2]", ""},
	{"0.5 S -> a S\n1/2 S -> ε", "columns", "S = 'a' S [0.5] | [0.5]", ""},
	{"S\tA b\t1\nA\ta\t1", "columns", "S = A 'b' [1]; A = 'a' [1]", ""},
	{"S -> A 'New York' 0.4 | 'b' .6\nA->'a' 1 # all\n\nb", "columns", "S = A 'New York' [0.4] | 'b' [0.6]; A = 'a' [1]", "read as its weight"},
	{"S -> aSb (0.25)\nS -> ab (0.75)", "columns", "S = 'a' S 'b' [0.25] | 'a' 'b' [0.75]", "read as"},
	{"S -> N , # # 1e-1\n, -> , # 1\n# -> # # 1\nN -> 'n' # 0.5\nN -> '' # 0.5", "columns", "S = N , # [0.1]; , = ',' [1]; # = '#' [1]; N = ''n'' [0.5] | '''' [0.5]", "read as its weight"},
	{"S -> N V 12\nN -> dogs 3\nV -> bark 7", "columns", "S = N V [12]; N = 'dogs' [3]; V = 'bark' [7]", "read as its weight"},
	{"S -> A 0\nA -> A 1\nA -> 1", "spaced", "S = A '0'; A = A '1' | '1'", ""},
	{"V -> 'go' ADVP|PRT [1.0]\nADVP|PRT -> 'up' [0.5] | 'on' [0.5]", "columns", "V = 'go' ADVP|PRT [1]; ADVP|PRT = 'up' [0.5] | 'on' [0.5]", ""},
	{"S -> a S|<B-C>\nS|<B-C> -> b c | d", "columns", "S = 'a' S|<B-C>; S|<B-C> = 'b' 'c' | 'd'", ""},
}

var courseReadings = []reading{
	{"S -> a,S,b | A\nA -> c, A, d | lambda", "spaced", "S = 'a' S 'b' | A; A = 'c' A 'd' |", "commas"},
	{"S -> 'a', ',', S | 'b'", "nltk", "S = 'a' ',' S | 'b'", "commas"},
	{"L -> L,x | x", "unspaced", "L = L ',' 'x' | 'x'", ""},
	{"P -> A , A\nA -> a", "spaced", "P = A ',' A; A = 'a'", ""},
	{"S -> a S b | .", "spaced", "S = 'a' S 'b' |", "read as the empty string"},
	{"S -> aSb\nS -> $", "unspaced", "S = 'a' S 'b' |", "read as the empty string"},
	{"S -> aSb | #", "unspaced", "S = 'a' S 'b' | '#'", "--empty"},
	{"S -> a S $ | $", "spaced", "S = 'a' S '$' | '$'", ""},
	{"S -> x P\nP -> . | !", "spaced", "S = 'x' P; P = '.' | '!'", "--empty"},
	{"Terminals: a $\nS -> aS | $", "unspaced", "S = 'a' S | '$'", ""},
	{"Non-terminals = {E, T}\nTerminals:\nid +\nStart symbol: E\nProductions: T -> id\nE -> E+T | T", "unspaced", "start E; T = 'id'; E = E '+' T | T", ""},
	{"Terminals:\na b\nVariables:\nS T\nProductions:\nS -> a T;\nT -> S b | b", "spaced", "S = 'a' T; T = S 'b' | 'b'", ""},
	{"Exercise 4\n\nG = ({S, T}, {a, b}, P, S)\n\nT -> Sb | aTb\nS -> aT", "unspaced", "start S; T = S 'b' | 'a' T 'b'; S = 'a' T", "title"},
	{"G = (V, Σ, P, A)\nV = {A, B}\nΣ = {a}\nP = {\n B → a,\n A → aB\n}", "unspaced", "start A; B = 'a'; A = 'a' B", ""},
	{"G = ({A, B}, {a}, {B → a, A → aB}, A)", "unspaced", "start A; B = 'a'; A = 'a' B", ""},
	{"A B\na\nA\nB -> a\nA -> a B", "spaced", "start A; B = 'a'; A = 'a' B", "title"},
	{"B -> a\nA -> a B\n\nStart: A", "spaced", "start A; B = 'a'; A = 'a' B", ""},
	{"a = (b | b b)\nb = 'x' (* b -> x *)", "ebnf", "a = a_group1; a_group1 = b | b b; b = 'x'", ""},
	{"Example: brackets\nS -> (S) | x", "unspaced", "S = '(' S ')' | 'x'", "title"},
	{"start = a '->' a\na = 'x'", "nltk", "start = a '->' a; a = 'x'", ""},
	{"\\documentclass{article}\nSome prose.\n\\begin{align*}\nS &\\to a\\,S\\,b \\mid T \\\\ % two\n  &\\mid \\varepsilon \\\\[2pt]\nT &\\rightarrow \\texttt{c} \\{ \\\\ T &\\rightarrow d\n\\end{align*}\nMore.", "spaced", "S = 'a' S 'b' | T |; T = 'c' '{' | 'd'", ""},
	{"\\begin{eqnarray*}\n\\langle list \\rangle & ::= & \\text{x} \\langle list \\rangle \\\\\n & | & \\text{end}\n\\end{eqnarray*}", "bnf", "list = 'x' list | 'end'", ""},
	{"S-aB|b\nB-bS\n\na-b", "unspaced", "S = 'a' B | 'b'; B = 'b' S", ""},
	{"E - E - T | T\nT - x", "spaced", "E = E '-' T | T; T = 'x'", ""},
	{"T -> 'x' | '(' S ')'\nS -> T T", "nltk", "T = 'x' | '(' S ')'; S = T T", "--start S"},
	{"S -> '\xef\xf0\xe8'", "nltk", "S = 'ïðè'", "another code page"},
	{"ROOT -> S\nS -> 'x'", "nltk", "ROOT = S; S = 'x'", ""},
}

func TestFormats(t *testing.T) {
	for _, c := range slices.Concat(formatReadings, courseReadings) {
		source, err := read(c.text, grammar.Auto)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if got := outline(source.Grammar); got != c.want || source.Syntax.String() != c.syntax || source.Reason == "" {
			t.Errorf("%q\n got %v: %s\nwant %s: %s", c.text, source.Syntax, got, c.syntax, c.want)
		}
		if got := fmt.Sprint(source.Warnings); c.warning == "" && got != "[]" || !strings.Contains(got, c.warning) {
			t.Errorf("%q warns %s, want %q", c.text, got, c.warning)
		}
		checkReadsBack(t, source.Grammar)
	}
}

func TestReadOptions(t *testing.T) {
	for _, c := range []struct {
		opts       grammar.ReadOptions
		text, want string
	}{
		{grammar.ReadOptions{Empty: "#"}, "S -> aSb | #", "S = 'a' S 'b' |"},
		{grammar.ReadOptions{Syntax: grammar.Spaced}, "S -> a S | .", "S = 'a' S | '.'"},
		{grammar.ReadOptions{Syntax: grammar.Spaced}, "S -> a 0.5", "S = 'a' '0.5'"},
		{grammar.ReadOptions{Syntax: grammar.Columns}, "S a S\nS b", "S = 'a' S | 'b'"},
		{grammar.ReadOptions{Syntax: grammar.W3C}, `a ::= [a] '\n'`, `a = 'a' '\' 'n'`},
		{grammar.ReadOptions{Start: "<S>"}, "T -> 'x' S\nS -> T", "start S; T = 'x' S; S = T"},
		{grammar.ReadOptions{Name: "G.ABNF"}, `a = "1" b` + "\nB = \"\"", "a = '1' b; b ="},
		{grammar.ReadOptions{Name: "g.ebnf"}, "a ::= ('1' | '2') - '2'", "a = a_except1; a_group1 = '1' | '2'; a_except1 = '1'"},
		{grammar.ReadOptions{Name: "g.ebnf"}, "a ::= 'id' '+' 'id'", "a = 'id' '+' 'id'"},
		{grammar.ReadOptions{Name: "g.y"}, "a : 'id' ;", "a = 'id'"},
		{grammar.ReadOptions{Name: "g.gbnf"}, "%verbatim\nroot -> 'a'", "root = 'a'"},
	} {
		source, err := grammar.Read(strings.NewReader(c.text), c.opts)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := outline(source.Grammar); got != c.want || len(source.Warnings) > 0 {
			t.Errorf("%q with %+v\n got %s %v\nwant %s", c.text, c.opts, got, source.Warnings, c.want)
		}
	}
	for name, format := range map[string]string{"a.g4": "ANTLR", "a.lark": "Lark", "a.ne": "nearley"} {
		if _, err := grammar.Read(strings.NewReader("a -> null"), grammar.ReadOptions{Name: name}); err == nil || !strings.Contains(err.Error(), format) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

var formatMistakes = []struct{ text, place, message string }{
	{"a ::= #x20 [a-z", "1:12", "never closed"},
	{"a ::= #x20 [z-a]", "1:13", "backwards"},
	{"a ::= #x110000", "1:9", "no character has"},
	{"a ::= [a-z]+ - 'if'", "1:14", "exclusion"},
	{"a ::= [a-z] - a", "1:13", "exclusion"},
	{"a ::= [a-z] )", "1:13", "closes nothing"},
	{"a ::= [a-z] /* x", "1:13", "never closed"},
	{"a ::= [a-z] " + strings.Repeat("(", 300), "1:213", "limit of 200"},
	{"# syntax: gbnf\nroot ::= a", "2:10", "a has no rule"},
	{"# syntax: gbnf\nroot ::= \"\\x4\"", "2:11", "2 hexadecimal digits"},
	{"# syntax: gbnf\nroot ::= \"a\"{3,2}", "2:13", "above its most"},
	{"# syntax: gbnf\nroot ::= \"a\"{99999999999999999999}", "2:13", "limit of 65535"},
	{"# syntax: gbnf\nroot ::= <think>", "2:10", "vocabulary"},
	{"a = %x41 | %x42", "1:10", "alternatives with /"},
	{"a = %x41\nb = %q", "2:5", "expected %x"},
	{"a = %x41 [\"b\"\nb = \"c\"", "1:10", "never closed"},
	{"%token A\n%%\na : A { x ;", "3:7", "never closed"},
	{"%start b\n%%\na : ;", "1:8", "has no rules"},
	{"%%\na : b @ ;", "2:7", "expected a symbol"},
	{"<?xml version=\"1.0\"?>\n<structure><type>pda</type></structure>", "2:12", "convert it"},
	{"<structure>\n<production><left>aS</left></production></structure>", "2:1", "not context-free"},
	{"<?xml version=\"1.0\"?>\n<structure><a></b>", "2:19", "bad XML"},
	{"1 S a\n1 S b\n1 S c\nS d", "4:1", "expected a weight"},
	{"grammar Sum;\nsum : INT ('+' INT)* EOF ;\nINT : [0-9]+ ;", "1:1", "ANTLR"},
	{"start: WORD\n%import common.WORD", "2:1", "Lark"},
	{"a -> \"x\" {% id %}", "1:1", "nearley"},
	{"0 1 a\n1 2 b\n2 0 a", "1:3", "expected an arrow"},
	{"%classes\nS -> '[:a-z:]' | 'x'", "0:0", "match the same character"},
}

// languages holds grammars with the number of trees of some texts.
var languages = []struct {
	text, syntax string
	trees        map[string]int
}{
	{"a ::= [a-c] | [b-d] | 'b'", "w3c", map[string]int{"a": 1, "b": 3, "c": 2, "d": 1, "e": 0}},
	{"[1]  doc ::= (char - [<&])+ [ WFC: Any ]\n[2a] char ::= #x9 | [#x20-#xD7FF] /* any */", "w3c", map[string]int{"aé\t": 1, "a<": 0, "\n": 0}},
	{"b ::= 'b' [01]\n  | b [+-]\nc ::= #x30-#x39", "w3c", map[string]int{"b0-+": 1, "b,": 0}},
	{`s ::= ["'] [^"\] '\'`, "w3c", map[string]int{`'a\`: 1, `"\\`: 0}},
	{"D -> [0-9] | D 'a'..'c'", "w3c", map[string]int{"5b": 1, "5d": 0}},
	{"x ::= .\nroot ::= (\n \"a\" | # why\n \"\\u00e9\\x41\"){ 1 , 3 } x{2,} \"\\\"\"{0}", "gbnf", map[string]int{"a😀\n": 1, "éAaxy": 2, "aaaaaa": 3, "xy": 0}},
	{"   A = 2*3\"ab\" / %d49.50 / %b1000001 ; note\n   a =/ %s\"Z\" 0<prose!> [b]\n   B = 2HEXDIG CRLF LWSP", "abnf",
		map[string]int{"aBAb": 1, "ab": 0, "12": 1, "A": 1, "Z": 1, "z": 0, "ZfF\r\n \r\n\t": 1, "Zff\n": 0}},
	{`l = 1#3"x" / "y" #"z"`, "abnf", map[string]int{"x , x,x": 1, "x,x,x,x": 0, "": 0, "y": 1, "yz,z": 1}},
	{`a = "x" / "y"`, "abnf", map[string]int{"X": 1, "/": 0}},
}

func fill(t testing.TB, g *grammar.Grammar, text string) *chart.Chart {
	t.Helper()
	filled, err := classic.Rows{}.Fill(t.Context(), g, g.Tokens(strings.Split(text, "")), chart.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return filled
}

func countTrees(t testing.TB, g *grammar.Grammar, text string) (count int) {
	t.Helper()
	for _, err := range forest.New(fill(t, g, text), forest.Options{}).Trees(t.Context()) {
		if count++; err != nil || count > 100 {
			t.Fatalf("%q: %d trees, %v", text, count, err)
		}
	}
	return count
}

func TestLanguages(t *testing.T) {
	for _, c := range languages {
		source, err := read(c.text, grammar.Auto)
		if err != nil || source.Syntax.String() != c.syntax {
			t.Errorf("%q: got %+v (%v), want %s", c.text, source, err, c.syntax)
			continue
		}
		checkReadsBack(t, source.Grammar)
		normal, err := source.Grammar.Normalize(t.Context(), grammar.NormalOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for text, want := range c.trees {
			if got := countTrees(t, source.Grammar, text); got != want {
				t.Errorf("%q: %q has %d trees, want %d", c.text, text, got, want)
			}
			if fill(t, parse(t, normal.String()), text).Accepted() != (want > 0) {
				t.Errorf("%q: the normal form is wrong about %q", c.text, text)
			}
		}
	}
}

// GBNF without names is a regular expression, so package regexp can referee it.
func TestExpressionsAgainstRegexp(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(all ...string) string { return all[rng.IntN(len(all))] }
	var draw func(depth int) string
	draw = func(depth int) string {
		if depth == 0 {
			return pick(`"a"`, `"cb"`, "[a-c]", "[^b]", "[bd]", "[^a-d]", ".")
		}
		return "(" + draw(depth-1) + pick(" ", " | ") + draw(rng.IntN(depth)) + ")" + pick("", "", "?", "*", "+", "{2}", "{0,2}", "{2,}", "{1,3}")
	}
	for range 150 {
		expression := draw(1 + rng.IntN(3))
		g := parse(t, "# syntax: gbnf\nroot ::= "+expression)
		referee := regexp.MustCompile("^" + strings.NewReplacer(`"`, "", " ", "").Replace(expression) + "$")
		for range 12 {
			text := ""
			for range rng.IntN(6) {
				text += pick("a", "b", "c", "d", "é")
			}
			if got := fill(t, g, text).Accepted(); got != referee.MatchString(text) {
				t.Fatalf("%s: %q is accepted: %v", expression, text, got)
			}
		}
	}
}

func TestJSONExamplesAgreeWithEncodingJSON(t *testing.T) {
	const sample = "{\"a\\u00E9\\n\": [1, -0.5e+3, true, null, \"é😀\"],\r\n\t\"\": {}} "
	rng := rand.New(rand.NewPCG(3, 4))
	for _, name := range []string{"json.abnf", "json.gbnf"} {
		text, err := os.ReadFile("../examples/" + name)
		if err != nil {
			t.Fatal(err)
		}
		g := parse(t, string(text))
		for round := range 200 {
			mutant := strings.Split(sample, "")
			if changes := strings.Split("0 1 E T , \" \\ } \t \x01 . -  ", " "); round > 0 {
				mutant[rng.IntN(len(mutant))] = changes[rng.IntN(len(changes))]
			}
			text := strings.Join(mutant, "")
			if trees := countTrees(t, g, text); trees > 1 || (trees == 1) != json.Valid([]byte(text)) {
				t.Fatalf("%s gives %q %d trees", name, text, trees)
			}
		}
	}
}
