package main

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/valiant"
)

// printPairs runs the query, prints its answer and reports whether it has a pair.
func (f *pathsFlags) printPairs(cmd *cobra.Command, g *grammar.Grammar, graph *valiant.Graph, opts valiant.PathOptions) (bool, error) {
	wipe := showPathProgress(&opts)
	set, err := valiant.Paths(cmd.Context(), g, graph, opts)
	if wipe(); err != nil {
		return false, err
	}
	out, count := stdout(cmd), set.Count()
	switch {
	case f.count && f.json:
		fmt.Fprintf(out, "{\"count\":%d}\n", count)
		return count > 0, nil
	case f.count:
		fmt.Fprintln(out, count)
		return count > 0, nil
	}
	printer := pairPrinter{out: out, graph: graph, quote: quoteIfOdd, names: make([]string, len(graph.Vertices()))}
	printPair := printer.text
	if f.json {
		// The pairs may be billions, so the object is written as they come.
		printer.quote, printPair = quoteJSON, printer.json
		fmt.Fprintf(out, `{"count":%d,"pairs":[`, count)
	}
	for from, to := range set.All() {
		var path []valiant.Edge
		if opts.Witnesses {
			path, err = set.Witness(cmd.Context(), from, to)
		} else {
			err = cmd.Context().Err()
		}
		if err != nil {
			return false, err
		}
		printPair(from, to, path)
	}
	if f.json {
		out.WriteString("]}\n")
	}
	return count > 0, nil
}

// A pairPrinter prints pairs of vertices, each with its path unless that is nil.
type pairPrinter struct {
	out     *bufio.Writer
	graph   *valiant.Graph
	quote   func(string) string
	names   []string // quoted, once used
	started bool
}

func (p *pairPrinter) name(v int) string {
	if p.names[v] == "" {
		p.names[v] = p.quote(p.graph.Vertices()[v])
	}
	return p.names[v]
}

func (p *pairPrinter) write(parts ...string) {
	for _, part := range parts {
		p.out.WriteString(part)
	}
}

func (p *pairPrinter) text(from, to int, path []valiant.Edge) {
	p.write(p.name(from), "\t", p.name(to))
	if path != nil {
		p.write("\t", p.name(from))
	}
	for _, e := range path {
		p.write(" -", p.quote(e.Label), "-> ", p.name(e.To))
	}
	p.write("\n")
}

func (p *pairPrinter) json(from, to int, path []valiant.Edge) {
	if p.started {
		p.write(",")
	}
	p.started = true
	p.write(`{"from":`, p.name(from), `,"to":`, p.name(to))
	if path != nil {
		p.write(`,"path":[`)
		for i, e := range path {
			if i > 0 {
				p.write(",")
			}
			p.write(`{"from":`, p.name(e.From), `,"label":`, p.quote(e.Label), `,"to":`, p.name(e.To), "}")
		}
		p.write("]")
	}
	p.write("}")
}

// quoteIfOdd quotes a name that would not show as one field.
func quoteIfOdd(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r == ' ' || r == '"' || !strconv.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}

// printIntersection prints the grammar of the paths and reports whether there are any.
func (f *pathsFlags) printIntersection(cmd *cobra.Command, g *grammar.Grammar, graph *valiant.Graph, opts valiant.PathOptions) (bool, error) {
	wipe := showPathProgress(&opts)
	both, err := valiant.Intersect(cmd.Context(), g, graph, opts)
	if wipe(); err != nil {
		return false, explainNormalError(err)
	}
	found := len(both.Nonterminals()) > 1 // an empty intersection is S → S S
	if f.json {
		return found, writeJSON(cmd, intersectionJSON{both.String(), sizeOf(both)})
	}
	fmt.Fprint(stdout(cmd), both)
	return found, nil
}

type intersectionJSON struct {
	Grammar string `json:"grammar"`
	sizeJSON
}
