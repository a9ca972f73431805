package graph_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/graph"
)

func ExamplePaths() {
	g, err := grammar.Parse("S -> 'open' S 'close' | 'open' 'close'")
	if err != nil {
		log.Fatal(err)
	}
	var doors graph.Graph
	doors.AddEdge("p", "open", "p")
	doors.AddEdge("p", "close", "q")
	doors.AddEdge("q", "close", "r")
	set, err := graph.Paths(context.Background(), g, &doors, graph.PathOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for from, to := range set.All() {
		fmt.Println(doors.Vertices()[from], doors.Vertices()[to])
	}
	// Output:
	// p q
	// p r
}

// A value passes through a function, and returns to the call site that it came from.
func ExampleReadGrammar() {
	source, _, err := graph.ReadGrammar(strings.NewReader("S call_i R_i\nR_i move ret_i\n\nCount:\nS\n"), grammar.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	flow, err := graph.Read(strings.NewReader("x in call_i 1\ny in call_i 2\nin out move\nout u ret_i 1\nout v ret_i 2\n"), graph.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	set, err := graph.Paths(context.Background(), source.Grammar, flow, graph.PathOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for from, to := range set.All() {
		fmt.Println(flow.Vertices()[from], flow.Vertices()[to])
	}
	// Output:
	// x u
	// y v
}
