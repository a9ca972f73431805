package grammar

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/valiant/valiant/grammar/internal/notation"
	"github.com/valiant/valiant/internal/textio"
)

// A Warning points at something in a grammar that is legal but may be a slip.
type Warning struct {
	Kind    WarningKind
	Line    int // in the source, or 0
	Message string
}

// A WarningKind is a class of warnings.
type WarningKind string

// The kinds of warning, the gravest first.
const (
	DoubtfulNotation WarningKind = "notation"       // the text could mean something else
	DoubtfulStart    WarningKind = "start"          // the first head is the start symbol, but another looks like it
	Undefined        WarningKind = "undefined"      // a nonterminal has no rules
	EmptyLanguage    WarningKind = "empty-language" // the start symbol derives no sentence
	Unreachable      WarningKind = "unreachable"    // the start symbol never leads to a nonterminal
	Unproductive     WarningKind = "unproductive"   // a nonterminal's rules never end in terminals
	Unmatchable      WarningKind = "unmatchable"    // no text is split so as to match a terminal
	ImproperWeights  WarningKind = "weights"        // the weights are not probabilities
	Repeated         WarningKind = "repeated"       // a rule is written twice
)

// sumTolerance is how far from 1 a head's probabilities may sum, as in NLTK.
const sumTolerance = 0.01

// Warnings analyses the rules, in time linear in the grammar. The warnings come
// in the order of their kinds.
func (g *Grammar) Warnings() []Warning {
	a := analysis{Grammar: g, isDefined: g.defined(), lines: make([]int, len(g.Nonterminals()))}
	for _, rule := range slices.Backward(g.rules) {
		a.lines[rule.Head] = rule.Line
		for _, s := range rule.Body {
			if !s.IsTerminal() && !a.isDefined.has(s) {
				a.lines[s] = rule.Line
			}
		}
	}
	a.checkNonterminals()
	a.checkTerminals()
	if g.weighted {
		a.checkWeights()
	}
	a.checkRepeats()
	return a.warnings
}

type analysis struct {
	*Grammar
	isDefined symbolSet
	lines     []int // of each nonterminal's first rule, or else its first use
	warnings  []Warning
}

func (a *analysis) warn(kind WarningKind, line int, format string, args ...any) {
	a.warnings = append(a.warnings, Warning{kind, line, fmt.Sprintf(format, args...)})
}

// show writes a symbol for a message.
func (a *analysis) show(s Symbol) string {
	name := a.Name(s)
	if quoted := notation.Excerpt(name); s.IsTerminal() || quoted[1:len(quoted)-1] != name || strings.ContainsAny(name, " |") || name == "" {
		return quoted
	}
	return name
}

func (a *analysis) checkNonterminals() {
	productive, reachable := a.deriving(true), a.reachable()
	for s := range Symbol(len(a.lines)) {
		if a.isDefined.has(s) {
			continue
		}
		advice := ""
		if name := a.Name(s); strings.ToLower(name) == name && s != a.start && !strings.Contains(name, " ") {
			advice = "; if it is a terminal, put it in quotes or use --syntax spaced"
		}
		a.warn(Undefined, a.lines[s], "%s has no rules%s", a.show(s), advice)
	}
	if !productive.has(a.start) {
		a.warn(EmptyLanguage, a.lines[a.start], "the language is empty: the start symbol %s derives no sentence", a.show(a.start))
	}
	likely, found := a.likelyStart(reachable)
	if found {
		a.warn(Unreachable, a.lines[likely], "%[1]s cannot be reached from the start symbol %[2]s; to start from it, use --start %[1]s", a.show(likely), a.show(a.start))
	}
	for s := range Symbol(len(a.lines)) {
		if a.isDefined.has(s) && !reachable.has(s) && (!found || s != likely) {
			a.warn(Unreachable, a.lines[s], "%s cannot be reached from the start symbol %s", a.show(s), a.show(a.start))
		}
	}
	for s := range Symbol(len(a.lines)) {
		if a.isDefined.has(s) && !productive.has(s) && s != a.start {
			a.warn(Unproductive, a.lines[s], "%s derives no string of terminals", a.show(s))
		}
	}
}

// doubtStart notices an S that is not the first head. A first head such as ROOT
// or S0 is surely meant, and [Grammar.Warnings] names an S that is out of reach.
func (g *Grammar) doubtStart() []Warning {
	s, ok := g.Nonterminal("S")
	name := strings.ToLower(strings.TrimRight(g.Name(g.start), "0123456789_'₀"))
	if !ok || slices.Contains([]string{"s", "s_p", "root", "top", "start", "sigma", "document"}, name) || !g.reachable().has(s) {
		return nil
	}
	for _, rule := range g.rules {
		if rule.Head == s {
			return []Warning{{DoubtfulStart, rule.Line, fmt.Sprintf("the start symbol is %s, which heads the first rule; to start from S, use --start S", g.Name(g.start))}}
		}
	}
	return nil
}

// likelyStart finds an unreachable nonterminal that may be the one meant: S, or
// else one that has the start symbol in a rule.
func (a *analysis) likelyStart(reachable symbolSet) (Symbol, bool) {
	if s, ok := a.Nonterminal("S"); ok && a.isDefined.has(s) && !reachable.has(s) {
		return s, true
	}
	for _, rule := range a.rules {
		if !reachable.has(rule.Head) && slices.Contains(rule.Body, a.start) {
			return rule.Head, true
		}
	}
	return 0, false
}

// checkTerminals finds those that no way of splitting a text yields.
func (a *analysis) checkTerminals() {
	var odd map[Symbol]bool
	for token, text := range a.Terminals() {
		if text == "" || utf8.RuneCountInString(text) > 1 && strings.ContainsFunc(text, textio.IsSpace) && !a.isPhrase(text) {
			if odd == nil {
				odd = map[Symbol]bool{}
			}
			odd[Token(token).Symbol()] = true
		}
	}
	for i := 0; i < len(a.rules) && len(odd) > 0; i++ {
		for _, s := range a.rules[i].Body {
			if odd[s] {
				delete(odd, s)
				a.warn(Unmatchable, a.rules[i].Line, "no text matches the terminal %s, since inputs are split at white space; quote each word apart", a.show(s))
			}
		}
	}
}

// isPhrase reports whether a terminal is several words, not all of them terminals.
// The words of an input are joined to match such a one.
func (g *Grammar) isPhrase(text string) bool {
	return slices.Contains(g.Tokens(textio.Phrase(text)), Unknown)
}

func (a *analysis) checkWeights() {
	sums := make([]float64, len(a.lines))
	for _, rule := range a.rules {
		if rule.Weight < 0 || rule.Weight > 1 {
			a.warn(ImproperWeights, rule.Line, "the weight %v is not a probability, so the weights make sense only as costs or scores", rule.Weight)
			return
		}
		sums[rule.Head] += rule.Weight
	}
	for s, sum := range sums {
		if a.isDefined.has(Symbol(s)) && math.Abs(sum-1) >= sumTolerance {
			a.warn(ImproperWeights, a.lines[s], "the probabilities of %s sum to %.6g, not 1", a.show(Symbol(s)), sum)
		}
	}
}

func (a *analysis) checkRepeats() {
	for _, again := range a.repeats {
		first, where, weight := a.rules[again.first], "", ""
		if first.Line > 0 {
			where = fmt.Sprintf(" from line %d", first.Line)
		}
		if first.Weight != again.rule.Weight {
			weight = fmt.Sprintf(", with the weight %v and not %v", first.Weight, again.rule.Weight)
		}
		a.warn(Repeated, again.rule.Line, "a rule of %s%s is repeated; it counts once%s", a.show(first.Head), where, weight)
	}
}
