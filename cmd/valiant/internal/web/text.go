package web

import (
	"fmt"
	"strings"

	"github.com/valiant/valiant/grammar"
)

// Answers repeat names and rules many times, so each is cut to a readable size.
const (
	maxNameRunes   = 60
	maxBodySymbols = 40
)

func clip(name string) string {
	runes := 0
	for at := range name {
		if runes++; runes > maxNameRunes {
			return name[:at] + "…"
		}
	}
	return name
}

// ruleText writes a rule for reading, with its terminals in quotes.
func ruleText(g *grammar.Grammar, rule grammar.Rule) string {
	parts := []string{clip(g.Name(rule.Head)), "→"}
	for _, symbol := range rule.Body[:min(len(rule.Body), maxBodySymbols)] {
		name := clip(g.Name(symbol))
		switch {
		case symbol.IsTerminal() && strings.Contains(name, "'"):
			name = `"` + name + `"`
		case symbol.IsTerminal():
			name = "'" + name + "'"
		}
		parts = append(parts, name)
	}
	if len(rule.Body) == 0 {
		parts = append(parts, "ε")
	} else if len(rule.Body) > maxBodySymbols {
		parts = append(parts, "…")
	}
	if g.Weighted() {
		parts = append(parts, fmt.Sprintf("[%.6g]", rule.Weight))
	}
	return strings.Join(parts, " ")
}
