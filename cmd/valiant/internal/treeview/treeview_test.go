package treeview

import (
	"bufio"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func forestOf(t *testing.T, rules string, words ...string) *forest.Forest {
	g, err := grammar.Parse(rules)
	check(t, err)
	c, err := valiant.Engine{}.Fill(t.Context(), g, g.Tokens(words), chart.Options{})
	check(t, err)
	return forest.New(c, forest.Options{})
}

func firstTree(t *testing.T, f *forest.Forest) *forest.Tree {
	for tree, err := range f.Trees(t.Context()) {
		check(t, err)
		return tree
	}
	t.Fatal("no tree")
	return nil
}

func written(t *testing.T, write func(*bufio.Writer)) string {
	var text strings.Builder
	out := bufio.NewWriter(&text)
	write(out)
	check(t, out.Flush())
	return text.String()
}

func TestText(t *testing.T) {
	tree := firstTree(t, forestOf(t, "S -> Subject E '魚' \nSubject -> 'I'\nE ->", "I", "魚"))
	for width, want := range map[int]string{
		80: `
       S
   ┌───┴─┬──┐
Subject  E  │
   │     │  │
   I     ε  魚
`, 10: `
S
├─ Subject
│  └─ I
├─ E
│  └─ ε
└─ 魚
`} {
		if got := written(t, func(out *bufio.Writer) { WriteText(out, tree, width) }); got != want[1:] {
			t.Errorf("got\n%swant%s", got, want)
		}
	}
}

// Labels of any width stay inside the picture and apart from each other.
func TestLayoutKeepsLabelsApart(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		var b grammar.Builder
		tree := &forest.Tree{}
		var grow func(parent, depth int)
		grow = func(parent, depth int) {
			name := strings.Repeat("x", 1+r.IntN(9))
			if depth > 0 && r.IntN(5) < depth {
				tree.Nodes = append(tree.Nodes, forest.Node{Symbol: b.Terminal(name), Parent: parent})
				return
			}
			tree.Nodes = append(tree.Nodes, forest.Node{Symbol: b.Nonterminal(name), Parent: parent})
			self := len(tree.Nodes) - 1
			for range 1 + r.IntN(3) {
				grow(self, depth+1)
			}
		}
		grow(-1, 0)
		b.Add(0, 0)
		g, err := b.Build()
		check(t, err)
		tree.Grammar = g
		boxes, depth := layOut(tree)
		free := make([]int, depth+1) // by level: the first column left
		for _, box := range boxes {
			if box.leaf {
				box.depth = depth
			}
			if box.labelStart() < free[box.depth] || box.labelStart()+box.labelWidth > boxes[0].width {
				t.Fatalf("%+v is misplaced in %v", box, tree)
			}
			free[box.depth] = box.labelStart() + box.labelWidth + gap
		}
	}
}

// textsOf returns the content of the text elements of a well-formed picture.
func textsOf(t *testing.T, svg string) (texts []string) {
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		check(t, err)
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			var text string
			check(t, decoder.DecodeElement(&text, &start))
			texts = append(texts, text)
		}
	}
}

func TestSymbolsStayText(t *testing.T) {
	words := []string{"<script>", "&amp;", `"]`, `\N\`, "\x01"}
	f := forestOf(t, "%escapes\n"+`S -> "<script>" "&amp;" "\"]" "\\N\\" "\x01"`, words...)
	figure := Figure{firstTree(t, f), "a < b"}
	want := []string{"a < b", "S", "<script>", "&amp;", `"]`, `\N\`, `"\x01"`}
	if got := textsOf(t, written(t, func(out *bufio.Writer) { check(t, WriteSVG(out, figure)) })); !slices.Equal(got, want) {
		t.Errorf("SVG shows %q, want %q", got, want)
	}
	if _, err := exec.LookPath("dot"); err != nil {
		t.Log("Graphviz is not installed, so DOT is not checked")
		return
	}
	drawn := func(write func(*bufio.Writer)) []string {
		dot := exec.Command("dot", "-Tsvg")
		dot.Stdin = strings.NewReader(written(t, write))
		svg, err := dot.Output()
		check(t, err)
		return textsOf(t, string(svg))
	}
	if got := drawn(func(out *bufio.Writer) { WriteDOT(out, figure) }); !slices.Equal(got, want) {
		t.Errorf("DOT shows %q, want %q", got, want)
	}
	want = []string{"S 0-5", "<script> 0-1", "&amp; 1-2", `"] 2-3`, `\N\ 3-4`, `"\x01" 4-5`}
	if got := drawn(func(out *bufio.Writer) { check(t, WriteForestDOT(t.Context(), out, f)) }); !slices.Equal(got, want) {
		t.Errorf("the forest's DOT shows %q, want %q", got, want)
	}

	long := strings.Repeat("W", 17_000) + strings.Repeat(`é&\`, 300)
	f = forestOf(t, "S -> '"+long+"' '"+long+"'", long, long)
	if got := drawn(func(out *bufio.Writer) { WriteDOT(out, Figure{firstTree(t, f), long}) }); strings.Join(got, "") != long+"S"+long+long {
		t.Error("DOT does not show long labels whole")
	}
	got := drawn(func(out *bufio.Writer) { check(t, WriteForestDOT(t.Context(), out, f)) })
	if strings.Join(got, "") != "S 0-2"+long+" 0-1"+long+" 1-2" {
		t.Error("the forest's DOT does not show long labels whole")
	}
}

func TestDeepTreeHasLinearOutput(t *testing.T) {
	depth := 50_000
	if testing.Short() {
		depth = 2_000
	}
	tree := firstTree(t, forestOf(t, "S -> 'a' S | 'b'", append(slices.Repeat([]string{"a"}, depth), "b")...))
	for name, write := range map[string]func(*bufio.Writer){
		"text": func(out *bufio.Writer) { WriteText(out, tree, 200) },
		"DOT":  func(out *bufio.Writer) { WriteDOT(out, Figure{Tree: tree}) },
		"SVG":  func(out *bufio.Writer) { check(t, WriteSVG(out, Figure{Tree: tree})) },
		"JSON": func(out *bufio.Writer) { check(t, WriteNodesJSON(out, tree)) },
	} {
		if text := written(t, write); strings.Count(text, "S") != depth+1 || len(text) > 400*depth {
			t.Errorf("%s shows %d of %d levels in %d bytes", name, strings.Count(text, "S"), depth+1, len(text))
		}
	}
}

func TestForestJSONHoldsEveryTree(t *testing.T) {
	f := forestOf(t, "S ->"+strings.Repeat(" A", 12)+"\nA -> 'a' |", slices.Repeat([]string{"a"}, 6)...)
	text := written(t, func(out *bufio.Writer) { check(t, WriteForestJSON(t.Context(), out, f)) })
	var nodes []NodeJSON
	check(t, json.NewDecoder(bytes.NewBufferString(text)).Decode(&nodes))
	var count func(node NodeJSON) int
	count = func(node NodeJSON) (sum int) {
		if node.Token != nil {
			return 1
		}
		for _, branch := range node.Branches {
			product := 1
			for _, child := range branch.Children {
				product *= count(nodes[child])
			}
			sum += product
		}
		return sum
	}
	if got := count(nodes[0]); got != 924 || !strings.Contains(text, `"partial":["A","A",`) { // 12 choose 6
		t.Errorf("%d trees in %s", got, text)
	}
}

func TestEveryFormatShowsTheWordsAsTyped(t *testing.T) {
	f := forestOf(t, "S -> NP^S 'UNK'\nNP^S -> 'UNK'", "UNK", "UNK")
	tree := firstTree(t, f)
	tree.Words, tree.StripParents = []string{"Owls", "hoot"}, true
	for name, write := range map[string]func(*bufio.Writer){
		"text":        func(out *bufio.Writer) { WriteText(out, tree, 200) },
		"outline":     func(out *bufio.Writer) { WriteText(out, tree, 1) },
		"DOT":         func(out *bufio.Writer) { WriteDOT(out, Figure{Tree: tree}) },
		"SVG":         func(out *bufio.Writer) { check(t, WriteSVG(out, Figure{Tree: tree})) },
		"JSON":        func(out *bufio.Writer) { check(t, WriteNodesJSON(out, tree)) },
		"forest DOT":  func(out *bufio.Writer) { check(t, WriteForestDOT(t.Context(), out, f, tree.Words...)) },
		"forest JSON": func(out *bufio.Writer) { check(t, WriteForestJSON(t.Context(), out, f, tree.Words...)) },
	} {
		text := written(t, write)
		if strings.Count(text, "Owls") != 1 || strings.Count(text, "hoot") != 1 || strings.Contains(text, "UNK") ||
			strings.Contains(text, "^") != strings.HasPrefix(name, "forest") {
			t.Errorf("%s shows %s", name, text)
		}
	}
}

func TestNodesJSON(t *testing.T) {
	tree := firstTree(t, forestOf(t, "S -> A E '<'\nA -> 'a'\nE ->", "a", "<"))
	const want = `[{"symbol":"S","from":0,"to":2,"children":[1,3,4]},{"symbol":"A","from":0,"to":1,"children":[2]},` +
		`{"token":"a","from":0,"to":1},{"symbol":"E","from":1,"to":1,"children":[]},{"token":"<","from":1,"to":2}]`
	if got := written(t, func(out *bufio.Writer) { check(t, WriteNodesJSON(out, tree)) }); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
