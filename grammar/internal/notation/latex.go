package notation

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// latexRule matches an arrow that only LaTeX's markup stands around.
	latexRule = regexp.MustCompile(`&\s*(\\(to|rightarrow|longrightarrow|Rightarrow)\b|::=|->|→)|(?m)^\s*(\$|\\\[|\\\(|\\item).*\\(to|rightarrow|longrightarrow)\b`)
	// latexEnvironment matches one that may hold rules.
	latexEnvironment = regexp.MustCompile(`(?s)\\begin\{(align|aligned|alignat|flalign|eqnarray|gather|gathered|array|tabular|split|grammar)\*?\}(\{[^}\n]*\})?(.*?)\\end\{[a-z]+\*?\}`)
	// latexMarkup matches each piece that unwrapLaTeX rewrites or must step over.
	latexMarkup = regexp.MustCompile(`\\\\(\[[^]\n]{1,12}\])?|\\(label|tag|hspace)\*?\{[^{}\n]*\}|\\(text|math)[a-z]*\{([^{}\n\\]|\\.)*\}|\\langle\s*|\s?\\rangle|\\[a-zA-Z]+|\\.|%.*|[&$~]`)
)

// latexCommands holds the plain text of commands. None is longer than its command.
var latexCommands = map[string]string{
	`\longrightarrow`: "->", `\Rightarrow`: "->", `\rightarrow`: "->", `\to`: "->", `\Coloneqq`: "::=",
	`\vert`: "|", `\|`: "|", `\alt`: "|", `\mid`: "|", `\dots`: "…", `\ldots`: "…", `\cdots`: "…",
	`\epsilon`: "ε", `\varepsilon`: "ε", `\times`: "×", `\cdot`: "·", `\ast`: "*",
	`\{`: "{", `\}`: "}", `\$`: "$", `\&`: "&", `\%`: "%", `\_`: "_", `\#`: "#",
	`\,`: "", `\;`: "", `\:`: "", `\!`: "", `\ `: "", `\quad`: "", `\qquad`: "", `\[`: "", `\]`: "", `\(`: "", `\)`: "",
	`\big`: "", `\Big`: "", `\left`: "", `\right`: "", `\item`: "", `\nonumber`: "", `\notag`: "", "&": "", "$": "", "~": "",
}

// unwrapLaTeX turns rules that are set in LaTeX into plain ones, each piece at its offset.
func (r *reader) unwrapLaTeX() {
	if r.syntax == NLTK || !strings.Contains(r.text, `\`) || r.opensWithRule() {
		return
	}
	environments := slices.DeleteFunc(latexEnvironment.FindAllStringSubmatchIndex(r.text, -1), func(m []int) bool {
		return !holdsArrow(r.text[m[6]:m[7]]) && !latexRule.MatchString(r.text[m[6]:m[7]])
	})
	if len(environments) == 0 && !latexRule.MatchString(r.text) {
		return
	}
	if len(environments) > 0 {
		text, from := []byte(r.text), 0
		for _, m := range environments {
			blank(text[from:m[6]])
			from = m[7]
		}
		blank(text[from:])
		r.text = string(text)
	}
	text := []byte(r.text)
	for _, m := range latexMarkup.FindAllStringIndex(r.text, -1) {
		piece := r.text[m[0]:m[1]]
		plain, known := latexCommands[piece]
		switch _, argument, wraps := strings.Cut(piece, "{"); {
		case known:
		case strings.HasPrefix(piece, `\\`):
			if next, _, _ := strings.Cut(lookAhead(r.text[m[1]:]), "\n"); holdsArrow(next) && !strings.HasPrefix(trimSpace(next), "%") {
				plain = ";"
			}
		case strings.HasPrefix(piece, `\langle`):
			plain = strings.Repeat(" ", len(piece)-1) + "<"
		case strings.HasSuffix(piece, `\rangle`):
			plain = ">"
		case wraps && (strings.HasPrefix(piece, `\text`) || strings.HasPrefix(piece, `\math`)):
			plain = " " + strings.ReplaceAll(argument[:len(argument)-1], `\`, "")
		case !wraps && piece[0] != '%':
			continue
		}
		blank(text[m[0]:m[1]])
		copy(text[m[0]:m[1]], plain)
	}
	r.text, r.typeset = string(text), true
}
