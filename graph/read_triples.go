package graph

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/valiant/valiant/internal/textio"
)

// isTriple reports whether a line is a statement of N-Triples or N-Quads.
func isTriple(line string) bool {
	if !strings.HasPrefix(line, "<") && !strings.HasPrefix(line, "_:") {
		return false
	}
	terms, closed, err := parseTriple(line)
	return err == nil && closed && strings.HasPrefix(terms[1], "<")
}

func (b *builder) readTriples(lines *lineReader) error {
	b.graph.iris = true
	for line, ok := lines.next(); ok; line, ok = lines.next() {
		if line = strings.TrimFunc(line, textio.IsSpace); line == "" || line[0] == '#' {
			continue
		}
		terms, _, err := parseTriple(line)
		if err == nil {
			err = b.add(terms[0], terms[1], terms[2])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// parseTriple returns the subject, the predicate and the object, and whether a
// full stop follows. A fourth term names a graph, and is dropped.
func parseTriple(line string) (terms [4]string, closed bool, err error) {
	ended := func() bool { return line == "" || line[0] == '#' || line[0] == '.' }
	n := 0
	for ; !ended(); n++ {
		if n == len(terms) || n == 3 && line[0] != '<' && line[0] != '_' {
			return terms, false, fmt.Errorf("expected a full stop, but found %.40q; Turtle must be converted to N-Triples", line)
		}
		if terms[n], line, err = cutTerm(line); err != nil {
			return terms, false, err
		}
		line = strings.TrimLeftFunc(line, textio.IsSpace)
	}
	line, closed = strings.CutPrefix(line, ".")
	if line = strings.TrimLeftFunc(line, textio.IsSpace); line != "" && line[0] != '#' {
		return terms, false, fmt.Errorf("expected the end of the line after the full stop, but found %.40q", line)
	}
	if n < 3 {
		return terms, false, fmt.Errorf("expected a subject, a predicate and an object, but found %.40q", terms[:n])
	}
	return terms, closed, nil
}

// cutTerm returns the name of the term that a text begins with. An IRI keeps its
// brackets.
func cutTerm(text string) (name, rest string, err error) {
	switch text[0] {
	case '"':
		return cutLiteral(text)
	case '<':
		end := strings.IndexByte(text, '>') + 1
		if end == 0 {
			return "", "", fmt.Errorf("the IRI %.40q has no closing >", text)
		}
		name, err = unescape(text[:end])
		return name, text[end:], err
	}
	end := strings.IndexFunc(text, func(r rune) bool { return r == '<' || r == '"' || r == '#' || textio.IsSpace(r) })
	if end < 0 {
		end = len(text)
	}
	name = strings.TrimRight(text[:end], ".")
	return name, text[len(name):], nil
}

// cutLiteral names a plain literal by its text. One with a language or a type,
// or that would pass for another term, keeps its quotes.
func cutLiteral(text string) (name, rest string, err error) {
	end := 1
	for ; end < len(text) && text[end] != '"'; end++ {
		if text[end] == '\\' {
			end++
		}
	}
	if end >= len(text) {
		return "", "", fmt.Errorf("the literal %.40q has no closing quote", text)
	}
	if name, err = unescape(text[1:end]); err != nil {
		return "", "", err
	}
	var tag string
	switch rest = text[end+1:]; {
	case strings.HasPrefix(rest, "@"):
		tag, rest, err = cutTerm(rest)
		tag = strings.ToLower(tag)
	case strings.HasPrefix(rest, "^^<"):
		tag, rest, err = cutTerm(rest[2:])
		if tag = "^^" + tag; tag == "^^<http://www.w3.org/2001/XMLSchema#string>" {
			tag = ""
		}
	}
	if tag != "" || name == "" || name[0] == '<' || name[0] == '"' || strings.HasPrefix(name, "_:") {
		name = `"` + name + `"` + tag
	}
	return name, rest, err
}

func unescape(text string) (string, error) {
	if !strings.Contains(text, `\`) {
		return text, nil
	}
	var plain strings.Builder
	for text != "" {
		quote := byte('"')
		if strings.HasPrefix(text, `\'`) {
			quote = '\''
		}
		if text[0] != '\\' {
			plain.WriteByte(text[0])
			text = text[1:]
			continue
		}
		r, _, rest, err := strconv.UnquoteChar(text, quote)
		if errors.Is(err, strconv.ErrSyntax) {
			return "", fmt.Errorf("%.10s does not begin with an escape of N-Triples", text)
		}
		plain.WriteRune(r)
		text = rest
	}
	return plain.String(), nil
}
