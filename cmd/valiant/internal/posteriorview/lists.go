// Package posteriorview shows the posteriors of one input: as lists, as JSON and
// as a dot plot.
package posteriorview

import (
	"bufio"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/valiant/valiant/forest"
	"github.com/valiant/valiant/input"
)

// A View shows the items and pairs whose posterior is at least Least.
type View struct {
	*input.Input
	*forest.Posteriors
	Least float64
	Quote func(string) string // makes a JSON string
}

// Lists names what [View.WriteList] can print.
var Lists = []string{"items", "pairs", "unpaired", "rules"}

// cell keeps a name within its column.
func cell(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// WriteList prints one of [Lists], in columns parted by tabs.
func (v View) WriteList(out *bufio.Writer, list string) {
	switch list {
	case "items":
		for item, p := range v.Items(v.Least) {
			fmt.Fprintf(out, "%d\t%d\t%.6g\t%s\n", item.From, item.To, p, cell(v.Grammar.Name(item.Symbol)))
		}
	case "pairs":
		for pair, p := range v.Pairs(v.Least) {
			fmt.Fprintf(out, "%d\t%d\t%.6g\t%s\t%s\n", pair.Left, pair.Right+1, p, cell(v.Word(pair.Left)), cell(v.Word(pair.Right)))
		}
	case "unpaired":
		for i, p := range v.Unpaired() {
			fmt.Fprintf(out, "%d\t%d\t%.6g\t%s\n", i, i+1, p, cell(v.Word(i)))
		}
	default:
		v.eachRule(func(_ int, text string, count float64) { fmt.Fprintf(out, "%.6g\t%s\n", count, cell(text)) })
	}
}

// eachRule visits the rules that some tree uses.
func (v View) eachRule(visit func(number int, text string, count float64)) {
	for number, count := range v.Rules() {
		if count == 0 {
			continue
		}
		rule := v.Grammar.Rules()[number]
		words := []string{v.Grammar.Name(rule.Head), "->"}
		for _, s := range rule.Body {
			if words = append(words, v.Grammar.Name(s)); s.IsTerminal() {
				words[len(words)-1] = "'" + v.Grammar.Name(s) + "'"
			}
		}
		visit(number, strings.Join(words, " "), count)
	}
}

// WriteJSONFields streams all the lists as further fields of an open object.
func (v View) WriteJSONFields(out *bufio.Writer) {
	separator := ""
	begin := func(text string) { separator = ""; out.WriteString(text) }
	entry := func(format string, values ...any) {
		out.WriteString(separator)
		fmt.Fprintf(out, format, values...)
		separator = ","
	}
	number := func(x float64) string {
		if math.IsInf(x, 0) || math.IsNaN(x) {
			return "null"
		}
		return strconv.FormatFloat(x, 'g', 12, 64)
	}
	begin(`,"items":[`)
	for item, p := range v.Items(v.Least) {
		entry(`{"symbol":%s,"from":%d,"to":%d,"p":%s}`, v.Quote(v.Grammar.Name(item.Symbol)), item.From, item.To, number(p))
	}
	if out.WriteByte(']'); math.IsInf(v.LogProb(), -1) {
		return
	}
	begin(`,"pairs":[`)
	for pair, p := range v.Pairs(v.Least) {
		entry(`{"from":%d,"to":%d,"p":%s}`, pair.Left, pair.Right+1, number(p))
	}
	begin(`],"unpaired":[`)
	paired := 0.0
	for _, p := range v.Unpaired() {
		entry("%s", number(p))
		paired += 1 - p
	}
	begin(`],"expected_pairs":` + number(paired/2) + `,"rules":[`)
	v.eachRule(func(rule int, text string, count float64) {
		entry(`{"rule":%d,"text":%s,"count":%s}`, rule, v.Quote(text), number(count))
	})
	out.WriteByte(']')
}
