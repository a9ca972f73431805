// Package pathview prints the answer to a path query.
package pathview

import (
	"bufio"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/valiant/valiant/graph"
)

// A Printer prints the pairs of a set, and on request a path for each.
type Printer struct {
	Out       *bufio.Writer
	Graph     *graph.Graph
	Witnesses bool
	QuoteJSON func(string) string // nil for text

	quote func(string) string
	names []string // quoted, once used
}

// Print writes the pairs as they come, since they may be billions.
func (p Printer) Print(ctx context.Context, set *graph.PathSet) (err error) {
	p.quote, p.names = quoteIfOdd, make([]string, len(p.Graph.Vertices()))
	printPair, separator, between, end := p.text, "", "", ""
	if p.QuoteJSON != nil {
		p.quote, between, end = p.QuoteJSON, ",", "]}\n"
		printPair = p.json
		fmt.Fprintf(p.Out, `{"count":%d,"pairs":[`, set.Count())
	}
	for from, to := range set.All() {
		var path []graph.Edge
		if err = ctx.Err(); p.Witnesses {
			path, err = set.Witness(ctx, from, to)
		}
		if err != nil {
			return err
		}
		p.write(separator)
		printPair(from, to, path)
		separator = between
	}
	p.write(end)
	return nil
}

func (p *Printer) name(v int) string {
	if p.names[v] == "" {
		p.names[v] = p.quote(p.Graph.Vertices()[v])
	}
	return p.names[v]
}

func (p *Printer) write(parts ...string) {
	for _, part := range parts {
		p.Out.WriteString(part)
	}
}

func (p *Printer) text(from, to int, path []graph.Edge) {
	p.write(p.name(from), "\t", p.name(to))
	if path != nil {
		p.write("\t", p.name(from))
	}
	for _, e := range path {
		p.write(" -", p.quote(e.Label), "-> ", p.name(e.To))
	}
	p.write("\n")
}

func (p *Printer) json(from, to int, path []graph.Edge) {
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
