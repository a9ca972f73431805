package external

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// splitCommand cuts a command at white space. Single or double quotes keep a
// word together. A backslash is ordinary, for the sake of Windows paths.
func splitCommand(command string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range command + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '\'' || r == '"':
			quote, inWord = r, true
		case strings.ContainsRune("|&;<>$`", r):
			return nil, fmt.Errorf("no shell runs it, so %c has no meaning: quote it, or put the command in a script", r)
		case !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is never closed", quote)
	}
	if len(words) == 0 {
		return nil, errors.New("it is empty")
	}
	return words, nil
}
