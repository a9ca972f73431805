package main

import (
	"bytes"
	"context"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/valiant/valiant/compare/peers/internal/race"
)

const (
	atisGrammar = "corpus/atis/atis.cfg"
	cGrammar    = "corpus/ansi_c/ansi_c.cfg"
)

// grammarEvents run published grammars, as whole processes.
func (l *lab) grammarEvents() []event {
	return []event{
		{"Recognize/corpus=atis", l.atis},
		{"Recognize/corpus=c1", l.shortC},
		{"Recognize/corpus=c3", l.longC},
		{"Recognize/corpus=c3/copies=10", l.copiesOfC},
		{"Parse/corpus=atis3", l.viterbi},
		{"Parse/corpus=g6", l.fold},
		{"Parse/corpus=c3", l.treeOfC},
	}
}

// recognizers races our engines against Marpa, and the Python peers named.
func (l *lab) recognizers(grammar, input string, right check, pythonPeers ...string) (r race.Race) {
	ours := func(name string, flags ...string) *race.Rival {
		return l.valiant(name, 1, right, append([]string{"recognize", grammar, "-i", input, "--json"}, flags...)...)
	}
	marpa := race.Team{l.process("marpa", 1, right, "perl", "drivers/marpa.pl", grammar, input)}
	for _, isa := range isas() {
		rival := ours("valiant-"+isa.String(), "--isa", isa.String())
		r.Rivals = append(r.Rivals, rival)
		r.Targets = append(r.Targets, race.Ratio(race.Team{rival}, marpa))
	}
	others := []*race.Rival{ours("rows", "--algo", "rows")}
	for _, peer := range pythonPeers {
		others = append(others, l.process(peer, 1, right, l.python, "drivers/python.py", peer, grammar, input))
	}
	for _, other := range others {
		r.Targets = append(r.Targets, race.Ratio(r.Rivals[:1], race.Team{other}))
	}
	r.Rivals = slices.Concat(r.Rivals, marpa, others)
	return r
}

func (l *lab) atis(context.Context) (race.Race, error) {
	text, err := os.ReadFile(l.data("corpus/atis/atis_sentences.txt"))
	if err != nil {
		return race.Race{}, err
	}
	var sentences []string
	var accepted []bool
	for line := range strings.Lines(string(text)) {
		if trees, sentence, ok := strings.Cut(line, " : "); ok && !strings.HasPrefix(line, "#") {
			sentences, accepted = append(sentences, sentence), append(accepted, trees != "0")
		}
	}
	input, err := l.write("input", strings.Join(sentences, ""))
	return l.recognizers(l.data(atisGrammar), input, verdicts(accepted...), "nltk", "lark"), err
}

// program writes the tokens of some copies of a C program on one line.
func (l *lab) program(name string, copies int) (path string, tokens int, err error) {
	text, err := os.ReadFile(l.data("corpus/ansi_c/" + name + ".tok"))
	if err != nil {
		return "", 0, err
	}
	words := slices.Repeat(strings.Fields(string(text)), copies)
	path, err = l.write("input", strings.Join(words, " ")+"\n")
	return path, len(words), err
}

// shortC is the program that the Python peers finish in a few seconds.
func (l *lab) shortC(context.Context) (race.Race, error) {
	input, _, err := l.program("c1", 1)
	return l.recognizers(l.data(cGrammar), input, verdicts(true), "nltk", "lark"), err
}

func (l *lab) longC(context.Context) (race.Race, error) {
	input, _, err := l.program("c3", 1)
	r := l.recognizers(l.data(cGrammar), input, verdicts(true))
	r.Targets = append(r.Targets, race.Memory(r.Rivals[0], 512<<20))
	return r, err
}

// copiesOfC asks for the verdict alone, so that we prune as Marpa predicts.
func (l *lab) copiesOfC(context.Context) (race.Race, error) {
	input, _, err := l.program("c3", 10)
	accepted := func(output []byte) error {
		return same("being accepted", bytes.HasPrefix(output, []byte("accepted")), true)
	}
	ours := l.valiant("valiant-pruned", 1, accepted, "recognize", l.data(cGrammar), "-i", input)
	marpa := l.process("marpa", 1, verdicts(true), "perl", "drivers/marpa.pl", l.data(cGrammar), input)
	return race.Race{Rivals: []*race.Rival{ours, marpa}, Targets: []race.Target{race.Ratio(race.Team{ours}, race.Team{marpa})}}, err
}

func (l *lab) parse(right check, grammar, input string) *race.Rival {
	return l.valiant("valiant", 1, right, "parse", grammar, "-i", input, "--json")
}

func (l *lab) viterbi(context.Context) (race.Race, error) {
	rows, err := readTable(l.data("corpus/atis3/expected.tsv"), 5)
	if err != nil {
		return race.Race{}, err
	}
	var sentences strings.Builder
	best := slices.Repeat([]float64{math.Inf(-1)}, len(rows))
	for i, row := range rows {
		sentences.WriteString(row[4] + "\n")
		if row[1] != "-" {
			if best[i], err = strconv.ParseFloat(row[1], 64); err != nil {
				return race.Race{}, err
			}
		}
	}
	input, err := l.write("input", sentences.String())
	grammar := l.data("corpus/atis3/atis3.nltk.pcfg")
	ours := l.parse(bestParses(best), grammar, input)
	theirs := l.process("nltk-viterbi", 1, bestParses(best), l.python, "drivers/python.py", "viterbi", grammar, input)
	return race.Race{Rivals: []*race.Rival{ours, theirs}, Targets: []race.Target{race.Ratio(race.Team{ours}, race.Team{theirs})}}, err
}

func (l *lab) fold(context.Context) (race.Race, error) {
	const bases = 1542
	return withinMemory(l.parse(oneTree(bases), l.data("corpus/rna/g6.pcfg"), l.data("corpus/rna/ssu_ecoli.fa")), 1<<30), nil
}

func (l *lab) treeOfC(context.Context) (race.Race, error) {
	input, tokens, err := l.program("c3", 1)
	return withinMemory(l.parse(oneTree(tokens), l.data(cGrammar), input), 1<<30), err
}
