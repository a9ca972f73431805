package notation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Range is the characters from Low to High, both included.
type Range struct{ Low, High rune }

// A Class is a set of characters, as ranges in order that do not touch.
type Class []Range

func classOf(ranges ...Range) Class {
	var c Class
	for _, r := range slices.SortedFunc(slices.Values(ranges), func(a, b Range) int { return cmp.Compare(a.Low, b.Low) }) {
		if last := len(c) - 1; last >= 0 && r.Low <= c[last].High+1 {
			c[last].High = max(c[last].High, r.High)
		} else {
			c = append(c, r)
		}
	}
	return c
}

func (c Class) complement() Class {
	var rest Class
	next := rune(0)
	for _, r := range append(slices.Clip(c), Range{Low: unicode.MaxRune + 1, High: unicode.MaxRune + 1}) {
		if next < r.Low {
			rest = append(rest, Range{next, r.Low - 1})
		}
		next = r.High + 1
	}
	return rest
}

func (c Class) minus(other Class) Class {
	return classOf(slices.Concat(c.complement(), other)...).complement()
}

// spelling returns what stands between the class's brackets in GBNF.
func (c Class) spelling() string {
	var text []byte
	if len(c) > 0 && c[len(c)-1].High == unicode.MaxRune {
		text, c = append(text, '^'), c.complement()
	}
	write := func(r rune) {
		switch {
		case ' ' < r && r < 0x7f && !strings.ContainsRune(`[]\^-'"()<>`, r):
			text = append(text, byte(r))
		case r <= 0xff:
			text = fmt.Appendf(text, `\x%02X`, r)
		case r <= 0xffff:
			text = fmt.Appendf(text, `\u%04X`, r)
		default:
			text = fmt.Appendf(text, `\U%08X`, r)
		}
	}
	for _, r := range c {
		if write(r.Low); r.High > r.Low+1 {
			text = append(text, '-')
		}
		if r.High > r.Low {
			write(r.High)
		}
	}
	return string(text)
}

// terminal returns the text of the terminal that matches the class: its one
// character, or else a text such as [:a-z:].
func (c Class) terminal() string {
	if len(c) == 1 && c[0].Low == c[0].High && utf8.ValidRune(c[0].Low) {
		return string(c[0].Low)
	}
	return "[:" + c.spelling() + ":]"
}

// TerminalClass returns the characters that a terminal such as [:a-z:] matches,
// or nil. A class has one spelling, so [:alpha:] is a terminal like any other.
func TerminalClass(text string) Class {
	if len(text) < len("[:x:]") || !strings.HasPrefix(text, "[:") {
		return nil
	}
	s := scanner{source: source{text: "[" + text[2:len(text)-2] + "]"}}
	if c := s.class(s.escapedCharacter); s.err == nil && c.terminal() == text {
		return c
	}
	return nil
}

// class reads a class such as [^a-z], with a function that reads one character.
func (s *scanner) class(character func() rune) Class {
	opener := s.at
	s.take("[")
	negated := s.take("^")
	var ranges []Range
	for !s.take("]") {
		if s.atLineEnd() {
			s.fail(opener, "this character class is never closed")
			return nil
		}
		from := s.at
		low := character()
		high := low
		if !s.has("-]") && s.take("-") && !s.atLineEnd() {
			if high = character(); high < low {
				s.fail(from, "this range runs backwards")
				return nil
			}
		}
		ranges = append(ranges, Range{low, high})
	}
	if negated {
		return classOf(ranges...).complement()
	}
	return classOf(ranges...)
}

// partition cuts the alphabet into the parts that some classes tell apart, and
// returns them with the parts of each class. It gives up after some steps.
func partition(classes []Class, steps int) (parts []Class, partsOf [][]int32, ok bool) {
	var bounds []rune // segment i runs from bounds[i] to just before bounds[i+1]
	for _, r := range slices.Concat(classes...) {
		bounds = append(bounds, r.Low, r.High+1)
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)
	segments := func(c Class, visit func(i int)) {
		for _, r := range c {
			for i, _ := slices.BinarySearch(bounds, r.Low); bounds[i] <= r.High; i++ {
				visit(i)
				steps--
			}
		}
	}
	// Each class moves the segments that it covers to new blocks, one for each old one.
	block, blocks := make([]int32, len(bounds)), int32(0)
	for _, c := range classes {
		moved := map[int32]int32{}
		segments(c, func(i int) {
			if moved[block[i]] == 0 {
				blocks++
				moved[block[i]] = blocks
			}
			block[i] = moved[block[i]]
		})
		if steps < 0 {
			return nil, nil, false
		}
	}
	numbers := map[int32]int32{}
	partsOf = make([][]int32, len(classes))
	for k, c := range classes {
		known := int32(len(parts))
		segments(c, func(i int) {
			part, seen := numbers[block[i]]
			if !seen {
				part, parts = int32(len(parts)), append(parts, nil)
				numbers[block[i]] = part
			}
			if part >= known {
				parts[part] = append(parts[part], Range{bounds[i], bounds[i+1] - 1})
			}
			partsOf[k] = append(partsOf[k], part)
		})
		slices.Sort(partsOf[k])
		partsOf[k] = slices.Compact(partsOf[k])
	}
	for i, part := range parts {
		parts[i] = classOf(part...)
	}
	return parts, partsOf, true
}
