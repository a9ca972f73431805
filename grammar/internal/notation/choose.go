package notation

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A reading is the outcome of one reader, with the reason for choosing it.
type reading struct {
	syntax Syntax
	reason string
	draft  *Draft
	err    *Error
}

// lexerFormats names the formats whose rules mean nothing without their own lexer.
var lexerFormats = []struct {
	name, extension string
	mark            *regexp.Regexp
}{
	{"ANTLR", ".g4", regexp.MustCompile(`(?m)^(lexer |parser )?grammar[ \t]+\w+[ \t]*;`)},
	{"Lark", ".lark", regexp.MustCompile(`(?m)^(%import |%ignore |%declare |\?\w+[ \t]*:)`)},
	{"nearley", ".ne", regexp.MustCompile(`(?m)^@(\{%|builtin |lexer |include |preprocessor )|^[^'"#\n]*(("[^"\n]*"|'[^'\n]*')[^'"#\n]*)*\s\{%\s`)},
}

var (
	syntaxComment = regexp.MustCompile(`(?m)^[ \t]*` + SyntaxComment + `(.*)`)
	yaccDivider   = regexp.MustCompile(`(?m)^[ \t\x{A0}]*%%[ \t\x{A0}]*($|/[*/])`)
)

// readText chooses a reader: by the options, by a comment, by the file's
// extension, or by a mark that only one notation has. What is left is typed.
func readText(text source, opts Options) (*Draft, *Error) {
	if at := strings.IndexByte(text.text, 0); at >= 0 {
		return nil, text.errorAt(at, "a zero byte: this is not a text file")
	}
	extension := strings.ToLower(filepath.Ext(strings.TrimSuffix(opts.Name, ".gz")))
	r := reading{syntax: opts.Syntax, reason: "it was asked for"}
	if r.syntax == Auto && strings.Contains(text.text, SyntaxComment) {
		for _, m := range syntaxComment.FindAllStringSubmatch(text.text, -1) {
			if syntax, _ := Named(trimSpace(m[1])); r.syntax == Auto { // any other word leaves it a comment
				r = reading{syntax: syntax, reason: "a comment names it"}
			}
		}
	}
	printed := strings.HasPrefix(text.text, "%escapes") || strings.HasPrefix(text.text, "%classes") || strings.HasPrefix(text.text, "%verbatim")
	if r.syntax == Auto && !printed {
		if r = byExtension(text, extension); r.syntax == Auto && r.err == nil {
			r = byMark(text, extension)
		}
	}
	if r.draft == nil && r.err == nil {
		r.draft, r.err = readAs(r.syntax, text, opts.Empty)
	}
	if r.syntax == Auto && r.err != nil && extension == ".ebnf" {
		if d, err := readW3C(text, false); err == nil {
			r = reading{W3C, "the file's name ends in .ebnf, and no other EBNF fits", d, nil}
		}
	}
	switch {
	case r.err != nil && r.syntax == Auto:
		return nil, cmp.Or(refuseByMark(text), r.err)
	case r.err != nil:
		if r.syntax > EBNF {
			r.err.Message += fmt.Sprintf(" (read as %v, since %s)", r.syntax, r.reason)
		}
		return nil, r.err
	case r.syntax != Auto:
		r.draft.Syntax, r.draft.Reason = r.syntax, r.reason
	}
	return r.draft, nil
}

func readAs(syntax Syntax, text source, empty string) (*Draft, *Error) {
	switch syntax {
	case W3C:
		return readW3C(text, true)
	case GBNF:
		return newGBNF(text).read()
	case ABNF:
		return newABNF(text).read()
	case Yacc:
		return readYacc(text)
	case JFLAP:
		return readJFLAP(text)
	case Columns:
		c := newColumns(text)
		c.split()
		return c.read()
	}
	return readTyped(text, syntax, empty)
}

const needsLexer = "this is a grammar for %s, whose own lexer decides what its rules match: keep the parser's rules, " +
	"with quoted token names as terminals, and read them with --syntax ebnf; or write the tokens out too, in GBNF or W3C EBNF"

func byExtension(text source, extension string) reading {
	for _, format := range lexerFormats {
		if extension == format.extension {
			return reading{err: text.errorAt(0, needsLexer, format.name)}
		}
	}
	syntax := map[string]Syntax{".abnf": ABNF, ".gbnf": GBNF, ".jff": JFLAP}[extension]
	if slices.Contains([]string{".y", ".yy", ".ypp", ".yacc", ".bison"}, extension) && strings.Contains(text.text, "%%") {
		syntax = Yacc
	}
	if c := newColumns(text); extension == ".gr" && !c.arrow && !holdsArrow(text.text) && c.first {
		syntax = Columns
	}
	return reading{syntax: syntax, reason: "the file's name ends in " + extension}
}

// refuseByMark names the format of a text that no reader takes, if it needs a lexer.
func refuseByMark(text source) *Error {
	for _, format := range lexerFormats {
		if place := format.mark.FindStringIndex(text.text); place != nil {
			return text.errorAt(place[0], needsLexer, format.name)
		}
	}
	return nil
}

func byMark(text source, extension string) reading {
	opening := trimSpace(text.text)
	switch {
	case strings.HasPrefix(opening, "<?xml"), strings.HasPrefix(opening, "<structure>") && strings.HasSuffix(opening, "</structure>"):
		return reading{syntax: JFLAP, reason: "the file is XML"}
	case strings.Contains(text.text, "{%") && strings.Contains(text.text, "%}"): // without quotes it could pass for terminals
		if err := refuseByMark(text); err != nil && !strings.Contains(text.text, "%%") {
			return reading{err: err}
		}
	}
	if strings.Contains(text.text, "%%") && yaccDivider.MatchString(text.text) {
		d, err := readYacc(text)
		if _, typedErr := readTyped(text, Auto, ""); typedErr != nil { // it is no sentence or comment
			return reading{Yacc, "a line is %%", d, err}
		}
	}
	if r := asABNF(text); r.syntax != Auto {
		return r
	}
	w := new(w3c)
	w.source, w.dialect = text, w
	if w.skip(); w.head() != "" {
		mark := w.findMark(extension == ".ebnf")
		if w.arrow == "::=" && w.isHead("root") && !strings.Contains(text.text, "#x") && (mark != "" || strings.ContainsAny(text.text, `\{`)) {
			g := newGBNF(text)
			if d, err := g.read(); err == nil && g.mark != "" && (mark != "" || !strings.Contains(text.text, "[") || strings.Contains(text.text, `\`)) {
				return reading{GBNF, "it has a rule for root and " + g.mark, d, nil}
			}
		}
		if mark != "" {
			d, err := readW3C(text, false)
			if err != nil {
				err = cmp.Or(refuseByMark(text), err)
			}
			return reading{W3C, "it has " + mark, d, err}
		}
	}
	c := newColumns(text)
	if reason := c.detect(); reason != "" {
		d, err := c.read()
		return reading{Columns, reason, d, err}
	}
	return reading{}
}
