package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// doubtMarkup looks in the unquoted terminals of a statement for commands and
// quotation marks that mean something where the text came from, but not here.
func (p *parser) doubtMarkup(s statement) {
	for _, l := range p.lexemes {
		if l.kind != lexBare {
			continue
		}
		at := int(l.at)
		text := lookAhead(p.text[at:s.to])
		if command := backslashCommand(text, len(l.text)); command != "" {
			p.out.note(p.lineAt(at), "%s is read as it stands (--syntax %v), not as an escape or a LaTeX command; the empty string is written ε", command, p.notation)
		}
		if quoted := p.foreignQuotation(text); quoted != "" {
			p.out.note(p.lineAt(at), `the marks in %s are read as part of the rule (--syntax %v); quotes are written 'a' or "a"`, Excerpt(quoted), p.notation)
		}
	}
}

// backslashCommand returns a command such as \e that starts in the first bytes
// of text, or "". A category such as S\NP holds none.
func backslashCommand(text string, within int) string {
	for i := range min(within, len(text)) {
		if name := text[i+1:]; text[i] == '\\' && unicode.IsLower(firstRune(name)) {
			return text[i : i+1+prefixLength(name, unicode.IsLetter)]
		}
	}
	return ""
}

// foreignQuotation returns a quotation such as «a» or `a' that starts text,
// or "". Marks around a head are brackets of the language.
func (p *parser) foreignQuotation(text string) string {
	const openers, closers = "`´«»‹›「『＂＇", "`´«»‹›」』＂＇'’\""
	opener, open := utf8.DecodeRuneInString(text)
	if !strings.ContainsRune(openers, opener) {
		return ""
	}
	rest := strings.TrimLeft(text[open:], "`")
	length := max(strings.IndexAny(rest, closers), 0)
	inside := trimSpace(rest[:length])
	if inside == "" || strings.ContainsAny(inside, "|<\n") || p.isHead(inside) || p.gluesHead(inside) {
		return ""
	}
	return text[:len(text)-len(rest)+length+utf8.RuneLen(firstRune(rest[length:]))]
}
