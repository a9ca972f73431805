package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/textio"
)

// tokenizerFor returns a tokenizer for terminals that commas separate.
func tokenizerFor(t testing.TB, terminals string, opts Options) *Tokenizer {
	t.Helper()
	var b grammar.Builder
	for terminal := range strings.SplitSeq(terminals, ",") {
		b.Add(b.Nonterminal("S"), b.Terminal(terminal))
	}
	g, err := b.Build()
	if err != nil {
		t.Skip(err) // a fuzzer's classes overlap
	}
	return NewTokenizer(g, opts)
}

// describe writes each input as name@line:tokens, with ? before unknown ones.
func describe(t *testing.T, s *Scanner) string {
	t.Helper()
	var all []string
	for s.Next() {
		in, err := s.Input()
		if err != nil {
			t.Fatal(err)
		}
		words := in.Words()
		for _, i := range in.Unknown() {
			words[i] = "?" + words[i]
		}
		all = append(all, fmt.Sprintf("%s@%d:%s", in.Name, in.Line, strings.Join(words, ",")))
	}
	if err := s.Err(); err != nil {
		t.Fatal(err)
	}
	return strings.Join(all, " ")
}

var scans = []struct {
	terminals  string
	opts       Options
	whole      bool
	text, want string
}{
	{"a,b", Options{}, false, "ab\n \n a\tb c\r\nb", "@1:a,b @3:a,b,?c @4:b"},
	{"a,b", Options{}, false, "", ""},
	{"a,b", Options{}, true, "", "@1:"},
	{"a,b", Options{}, true, "a\n\nb\n\x1a", "@1:a,b"},
	{"a, ", Options{}, false, "  \n a\u00a0a\t\n", "@2: ,a,\u00a0,a"},
	{"a,\n", Options{}, true, "a\r\na", "@1:a,\n,a"},
	{"a,b", Options{Mode: Words}, false, "ab a", "@1:?ab,a"},
	{"a,bb", Options{Mode: Chars}, false, "abb", "@1:a,?b,?b"},
	{"the,café", Options{}, false, "\ufeffthe\u00a0cafe\u0301 The\rcaf\xe9", "@1:the,café,?The @2:café"},
	{"cafe\u0301", Options{}, false, "café", "@1:café"},
	{"the,ÉTÉ", Options{IgnoreCase: true}, false, "THE été", "@1:THE,été"},
	{"ab", Options{}, false, strings.Repeat("x", 500) + " ab", "@1:?" + strings.Repeat("x", 100) + "…,ab"},
	{"to,New York,New York City,New", Options{}, false, "to New \tYork to New York City New Yorker New\nYork", "@1:to,New York,to,New York City,New,?Yorker,New @2:?York"},
	{"New York", Options{IgnoreCase: true}, true, "new\nYORK New", "@1:new YORK,?New"},
	{"ice cream,ice,cream", Options{}, false, "ice cream", "@1:ice,cream"},
	{"A,C,G,U", Options{}, false, ";old\n\n>one first\nAC\n\ngu \n;note\n>\n > three\nAT", "one@3:A,C,g,u @8: three@9:A,T"},
	{"A,C,stop", Options{}, true, ">x\r\nAC\r\n>y\r\nC", "x@1:A,C y@3:C"},
	{"<,>", Options{}, false, "><\n<>", "@1:>,< @2:<,>"},
	{"<,>", Options{}, false, ">x\n<>", "@1:>,?x @2:<,>"},
	{"A,>", Options{}, false, ">seq\nAA", "seq@1:A,A"},
	{"a,;", Options{}, false, ";\n>a", "@1:; @2:?>,a"},
	{"A,C,G,U", Options{}, false, "@r1 lane\nAC\nG\n+\n@I\n+\n\n@r2\n\n+r2\n\n@r3\nn\n+\n>", "r1@1:A,C,G r2@8: r3@12:n"},
	{"M,K,V", Options{}, false, "@p\nMK\n+\nII\n", "p@1:M,K"},
	{"@,a", Options{}, false, "@a\na\n+", "@1:@,a @2:a @3:?+"},
	{"A,C,G,U", Options{}, true, "# STOCKHOLM 1.0\n#=GF ID x\n\na G-c\nb ..U\n#=GC SS_cons <.>\n\na A\nb ~\n//\n# STOCKHOLM 1.0\nc AA", "a@4:G,c,A b@5:U c@12:A,A"},
	{"A,C,G,U", Options{}, false, ">a\nGAAC\n(..) (-1.2)\n>b\nGA\nAC\n..\n..\n>c\nGAAAC\nA(.)a\n>d\nG\nAC(U)G", "a@1:G,A,A,C b@4:G,A,A,C c@9:G,A,A,A,C d@12:G,A,C,?(,U,?),G"},
	{"A,C,G,U", Options{}, false, "gAtC\n(..) (-1.2)\nGA\n(.)", "@1:g,A,t,C @3:G,A @4:?(,?.,?)"},
	{"(,.,)", Options{}, false, ">x\n(.\n.)", "x@1:(,.,.,)"},
	{"A,C,G,U", Options{NoCodes: true}, false, "AN", "@1:A,?N"},
	{"A,C,G,T", Options{Mode: Words}, false, "u N X", "@1:u,N,?X"},
	{"a,c", Options{}, false, "abA", "@1:a,?b,?A"},
	{"A,C,G,T,E", Options{}, false, ">protein\nUN", "protein@1:?U,?N"},
	{"[:a-z:],0", Options{IgnoreCase: true}, false, "xY 0é", "@1:x,Y,0,?é"},
	{"a,\r,\n", Options{}, true, "a\r\na", "@1:a,\r,\n,a"},
	{"a,\r,\n", Options{}, false, "a\r\na", "@1:a @2:a"},
	{"NUM,\n", Options{}, true, "NUM \\n NUM\n", "@1:NUM,\\n,NUM,\n"},
	{"the,UNK", Options{Unknown: "UNK"}, false, "the " + strings.Repeat("x", 500), "@1:the," + strings.Repeat("x", 500)},
}

func TestScan(t *testing.T) {
	for _, c := range scans {
		tokenizer := tokenizerFor(t, c.terminals, c.opts)
		for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
			if got := describe(t, tokenizer.Scan(r, c.whole)); got != c.want {
				t.Errorf("%q: got %q, want %q", c.text, got, c.want)
			}
		}
	}
}

func TestIgnoreCasePrefersTheExactTerminal(t *testing.T) {
	in, err := tokenizerFor(t, "us,US", Options{IgnoreCase: true}).Split("US us Us")
	if want := []grammar.Token{1, 0, 0}; err != nil || !slices.Equal(in.Tokens, want) {
		t.Errorf("got %v (%v), want %v", in.Tokens, err, want)
	}
}

func TestHint(t *testing.T) {
	for _, c := range []struct{ terminals, word, want string }{
		{"tea,.", "Tea", `the grammar has "tea": --ignore-case matches it`},
		{"tea,.", "tea.", `punctuation is attached: write "tea ."`},
		{"tea", "“Tea”", `punctuation is attached: write "Tea", with --ignore-case`},
		{"o'clock,?", "o'clock?", `punctuation is attached: write "o'clock ?"`},
		{"id,+", "id+id", `punctuation is attached: write "id + id"`},
		{"don't", "don’t", `the grammar has "don't", with another apostrophe`},
		{"a,b,end", "ab", "each of its characters is a terminal: put spaces between them, or use --tokens chars"},
		{"A,C,G,U", "-", "gaps are dropped only from Stockholm alignments"},
		{"tea", "coffee", ""},
		{"tea", "tea", ""},
	} {
		in, err := tokenizerFor(t, c.terminals, Options{}).Split(c.word)
		if err != nil {
			t.Fatal(err)
		}
		if got := in.Hint(0); got != c.want {
			t.Errorf("%q: got %q, want %q", c.word, got, c.want)
		}
	}
}

// An endless repeats its text for ever, and counts the bytes read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestTokenLimitStopsReading(t *testing.T) {
	source := &endless{text: "ab "}
	s := tokenizerFor(t, "ab", Options{}).Scan(source, false)
	s.Next()
	var limit *chart.LimitError
	if _, err := s.Input(); !errors.As(err, &limit) || limit.Resource != chart.Tokens {
		t.Fatalf("got %v, want the token limit", err)
	}
	if source.read > 4*chart.MaxTokens {
		t.Errorf("read %d bytes before refusing", source.read)
	}
	if in, err := tokenizerFor(t, "a", Options{}).Split(strings.Repeat("a", chart.MaxTokens)); err != nil || len(in.Tokens) != chart.MaxTokens {
		t.Errorf("an input at the limit is refused: %v", err)
	}
}

func TestReadStreamsInConstantMemory(t *testing.T) {
	const length = 3 * chart.MaxTokens
	s := tokenizerFor(t, "A,C", Options{}).Scan(io.MultiReader(strings.NewReader(">x\n"), io.LimitReader(&endless{text: "AcX"}, length)), false)
	var unknown int64
	s.OnUnknown = func(index int64, word []byte) {
		if unknown++; index != 3*unknown-1 || string(word) != "X" {
			t.Fatalf("unknown token %d is %q at %d", unknown, word, index)
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s.Next()
	total, chunk := 0, make([]grammar.Token, 1000)
	for n, err := s.Read(chunk); err == nil; n, err = s.Read(chunk) {
		total += n
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; total != length || unknown != length/3 || allocated > 1<<20 {
		t.Errorf("%d tokens, %d unknown, with %d bytes allocated", total, unknown, allocated)
	}
}

func TestReadErrorsAreReported(t *testing.T) {
	broken := errors.New("broken")
	s := tokenizerFor(t, "a", Options{}).Scan(io.MultiReader(strings.NewReader("aaaaaa"), iotest.ErrReader(broken)), false)
	if s.Next() {
		if _, err := s.Input(); !errors.Is(err, broken) {
			t.Errorf("half a line came with the error %v", err)
		}
	}
	if s.Next() || !errors.Is(s.Err(), broken) {
		t.Errorf("got %v", s.Err())
	}
}

// FuzzScan checks that chunks and whole inputs agree, and that no text is lost.
func FuzzScan(f *testing.F) {
	for _, c := range scans {
		f.Add(c.terminals, c.text, uint8(c.opts.Mode), c.opts.IgnoreCase, c.whole)
	}
	f.Fuzz(func(t *testing.T, terminals, text string, mode uint8, ignoreCase, asOne bool) {
		tokenizer := tokenizerFor(t, terminals, Options{Mode: Mode(mode % 3), IgnoreCase: ignoreCase})
		s, chunks := tokenizer.Scan(strings.NewReader(text), asOne), tokenizer.Scan(iotest.HalfReader(strings.NewReader(text)), asOne)
		var typed strings.Builder
		for s.Next() {
			in, err := s.Input()
			if err != nil && (s.layout.isSequence() || strings.HasPrefix(text, "\x1f\x8b")) {
				return // a fault in the record
			} else if err != nil || !chunks.Next() {
				t.Fatalf("an input is missing (%v)", err)
			}
			if streamed := chunks.Grammar(); streamed == tokenizer.grammar && in.Grammar != streamed { // it may expect codes that never come
				t.Fatalf("the stream has the grammar %v, the whole input %v", streamed, in.Grammar)
			}
			var tokens []grammar.Token
			var chunk [3]grammar.Token
			for n, err := chunks.Read(chunk[:]); err == nil; n, err = chunks.Read(chunk[:]) {
				tokens = append(tokens, chunk[:n]...)
			}
			if !slices.Equal(tokens, in.Tokens) {
				t.Fatalf("chunks give %v, the whole input %v", tokens, in.Tokens)
			}
			for _, i := range in.Unknown() {
				in.Hint(i)
			}
			typed.WriteString(in.Text(0, len(in.Tokens)))
		}
		solid := func(text string) string { return strings.Join(strings.FieldsFunc(text, textio.IsSpace), "") }
		decoded, _, err := textio.Decode([]byte(text))
		if err == nil && !s.layout.isSequence() && s.bases == nil && len(decoded) < 100 && solid(typed.String()) != solid(decoded) {
			t.Fatalf("the tokens spell %q, the text %q", typed.String(), decoded)
		}
	})
}

func BenchmarkScan(b *testing.B) {
	for _, c := range []struct{ name, terminals, unit string }{{"chars", "a,b", "ab"}, {"words", "int,ID,;", "int ID ;\n"}} {
		b.Run("tokens="+c.name, func(b *testing.B) {
			tokenizer, text := tokenizerFor(b, c.terminals, Options{}), strings.Repeat(c.unit, 12000)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				s := tokenizer.Scan(strings.NewReader(text), true)
				s.Next()
				if _, err := s.Input(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestScanUnpacksGzip(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, ">x\nAC\n"); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if got := describe(t, tokenizerFor(t, "A,C", Options{}).Scan(&packed, false)); got != "x@1:A,C" {
		t.Errorf("got %q", got)
	}
}
