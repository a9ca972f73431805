package notation

import (
	"regexp"
	"strings"

	"github.com/valiant/valiant/internal/textio"
)

// Course files say things before their rules: a title, lists of the symbols, the
// tuple of the definition. What the rules need of that is kept, and the rest blanked.

// A preamble is what was declared.
type preamble struct {
	terminals map[string]bool
	starts    []string // names that may be the start symbol, the likeliest last
}

// A declaration is the kind of thing that a line declares.
type declaration uint8

const (
	declaresNothing declaration = iota
	declaresTerminals
	declaresStart
	declaresOther
	declaresTitle // as in "Example: brackets"
)

// declarationOf tells a declaration by what stands before its colon or equals sign.
func declarationOf(key string) declaration {
	key = strings.NewReplacer(" ", "", "-", "", "_", "", "$", "", "symbols", "", "symbol", "").Replace(strings.ToLower(key))
	key, _, _ = strings.Cut(key, "(")
	switch key {
	case "terminals", "terminal", "alphabet", "sigma", "σ", "tokens", "vt":
		return declaresTerminals
	case "start", "starting", "startvariable", "startstate", "initial", "axiom":
		return declaresStart
	case "variables", "nonterminals", "nonterminal", "productions", "productionrules", "rules", "grammar":
		return declaresOther
	}
	return declaresNothing
}

// declarationIn returns what a line declares, and the offset in it of the value.
func declarationIn(line string) (kind declaration, value int) {
	sign := strings.IndexAny(lookAhead(line), ":=")
	if sign < 0 {
		return declarationOf(lookAhead(line)), len(line)
	}
	key, rest := trimSpace(line[:sign]), trimSpace(line[sign+1:])
	kind = declarationOf(key)
	switch {
	case holdsArrow(line[:min(len(line), sign+len("::="))]):
		return declaresNothing, 0
	case kind != declaresNothing, strings.Contains(rest, `"`), strings.Contains(" "+strings.TrimLeft(rest, "{("), " '"):
	case line[sign] == ':' && looksLikeAName(key) && rest != "" && !holdsArrow(rest):
		kind = declaresTitle
	case line[sign] == '=' && key == "T" && strings.HasPrefix(rest, "{"):
		kind = declaresTerminals
	case strings.ContainsRune("{(<⟨", firstRune(rest)) && line[sign] == '=', line[sign] == ':' && looksLikeAName(key):
		kind = declaresOther
	case key == "P" || key == "R":
		if holdsArrow(rest) {
			kind = declaresOther
		}
	}
	return kind, len(line) - len(strings.TrimLeftFunc(line[sign+1:], textio.IsSpace))
}

// holdsArrow reports whether a text has an arrow that is no everyday operator.
func holdsArrow(text string) bool { return arrowIndex(text) >= 0 }

func arrowIndex(text string) int {
	for i := range text {
		if arrow := arrowAt(text[i:]); arrow != "" && !commonInSentences(arrow) {
			return i
		}
	}
	return -1
}

// blank turns all but the line ends into spaces.
func blank(text []byte) {
	for i, c := range text {
		if c != '\n' && c != '\r' {
			text[i] = ' '
		}
	}
}

func listed(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return textio.IsSpace(r) || r == ',' })
}

// skipPreamble takes what stands before the first rule, if that has a true arrow.
func (r *reader) skipPreamble() {
	p := preamble{terminals: map[string]bool{}}
	var spans [][2]int
	var titles Notes
	var start *spelling
	section := declaresNothing // of a declaration whose value is on the lines below
	for from, to := 0, 0; from < len(r.text); from = to + 1 {
		from += spaceLength(r.text[from:])
		if end := r.blockCommentEnd(from); end > from {
			to = end - 1
			continue
		}
		to = r.lineEnd(from)
		line := trimSpace(r.text[from:to])
		if strings.HasPrefix(line, "%escapes") {
			return
		}
		if isRemark(line) || line[0] == '%' || line[0] == ';' || strings.Contains(line, ";") && layoutOf(line) == (columnLayout{last: true, opener: ";"}) {
			continue
		}
		kind, value := declarationIn(line)
		if next := trimSpace(lookAhead(r.text[to:])); holdsArrow(line) || kind == declaresNothing && arrowIndex(next) == 0 {
			if kind == declaresNothing {
				value = 0
			}
			if len(spans) > 0 || value > 0 {
				r.takePreamble(p, spans, from, value, start, titles)
			}
			return
		}
		head, arrow, end := r.headAt(line)
		switch {
		case kind != declaresNothing:
			section = kind
		case arrow == "=" && head.name == "S" && len(spans) > 0 && len(listed(line[end:])) == 1:
			section, value = declaresStart, end
		case arrow != "", section == declaresNothing && strings.Contains(line, "|"):
			return // a rule, sound or not
		default:
			value = 0
		}
		names := listed(strings.TrimSuffix(strings.TrimPrefix(line[value:], "{"), "}"))
		switch {
		case section == declaresTerminals:
			for _, name := range names {
				p.terminals[name] = true
			}
		case section == declaresStart && len(names) > 1:
			return
		case section == declaresStart && len(names) == 1:
			start = &spelling{name: strings.TrimRight(names[0], ".;")}
			if name, length := bracketedName(start.name); length > 0 {
				start = &spelling{name, true}
			}
		case strings.ContainsRune("(<⟨", firstRune(line[value:])):
			p.starts = append(p.starts, tupleNames(line[value:])...)
		case section == declaresNothing && line != "{", section == declaresTitle:
			if len(listed(line)) == 1 {
				p.starts = append(p.starts, line)
			}
			titles.note(r.lineAt(from), "%s is skipped as a title, since it has no arrow", Excerpt(line))
		}
		if spans = append(spans, [2]int{from, to}); len(names) > 0 {
			section = declaresNothing
		}
	}
}

// takePreamble blanks the lines of a preamble, and the first bytes of the first rule's.
func (r *reader) takePreamble(p preamble, spans [][2]int, rule, prefix int, start *spelling, titles Notes) {
	line := r.text[rule:r.lineEnd(rule)]
	if arrow := arrowIndex(line); arrow >= 0 {
		if brace := strings.LastIndex(line[:arrow], "{"); brace >= prefix && prefix > 0 {
			prefix = brace + 1
		}
		rest := trimSpace(line[prefix:])
		if _, arrow, _ := r.headAt(rest[listMarkerLength(rest):]); arrow == "" || commonInSentences(arrow) {
			return // the arrow is in a terminal or a comment
		}
	}
	spans = append(spans, [2]int{rule, rule + prefix})
	if before := r.text[:rule+prefix]; strings.HasSuffix(trimSpace(before), "{") { // the rules are a set
		if brace := strings.LastIndex(r.text, "}"); brace > len(before) {
			spans = append(spans, [2]int{brace, r.lineEnd(brace)})
			p.starts = append(p.starts, tupleNames(r.text[brace+1:r.lineEnd(brace)])...)
		}
	}
	text := []byte(r.text)
	for _, span := range spans {
		blank(text[span[0]:span[1]])
	}
	r.text, r.preamble, r.start, r.Notes, r.typeset = string(text), p, start, titles, true
}

// tupleNames returns the members of a tuple that are no sets.
func tupleNames(tuple string) (names []string) {
	for part := range strings.SplitSeq(tuple, "}") {
		outside, _, _ := strings.Cut(part, "{")
		names = append(names, strings.FieldsFunc(outside, func(r rune) bool { return !isWordRune(r) && !isPrime(r) })...)
	}
	return names
}

// settleStart takes the start symbol from the preamble, once the heads are known.
func (r *reader) settleStart() {
	if r.start != nil {
		return
	}
	for _, name := range r.preamble.starts {
		if r.isHead(name) && (r.start == nil || r.start.name != "S") {
			r.start = &spelling{name: name}
		}
	}
}

// dashedRule matches the start of a rule such as S-aB, up to its dash.
var dashedRule = regexp.MustCompile(`(?m)^[ \t\x{A0}]*\p{Lu}[\pL\pN_']*[ \t\x{A0}]*([-–—>])`)

// readDashes makes an arrow of the dash after each head, in a text without arrows.
func (r *reader) readDashes() {
	if first := r.firstLine(); !dashedRule.MatchString(lookAhead(first)) || r.opensWithRule() || holdsArrow(r.text) {
		return
	}
	text := []byte(r.text)
	for _, m := range dashedRule.FindAllStringSubmatchIndex(r.text, -1) {
		blank(text[m[2]:m[3]])
		text[m[2]] = ':'
	}
	r.text = string(text)
}
