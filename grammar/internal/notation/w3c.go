package notation

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/valiant/valiant/internal/textio"
)

// A w3c reads the EBNF of section 6 of the XML specification. Files mix that with
// other EBNF, so it also takes what cannot be mistaken: other arrows, names in
// angle brackets, braces, commas, and a mark at the end of a rule.
type w3c struct {
	expressions
	arrow      string // of the first rule
	lenient    bool   // square brackets may hold an option
	escapes    bool   // a backslash escapes, which the specification does not allow
	heads      map[string]bool
	exclusions map[Symbol]exclusion
	sets       map[Symbol]Class // the nonterminals known to match one character
}

// An exclusion is A - B. It waits for the end of the text, which defines both.
type exclusion struct {
	from, without []Symbol
	at            int
}

func newW3C(text source) *w3c {
	w := &w3c{exclusions: map[Symbol]exclusion{}, sets: map[Symbol]Class{}}
	w.expressions = newExpressions(text, w, "|")
	return w
}

// readW3C reads a text by the specification. If the notation was not asked for
// by name, it first tries escapes where the text seems to use them.
func readW3C(text source, named bool) (*Draft, *Error) {
	escape := -1
	for _, spelt := range []string{`\n`, `\t`, `\r`, `"\""`, `'\''`, `[^"\\`} {
		if at := strings.Index(text.text, spelt); at >= 0 && (escape < 0 || at < escape) {
			escape = at
		}
	}
	if w := newW3C(text); escape >= 0 && !named && !strings.Contains(text.text, "#x") {
		w.lenient, w.escapes = true, true
		w.note(w.lineAt(escape), "a backslash is read as an escape; with --syntax w3c it is a character, as in the specification")
		if d, err := w.read(); err == nil {
			return d, nil
		}
	}
	w := newW3C(text)
	w.lenient = !named
	return w.read()
}

func (w *w3c) read() (*Draft, *Error) {
	w.readRules(`name ::= 'a' [0-9]`)
	if len(w.exclusions) > 0 {
		w.settleExclusions()
	}
	return w.finish()
}

func (w *w3c) atCodePoint() bool {
	return w.has("#x") && strings.ContainsRune("0123456789abcdefABCDEF", firstRune(w.rest()[2:]))
}

// atConstraint reports whether a note such as [ WFC: Element Type Match ] is next.
func (w *w3c) atConstraint() bool {
	if !w.has("[") {
		return false
	}
	kind, _, found := strings.Cut(w.rest()[1:min(len(w.rest()), len("[  WFC: "))], ": ")
	return found && slices.Contains([]string{"wfc", "vc", "nsc"}, strings.ToLower(trimSpace(kind)))
}

func (w *w3c) takeComment() bool {
	return w.takeBetween("/*", "*/") || w.takeBetween("(*", "*)") || w.takeBetween("//", "\n") ||
		!w.atCodePoint() && w.takeBetween("#", "\n") || w.atConstraint() && w.takeBetween("[", "]") ||
		w.take("@terminals") || w.take("<?TOKENS?>") // what some tools put before the rules for tokens
}

func (w *w3c) skip() {
	for w.takeSpace() || w.takeComment() {
		continue
	}
}

// name reads a name, in which a dash or a dot may join words.
func (w *w3c) name() string {
	if name, length := bracketedName(w.rest()); length > 0 {
		w.at += length
		return name
	}
	from := w.at
	for w.takeWhile(isWordRune) != "" && (w.has("-") || w.has(".")) && isWordRune(firstRune(w.rest()[1:])) {
		w.at++
	}
	return w.text[from:w.at]
}

func (w *w3c) head() string {
	at := w.at
	if w.has("[") && strings.HasSuffix("\n"+strings.TrimRight(w.text[max(at-longestLookAhead, 0):at], " \t"), "\n") {
		// A production's number, such as [12a], opens the line of its head.
		if w.take("["); w.takeWhile(isWordRune) == "" || !isDigit(w.text[at+1]) || !w.take("]") {
			w.at = at
		}
		w.takeWhile(func(r rune) bool { return r != '\n' && textio.IsSpace(r) })
	}
	w.take("@")
	name := w.name()
	w.takeSpace()
	if arrow := arrowAt(w.rest()); name != "" && arrow != "" && arrow == cmp.Or(w.arrow, arrow) {
		w.arrow = arrow
		w.take(arrow)
		return name
	}
	w.at = at
	return ""
}

func (w *w3c) isHead(name string) bool {
	if w.heads == nil {
		w.heads = map[string]bool{}
		for line := range strings.Lines(w.text) {
			one := w3c{arrow: w.arrow}
			one.text = trimSpace(line)
			w.heads[one.head()] = true
		}
	}
	return w.heads[name]
}

func (w *w3c) term() choices {
	at := w.at
	if w.take(";") || w.take(".") {
		if w.skip(); !w.atEnd() && !w.atHead() {
			w.fail(at, "%q can only end a rule; put it in quotes if it is a terminal", w.text[at:at+1])
		}
		return nil
	}
	c := w.postfixes(w.primary())
	for at = w.at; w.take("...") || w.take("..") || w.take("-"); at = w.at {
		dash := w.text[at] == '-'
		w.skip()
		from, other := w.sequence(c), w.sequence(w.postfixes(w.primary()))
		if low, high := w.onlyCharacter(from), w.onlyCharacter(other); 0 <= low && low < high {
			c = choices{{w.oneOf(Range{low, high})}} // to exclude one from the other would mean nothing
		} else if dash {
			c = choices{{w.newHelper(w.owner.Head, "except")}}
			w.exclusions[c[0][0]] = exclusion{from, other, at}
		} else {
			w.fail(at, "a range runs from one character to a later one")
		}
	}
	if w.arrow == "=" {
		w.take(",")
	}
	return c
}

// onlyCharacter returns the one character that some symbols match, or else -1.
func (w *w3c) onlyCharacter(body []Symbol) rune {
	if len(body) == 1 && body[0] < 0 {
		if c := w.classes[^body[0]]; len(c) == 1 && c[0].Low == c[0].High {
			return c[0].Low
		}
	}
	return -1
}

func (w *w3c) primary() choices {
	at := w.at
	switch {
	case w.has("("):
		return w.group()
	case w.has("{"):
		return w.apply(w.owner, "*", w.group())
	case w.has("[") && w.lenient && w.holdsOption():
		w.note(w.lineAt(at), "these square brackets are read as an option; with --syntax w3c they are a character class")
		return w.apply(w.owner, "?", w.group())
	case w.has("["):
		return choices{{w.oneOf(w.class(w.classCharacter)...)}}
	case w.atCodePoint():
		return w.literal(w.classCharacter())
	case closersOf(firstRune(w.rest())) != "":
		return w.literal(w.quoted(w.stringCharacter)...)
	}
	switch name := w.name(); {
	case name == "":
		w.expected("a name, a string, a class, a code point such as #x20, or a group")
		return nil
	case spellsEmpty(name) && !w.isHead(name):
		return choices{nil}
	default:
		return w.use(name, at)
	}
}

func (w *w3c) stringCharacter() rune {
	if w.escapes {
		return w.escapedCharacter()
	}
	if w.lenient && (w.has(`\n`) || w.has(`\t`) || w.has(`\r`)) {
		w.note(w.lineAt(w.at), "%s is read as two characters (--syntax w3c); a line end is written #xA and a tab #x9", w.rest()[:2])
	}
	return w.character()
}

func (w *w3c) classCharacter() rune {
	const mostDigits = 16
	if w.atCodePoint() && w.take("#x") {
		return w.codePoint(16, mostDigits)
	}
	return w.stringCharacter()
}

// holdsOption reports whether the square brackets that are next hold names and
// strings, as in other kinds of EBNF, rather than characters.
func (w *w3c) holdsOption() bool {
	inside := w3c{}
	inside.text = lookAhead(w.rest()[1:])
	found, padded := false, inside.takeSpace()
	for !inside.atEnd() && !inside.has("]") && !inside.has("[") {
		if text, length := quotation(inside.rest()); length > 0 && (text == "]" || !strings.Contains(text, "]")) {
			found, inside.at = true, inside.at+length
		} else if name := inside.name(); name != "" {
			found = found || w.isHead(name) || repeatsLetter(name) || padded && textio.IsSpace(firstRune(inside.rest()))
		} else if !inside.takeSpace() && !strings.ContainsRune("|,(){}*+?", inside.character()) {
			return false
		}
	}
	return found || padded && inside.has("[")
}

func repeatsLetter(word string) bool {
	return strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) && strings.Count(word, string(r)) > 1 })
}

// settleExclusions gives each exclusion its rule. Only that of one set of
// characters from another is sure to be context-free.
func (w *w3c) settleExclusions() {
	bodies := map[Symbol]choices{}
	for _, rule := range w.Rules {
		bodies[rule.Head] = append(bodies[rule.Head], rule.Body)
	}
	for _, s := range slices.Sorted(maps.Keys(w.exclusions)) {
		at := w.exclusions[s].at
		class, ok := w.characters([]Symbol{s}, bodies, 0)
		if !ok {
			w.fail(at, "an exclusion is read only between sets of single characters, since others need not be context-free: write out what remains, or remove it")
			return
		}
		w.add(Rule{Head: s, Line: w.lineAt(at)}, []Symbol{w.oneOf(class...)})
	}
}

// characters returns what some symbols match, if that is always one character.
func (w *w3c) characters(body []Symbol, bodies map[Symbol]choices, depth int) (class Class, ok bool) {
	if len(body) != 1 || depth > maxDepth {
		return nil, false
	}
	s := body[0]
	if s < 0 {
		return w.classes[^s], true
	}
	if class, ok = w.sets[s]; ok {
		return class, true
	}
	if x, excludes := w.exclusions[s]; excludes {
		var without Class
		if class, ok = w.characters(x.from, bodies, depth+1); ok {
			without, ok = w.characters(x.without, bodies, depth+1)
		}
		class = class.minus(without)
	}
	for _, body := range bodies[s] {
		var more Class
		if more, ok = w.characters(body, bodies, depth+1); !ok {
			break
		}
		class = append(class, more...)
	}
	if ok {
		w.sets[s] = classOf(class...)
	}
	return w.sets[s], ok
}
