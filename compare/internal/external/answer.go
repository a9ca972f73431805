package external

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

const (
	// maxValueBytes bounds one cell or other field, which is decoded whole.
	maxValueBytes = 16 << 20
	// bytesPerBlock is what a block of the chart takes, with its bookkeeping.
	bytesPerBlock = 64*8 + 192
	maxSeconds    = 1e9
)

// An answer reads a program's output into a chart, a cell at a time.
type answer struct {
	chart *chart.Chart
	took  time.Duration

	symbols map[string]grammar.Symbol
	length  int
	builder *chart.Builder
	blocks  map[chart.Item]bool // those in the budget, by their corner
	budget  chart.Budget
	source  io.LimitedReader
	decoder *json.Decoder
}

func newAnswer(r request, tokens []grammar.Token, maxMemory int64) *answer {
	a := &answer{
		symbols: make(map[string]grammar.Symbol, len(r.nonterminals)),
		length:  len(tokens),
		builder: chart.NewBuilder(r.g, tokens),
		blocks:  map[chart.Item]bool{},
		budget:  chart.Budget{Limit: maxMemory},
	}
	for symbol, name := range r.nonterminals {
		a.symbols[name] = grammar.Symbol(symbol)
	}
	return a
}

func (a *answer) read(output io.Reader) error {
	a.source = io.LimitedReader{R: transform.NewReader(output, unicode.BOMOverride(transform.Nop)), N: maxValueBytes}
	a.decoder = json.NewDecoder(&a.source)
	err := a.readObject()
	switch {
	case err == nil:
		return nil
	case a.source.N == 0:
		err = fmt.Errorf("a value is longer than %d bytes", maxValueBytes)
	case errors.Is(err, io.EOF) && a.source.N == maxValueBytes && a.decoder.InputOffset() == 0:
		return errors.New("it printed nothing")
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("it ends too early")
	}
	return fmt.Errorf("its output, near byte %d: %w", a.decoder.InputOffset(), err)
}

func (a *answer) readObject() error {
	const want = `one JSON object such as {"cells": [...]}`
	if err := a.expect('{', want); err != nil {
		return err
	}
	var accepted *bool
	var seconds float64
	hasCells := false
	for a.decoder.More() {
		key, err := a.decoder.Token()
		if err != nil {
			return err
		}
		switch key {
		case "cells":
			hasCells, err = true, a.readCells()
		case "accepted":
			err = a.decode(&accepted)
		case "seconds":
			err = a.decode(&seconds)
		default:
			err = a.decode(new(json.RawMessage))
		}
		if err != nil {
			return fmt.Errorf("in %q: %w", key, err)
		}
	}
	if err := a.expect('}', "a closing brace"); err != nil {
		return err
	}
	if _, err := a.decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("there is more after the JSON object")
	}
	a.chart, a.took = a.builder.Chart(), time.Duration(seconds*float64(time.Second))
	switch {
	case !hasCells:
		return errors.New(`there is no field "cells"`)
	case seconds < 0 || seconds > maxSeconds:
		return fmt.Errorf(`"seconds" is %v`, seconds)
	case accepted != nil && *accepted != a.chart.Accepted():
		return fmt.Errorf(`"accepted" is %v, but the cell 0-%d says otherwise`, *accepted, a.length)
	}
	return nil
}

func (a *answer) readCells() error {
	token, err := a.decoder.Token()
	if err != nil || token == nil { // null is how some languages print an empty list
		return err
	}
	if token != json.Delim('[') {
		return errors.New("expected a list")
	}
	for number := 1; a.decoder.More(); number++ {
		if err := a.readCell(); err != nil {
			return fmt.Errorf("cell %d: %w", number, err)
		}
	}
	return a.expect(']', "a closing bracket")
}

func (a *answer) readCell() error {
	var cell struct {
		From    *int     `json:"from"`
		To      *int     `json:"to"`
		Symbols []string `json:"symbols"`
	}
	var wrongType *json.UnmarshalTypeError
	err := a.decode(&cell)
	if errors.As(err, &wrongType) || err == nil && (cell.From == nil || cell.To == nil || cell.Symbols == nil) {
		return errors.New(`expected a cell such as {"from": 0, "to": 1, "symbols": ["A"]}`)
	} else if err != nil {
		return err
	}
	from, to := *cell.From, *cell.To
	if from < 0 || to <= from || to > a.length {
		return fmt.Errorf("the span %d-%d is not within 0 ≤ from < to ≤ %d", from, to, a.length)
	}
	for _, name := range cell.Symbols {
		symbol, ok := a.symbols[name]
		if !ok {
			return fmt.Errorf("%.40q is not a nonterminal of the grammar", name)
		}
		if corner := (chart.Item{Symbol: symbol, From: from &^ 63, To: to &^ 63}); !a.blocks[corner] {
			if err := a.budget.Reserve(bytesPerBlock); err != nil {
				return err
			}
			a.blocks[corner] = true
		}
		a.builder.Add(symbol, from, to)
	}
	return nil
}

func (a *answer) decode(value any) error {
	a.source.N = maxValueBytes
	return a.decoder.Decode(value)
}

func (a *answer) expect(delimiter json.Delim, want string) error {
	token, err := a.decoder.Token()
	if err != nil {
		return fmt.Errorf("expected %s: %w", want, err)
	}
	if token != delimiter {
		return fmt.Errorf("expected %s", want)
	}
	return nil
}
