package grammar

import (
	"fmt"
	"strings"
	"testing"
)

func TestMasksFollowTheNeighbours(t *testing.T) {
	g, err := Parse("S -> 'x' O A O 'y' | A\nO -> | 'o'\nA -> 'a' | A 'a'\nUnused -> 'y' A 'x'")
	if err != nil {
		t.Fatal(err)
	}
	other, _ := g.WithStart("Unused")
	a, _ := g.Nonterminal("A")
	for _, c := range []struct {
		g            *Grammar
		starts, ends string // a mark for each post
	}{
		{g, "+++--+", "-+++++"},
		{other, "----++", "+-+-+-"},
	} {
		masks := c.g.Masks(g.Tokens(strings.Split("xoay?", "")))
		for post := range 6 {
			starts, ends := masks.Starts(ID(a), 0, 1<<post) != 0, masks.Ends(ID(a), 0, 1<<post) != 0
			if starts != (c.starts[post] == '+') || ends != (c.ends[post] == '+') {
				t.Errorf("start %s, post %d: A may start: %v, end: %v", c.g.Name(c.g.Start()), post, starts, ends)
			}
		}
	}
}

// With more terminals than classes, the masks allow more but never less. A whole
// word of posts must get the same answer as its posts one by one.
func TestMasksOfManyTerminals(t *testing.T) {
	const terminals = 700
	var text strings.Builder
	var words []string
	for i := range terminals {
		fmt.Fprintf(&text, "S -> 't%[1]d' A%[1]d 't%[1]d'\nA%[1]d -> 'a'\n", i)
		words = append(words, fmt.Sprint("t", i))
	}
	g, err := Parse(text.String())
	if err != nil {
		t.Fatal(err)
	}
	masks := g.Masks(g.Tokens(words))
	for i := range terminals {
		symbol, _ := g.Nonterminal(fmt.Sprint("A", i))
		allowed := 0
		for post := range terminals + 1 {
			x, word, bit := ID(symbol), post/64, uint64(1)<<(post%64)
			starts, ends := masks.Starts(x, word, bit), masks.Ends(x, word, bit)
			if post == i+1 && starts == 0 || post == i && ends == 0 ||
				i%50 == 0 && (starts != masks.Starts(x, word, ^uint64(0))&bit || ends != masks.Ends(x, word, ^uint64(0))&bit) {
				t.Fatalf("A%d, post %d: starts %x, ends %x", i, post, starts, ends)
			}
			if starts != 0 {
				allowed++
			}
		}
		if allowed > 2 {
			t.Fatalf("A%d may start at %d posts", i, allowed)
		}
	}
}
