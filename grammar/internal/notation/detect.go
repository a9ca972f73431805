package notation

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// typedReasons says what leads detect to each notation.
var typedReasons = map[Syntax]string{
	NLTK:     "terminals are in quotes, or every name has rules",
	Spaced:   "nothing is in quotes, and white space parts the symbols",
	Unspaced: "nothing is in quotes, and symbols touch",
	BNF:      "heads are in angle brackets",
	EBNF:     "terminals are in quotes and operators are not",
}

// detect reads the rules in the notation that was asked for, or else in the one
// that fits. What NLTK accepts keeps NLTK's meaning if it quotes a terminal.
func (r *reader) detect() (*parser, *Error) {
	switch {
	case r.syntax != Auto:
		return r.parse(r.syntax)
	case r.escapes:
		return r.parse(NLTK)
	case r.bracketedHeads:
		p, err := r.parse(BNF)
		if err == nil && r.quoted && p.sawOperator {
			return r.parse(EBNF)
		}
		if err == nil && !r.quoted && p.sawGluedLetter {
			return r.respace(p), nil
		}
		return p, err
	}
	p, err := r.parse(NLTK)
	switch {
	case err == nil && (len(p.out.Terminals.List) > 0 || len(p.out.Nonterminals.List) == len(r.heads) && !p.sawComment):
		return p, nil
	case r.quoted && p.sawOperator:
		return r.parse(EBNF)
	case r.quoted, p.out.size > r.maxSize:
		return p, err
	}
	return r.parse(r.spacing())
}

// words yields the words of all bodies, but no weights, each with its offset.
func (r *reader) words() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for _, s := range r.statements {
			for at := s.from; at < s.to; {
				text := r.text[at:s.to]
				length := max(spaceLength(text), barLength(text))
				if length == 0 {
					_, length = r.weightAt(at, s.to, false)
				}
				if length == 0 {
					if length = r.bareLength(at, s.to); !yield(at, text[:length]) {
						return
					}
				}
				at += length
			}
		}
	}
}

// evidence is what the words of a grammar without quotes say of its spacing.
type evidence struct {
	spaced  bool            // some alternative has several words
	letters map[string]bool // the characters that stand alone as terminals
	// The words of several characters that are no heads, by offset.
	glued []int // with a head among other letters, such as aSb
	plain []int // the rest
	signs bool  // some word joins a head to punctuation, such as (S)
}

func (r *reader) gatherEvidence() evidence {
	e := evidence{letters: map[string]bool{}}
	end := 0
	for at, word := range r.words() {
		e.spaced = e.spaced || end > 0 && spaceLength(r.text[end:at]) == at-end
		end = at + len(word)
		_, quoted := quotation(word)
		switch {
		case r.isHead(word), spellsEmpty(word), isEllipsis(word), quoted == len(word):
		case isOneRune(word):
			e.letters[word] = true
		case r.joinsHeads(word):
			e.signs = true
		case r.gluesHead(word):
			e.glued = append(e.glued, at)
		default:
			e.plain = append(e.plain, at)
		}
	}
	return e
}

// spacing tells [Spaced] from [Unspaced], and notes where the choice is close.
func (r *reader) spacing() Syntax {
	if declared := r.preamble.terminals; len(declared) > 0 {
		for _, word := range r.words() {
			if _, whole := declared[word]; !whole && !r.isHead(word) && !spellsEmpty(word) && (r.headLength(word) > 0 || r.declaredLength(word) > 0) {
				return Unspaced
			}
		}
		return Spaced
	}
	e := r.gatherEvidence()
	wordAt := func(at int) string { return r.text[at : at+r.bareLength(at, len(r.text))] }
	choose := func(syntax Syntax, doubtful []int) Syntax {
		switch {
		case len(doubtful) == 0:
		case syntax == Spaced:
			r.note(r.lineAt(doubtful[0]), "%s is read as one terminal (--syntax spaced); --syntax unspaced reads it as several symbols", Excerpt(wordAt(doubtful[0])))
		default:
			r.note(r.lineAt(doubtful[0]), "%s is read as several symbols (--syntax unspaced); --syntax spaced reads it as one terminal", Excerpt(wordAt(doubtful[0])))
		}
		return syntax
	}
	only := func(offsets []int, keep func(word string) bool) []int {
		return slices.DeleteFunc(slices.Clone(offsets), func(at int) bool { return !keep(wordAt(at)) })
	}
	ofKnownLetters := func(word string) bool {
		return !strings.ContainsFunc(word, func(c rune) bool { return !isAlphanumeric(c) || !e.letters[string(c)] && !r.isHead(string(c)) })
	}
	glued := only(e.glued, func(word string) bool { return !looksLikeAName(word) || ofKnownLetters(word) })
	words, short := only(e.plain, looksLikeAWord), r.headsAreLetters()
	switch {
	case len(glued) > 0 && !e.spaced && short:
		return choose(Unspaced, only(e.plain, func(word string) bool { return word == "id" || looksLikeAWord(word) }))
	case len(glued) > 0 && (!e.spaced || short) && len(words) == 0:
		return choose(Unspaced, glued)
	case len(glued) > 0 || !short:
		return choose(Spaced, glued)
	case e.spaced:
		return choose(Spaced, only(e.plain, ofKnownLetters))
	case e.signs:
		return choose(Unspaced, only(e.plain, func(word string) bool { return strings.TrimFunc(word, unicode.IsLetter) == "" }))
	case len(words) > 0:
		return choose(Spaced, slices.Concat(e.glued, e.plain))
	case len(e.glued)+len(e.plain) > 0:
		return choose(Unspaced, slices.Concat(e.glued, e.plain))
	}
	return Spaced
}

// headsAreLetters reports whether all heads are like S, S1, S_a or S'.
func (r *reader) headsAreLetters() bool {
	for head := range r.heads {
		letter, _, _ := strings.Cut(head.name, "_")
		if !isOneRune(strings.TrimRightFunc(letter, func(c rune) bool { return unicode.IsNumber(c) || isPrime(c) })) {
			return false
		}
	}
	return true
}

// looksLikeAName reports whether a word is like Sam: a capital, then two or more
// small letters.
func looksLikeAName(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	rest := word[size:]
	return unicode.IsUpper(first) && utf8.RuneCountInString(rest) >= 2 && strings.TrimFunc(rest, unicode.IsLower) == ""
}

// looksLikeAWord reports whether a word is more like "fish" than like "abba": it
// has three or more letters, and they are not all neighbours in the alphabet.
func looksLikeAWord(word string) bool {
	return utf8.RuneCountInString(word) >= 3 && !maySpellEmpty(word) && prefixLength(word, unicode.IsLetter) == len(word) && !areNeighbours(word)
}

// areNeighbours reports whether a word's letters or digits lie close together in
// the alphabet, as those of "abba" and "01" do.
func areNeighbours(word string) bool {
	letters := []rune(strings.ToLower(lookAhead(word)))
	return isAlphanumeric(firstRune(word)) && slices.Max(letters)-slices.Min(letters) <= 3
}
