package graph

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/valiant/valiant/internal/meter"
)

// maxNesting is the most subgraphs within one another.
const maxNesting = 100

// dotStart matches DOT's opening, or a bare edge with attributes at the start of
// any line. Without them "a -> b" is an edge labelled ->.
var dotStart = sync.OnceValue(func() *regexp.Regexp {
	const gap, name = `(?:\s|//.*\n|#.*\n|/\*(?s:.*?)\*/)*`, `(?:"(?:[^"\\\n]|\\.)*"|[^\s"\[\]{}#,;]+)`
	return regexp.MustCompile(`(?i)\A` + gap + `(?:strict\b` + gap + `)?(?:di)?graph\b` + gap + name + `?` + gap + `\{` +
		`|(?m:^)[ \t]*` + name + `(?:[ \t]*-[->][ \t]*` + name + `)+[ \t]*\[[^\]]*\blabel\s*=`)
})

func isDOT(head string) bool { return strings.ContainsAny(head, "{[") && dotStart().MatchString(head) }

type dotReader struct {
	dotScanner
	*builder
	operator string              // -> or --; "" for either
	strict   map[[2]int]int      // in a strict graph: the edge between two vertices
	depth    int                 // of subgraphs
	names    []string            // the nodes of the open statements and subgraphs
	members  map[string][]string // of the named subgraphs
}

func (b *builder) readDOT(lines *lineReader) error {
	r := dotReader{dotScanner: dotScanner{lines: lines}, builder: b}
	if r.next(); r.accept("strict") {
		r.strict = map[[2]int]int{}
	}
	if r.token.is("digraph") || r.token.is("graph") && !strings.HasPrefix(strings.TrimSpace(r.rest), "[") {
		if r.operator = "--"; r.next().is("digraph") {
			r.operator = "->"
		}
		if r.token.isName {
			r.name()
		}
		r.expect("{")
		r.statements("")
		r.expect("}")
		r.accept(";")
	} else {
		r.statements("")
	}
	if r.token != (dotToken{}) {
		r.unexpected("the end of the file, after one graph")
	}
	return r.err
}

func (r *dotReader) unexpected(want string) {
	r.fail(fmt.Errorf("expected %s, but found %v (the file is read as DOT)", want, r.token))
}

func (r *dotReader) accept(text string) bool {
	if !r.token.is(text) {
		return false
	}
	r.next()
	return true
}

func (r *dotReader) expect(text string) {
	if !r.accept(text) {
		r.unexpected(text)
	}
}

func (r *dotReader) name() string {
	if !r.token.isName {
		r.unexpected("a name")
	}
	first := r.next()
	if !first.quoted || !r.token.is("+") {
		return first.text
	}
	text := []byte(first.text)
	for r.accept("+") {
		if !r.token.quoted {
			r.unexpected("a quoted string")
		}
		if text = append(text, r.next().text...); len(text) > maxLine {
			r.fail(errLongString)
		}
	}
	return string(text)
}

// statements reads up to a closing brace. Edges get the given label by default.
func (r *dotReader) statements(label string) {
	for r.token != (dotToken{}) && !r.token.is("}") {
		switch {
		case r.accept(";"):
		case r.accept("edge"):
			label, _ = r.attributes(label)
		case r.accept("node") || r.accept("graph"):
			r.attributes("")
		default:
			r.statement(label)
		}
		if r.depth == 0 {
			r.names = r.names[:0]
		}
	}
}

// attributes reads any lists of attributes, and returns the label and whether
// one of them set it.
func (r *dotReader) attributes(label string) (_ string, set bool) {
	for r.accept("[") {
		for r.token.isName {
			key := r.name()
			r.expect("=")
			if value := r.name(); key == "label" {
				label, set = value, true
			}
			_ = r.accept(",") || r.accept(";")
		}
		r.expect("]")
	}
	return label, set
}

// statement reads a setting, or nodes and subgraphs with edges between them.
func (r *dotReader) statement(label string) {
	var few [4]int
	bounds := append(few[:0], len(r.names))
	var operators []bool // whether each is undirected
	for {
		if r.endpoint(label); len(bounds) == 1 && r.accept("=") {
			r.names = r.names[:bounds[0]]
			r.name()
			return
		}
		if bounds = append(bounds, len(r.names)); !r.token.is("->") && !r.token.is("--") {
			break
		}
		if r.operator != "" && !r.token.is(r.operator) {
			r.unexpected(r.operator)
		}
		operators = append(operators, r.next().is("--"))
	}
	label, set := r.attributes(label)
	for i, undirected := range operators {
		for _, from := range r.names[bounds[i]:bounds[i+1]] {
			for j := bounds[i+1]; j < bounds[i+2] && r.err == nil; j++ {
				if r.edge(from, label, r.names[j], set); undirected {
					r.edge(r.names[j], label, from, set)
				}
			}
		}
	}
}

// endpoint reads a list of nodes or a subgraph, and adds its nodes to names.
func (r *dotReader) endpoint(label string) {
	if r.token.is("subgraph") || r.token.is("{") {
		r.subgraph(label)
		return
	}
	for more := true; more; more = r.accept(",") {
		r.addName(r.name())
		for r.accept(":") { // a port
			r.name()
		}
	}
}

func (r *dotReader) addName(name string) {
	if r.names = meter.Append(r.meter, r.names, name); r.meter.Err != nil {
		r.fail(r.meter.Err)
	}
}

// subgraph reads a subgraph. One that is opened again keeps its nodes.
func (r *dotReader) subgraph(label string) {
	name, first := "", len(r.names)
	if r.accept("subgraph") && r.token.isName {
		name = r.name()
	}
	if r.depth++; r.depth > maxNesting {
		r.fail(fmt.Errorf("subgraphs are nested deeper than the limit of %d", maxNesting))
	}
	r.expect("{")
	r.statements(label)
	r.expect("}")
	if r.depth--; name == "" {
		return
	}
	for _, member := range r.members[name] {
		r.addName(member)
	}
	if r.members == nil {
		r.members = map[string][]string{}
	}
	members := slices.Compact(slices.Sorted(slices.Values(r.names[first:])))
	r.meter.Reserve(nameBytes * int64(1+len(members)-len(r.members[name])))
	r.members[name] = members
}

// edge adds an edge. In a strict graph a second mention changes the first.
func (r *dotReader) edge(from, label, to string, labelled bool) {
	ends := [2]int{r.vertex(from), r.vertex(to)}
	if at, known := r.strict[ends]; known {
		if labelled {
			r.edges[at].label = r.labelNumber(label)
		}
		return
	}
	if r.strict != nil {
		r.meter.Reserve(meter.MapEntryBytes)
		r.strict[ends] = len(r.edges)
	}
	if err := r.addEdge(ends[0], r.labelNumber(label), ends[1]); err != nil {
		r.fail(err)
	}
}
