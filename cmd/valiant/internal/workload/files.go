package workload

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/input"
)

// A Group is the paths of a grammar and of its inputs.
type Group struct {
	Grammar string
	inputs  []string
	copies  []int
}

// Files collects flags in their order. Inputs and copies belong to the grammar
// before them, or to the first if they come before any.
type Files []Group

func (f *Files) last() *Group {
	if len(*f) == 0 {
		*f = Files{{}}
	}
	return &(*f)[len(*f)-1]
}

// AddGrammar takes a value of --grammar.
func (f *Files) AddGrammar(path string) error {
	if path == "" {
		return errors.New("name a file")
	}
	if f.last().Grammar != "" {
		*f = append(*f, Group{})
	}
	f.last().Grammar = path
	return nil
}

// AddInput takes a value of -i.
func (f *Files) AddInput(path string) error {
	if path == "" {
		return errors.New("name a file")
	}
	f.last().inputs = append(f.last().inputs, path)
	return nil
}

// AddCopies takes a value of --copies.
func (f *Files) AddCopies(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		copies, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil {
			return fmt.Errorf("%q is not a whole number", text)
		}
		f.last().copies = append(f.last().copies, copies)
	}
	return nil
}

// Check returns an error if inputs or copies have no grammar.
func (f Files) Check() error {
	if len(f) > 0 && f[0].Grammar == "" {
		return errors.New("-i and --copies need --grammar FILE")
	}
	return nil
}

// Workload reads the group's inputs. It warns on log of those that would give
// times of little meaning.
func (group Group) Workload(g *grammar.Grammar, log io.Writer, read func(path string) iter.Seq2[*input.Input, error]) (compare.Workload, error) {
	w := compare.Workload{Name: nameOf(group.Grammar), Grammar: g, Copies: group.copies}
	for _, path := range group.inputs {
		before, empty, strange, example := len(w.Inputs), 0, 0, ""
		for in, err := range read(path) {
			if err != nil {
				return w, err
			}
			if len(in.Tokens) == 0 {
				empty++
				continue
			}
			if unknown := in.Unknown(); len(unknown) > 0 {
				if strange++; strange == 1 {
					example = fmt.Sprintf("%.40q at line %d", in.Word(unknown[0]), max(in.Line, 1))
				}
			}
			w.Inputs = append(w.Inputs, in)
		}
		if len(w.Inputs) == before {
			return w, fmt.Errorf("%s holds no input to time", path)
		}
		if empty > 0 {
			fmt.Fprintf(log, "warning: %s: %d empty inputs are left out\n", path, empty)
		}
		if strange > 0 {
			fmt.Fprintf(log, "warning: %s: %d of %d inputs have tokens that the grammar lacks, such as %s; they are timed as they are\n", path, strange, len(w.Inputs)-before, example)
		}
	}
	return w, nil
}
