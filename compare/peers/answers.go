package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// An answer is the part of a line of valiant's --json that is checked.
type answer struct {
	Accepted bool
	LogProb  float64
	Parses   []struct {
		Tree    string
		LogProb float64
	}
}

// answers checks a line of JSON for each input.
func answers(inputs int, right func(input int, got answer) error) check {
	return func(output []byte) error {
		decoder := json.NewDecoder(bytes.NewReader(output))
		for input := range inputs {
			var got answer
			err := decoder.Decode(&got)
			if err == nil {
				err = right(input, got)
			}
			if err != nil {
				return fmt.Errorf("input %d: %w", input+1, err)
			}
		}
		if decoder.More() {
			return fmt.Errorf("more than %d answers", inputs)
		}
		return nil
	}
}

func same[T comparable](what string, got, want T) error {
	if got != want {
		return fmt.Errorf("%s is %v, not %v", what, got, want)
	}
	return nil
}

func verdicts(want ...bool) check {
	return answers(len(want), func(input int, got answer) error { return same("accepted", got.Accepted, want[input]) })
}

func items(want int64) check {
	return func(output []byte) error {
		var got struct{ Items int64 }
		if err := json.Unmarshal(output, &got); err != nil {
			return err
		}
		return same("the number of items", got.Items, want)
	}
}

// count checks the number with which the output begins.
func count(want int64) check {
	return func(output []byte) error {
		var got int64
		if _, err := fmt.Sscan(string(output), &got); err != nil {
			return err
		}
		return same("the count", got, want)
	}
}

// bestParses checks log probabilities, given to six places. -Inf means no parse.
func bestParses(want []float64) check {
	return answers(len(want), func(input int, got answer) error {
		best := math.Inf(-1)
		if len(got.Parses) > 0 {
			best = got.Parses[0].LogProb
		}
		if math.Abs(best-want[input]) < 1e-5 {
			return nil
		}
		return same("the best log probability", best, want[input])
	})
}

// oneTree checks for a single bracketed tree with so many leaves.
func oneTree(tokens int) check {
	return answers(1, func(_ int, got answer) error {
		if len(got.Parses) != 1 {
			return same("the number of trees", len(got.Parses), 1)
		}
		leaves := 0
		for word := range strings.FieldsSeq(got.Parses[0].Tree) {
			if !strings.HasPrefix(word, "(") && strings.Trim(word, ")") != "" {
				leaves++
			}
		}
		return same("the number of leaves", leaves, tokens)
	})
}
