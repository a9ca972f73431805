package compare

import (
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/compare/internal/external"
)

// External returns an engine named "external" that runs a program for each
// chart. "valiant chart --json" is such a program.
//
// The command is split at white space, with quotes to keep a word together; no
// shell runs it. It gets one more argument, the path of a grammar file with a
// rule such as S -> NP 'runs' on each line, the start symbol's first. Its
// standard input is one line of tokens with spaces between them, never empty.
// It must print one JSON object and exit with status 0 or 1:
//
//	{"cells": [{"from": 0, "to": 1, "symbols": ["NP"]}], "seconds": 0.002}
//
// "seconds" is optional: the program's own timing of its work, without start-up
// and printing. The program is killed when the context ends.
func External(command string) (chart.Engine, error) {
	engine, err := external.New(command)
	if err != nil {
		return nil, err
	}
	return engine, nil
}
