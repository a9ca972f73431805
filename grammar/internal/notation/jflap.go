package notation

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/valiant/valiant/internal/textio"
)

// readJFLAP reads a grammar that JFLAP saved. Each character is a symbol, and
// the capitals are the nonterminals.
func readJFLAP(text source) (*Draft, *Error) {
	s := &scanner{source: text}
	decoder := xml.NewDecoder(strings.NewReader(s.text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for depth := 0; s.fits(0); {
		at := int(decoder.InputOffset())
		token, err := decoder.Token()
		element, opens := token.(xml.StartElement)
		_, closes := token.(xml.EndElement)
		switch name := element.Name.Local; {
		case closes:
			depth--
		case !opens:
		case depth == 0 && name != "structure":
			s.fail(at, "this XML is no JFLAP file, which has <structure> as its root")
		case depth == maxDepth:
			s.fail(at, tooDeep, maxDepth)
		case name == "type":
			var kind string
			if err = decoder.DecodeElement(&kind, &element); err == nil && trimSpace(kind) != "grammar" {
				s.fail(at, "this JFLAP file has the type %s: convert it to a grammar in JFLAP, and save that", Excerpt(kind))
			}
		case name == "production":
			var production struct {
				Left  string `xml:"left"`
				Right string `xml:"right"`
			}
			if err = decoder.DecodeElement(&production, &element); err == nil {
				s.addProduction(at, trimSpace(production.Left), trimSpace(production.Right))
			}
		default:
			depth++
		}
		if errors.Is(err, io.EOF) {
			break
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			s.fail(int(decoder.InputOffset()), "bad XML: %s", syntax.Msg)
		} else if err != nil {
			s.fail(at, "bad XML: %v", err)
		}
	}
	return s.result()
}

func (s *scanner) addProduction(at int, left, right string) {
	if !isOneRune(left) || !unicode.IsUpper(firstRune(left)) {
		s.fail(at, "the left side %s is not one capital letter, so to JFLAP this grammar is not context-free", Excerpt(left))
		return
	}
	rule := Rule{Head: s.nonterminal(left), Line: s.lineAt(at)}
	var body []Symbol
	for _, r := range right {
		switch {
		case right == "λ" || right == "ε":
		case textio.IsSpace(r):
			s.note(rule.Line, "white space in a rule is skipped; to JFLAP it is a terminal")
		case unicode.IsUpper(r):
			body = append(body, s.nonterminal(string(r)))
		default:
			if r == '|' {
				s.note(rule.Line, "| is read as a terminal, as JFLAP reads it; give each alternative a row of its own")
			}
			body = append(body, s.terminal(string(r)))
		}
	}
	s.add(rule, body)
}
