// Package workload gathers the grammars and inputs that "valiant bench" is given.
package workload

import (
	"cmp"
	"path/filepath"
	"strings"
	"unicode"
)

// nameOf makes a workload's name of a file's. Its extension keeps it apart from the
// built-in families.
func nameOf(path string) string {
	name := []rune(strings.Trim(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' || r == '-' {
			return r
		}
		return '_'
	}, filepath.Base(path)), "_.-"))
	return cmp.Or(string(name[:min(len(name), 64)]), "grammar")
}
