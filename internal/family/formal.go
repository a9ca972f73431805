package family

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Full is the most ambiguous grammar, on aⁿ.
func Full() Family {
	return Family{"full", "aⁿ; every cell is full, so the first split is a witness",
		build("S -> S S | a"), uniform("a")}
}

// Chain is a left-linear grammar, on aⁿ. Its chart is that of [Full], but an item
// has one derivation, so CYK fills it in quadratic time and products gain nothing.
func Chain() Family {
	return Family{"chain", "aⁿ under S → S a | a; every cell is full but has one split that counts, which suits CYK",
		build("S -> S a | a"), uniform("a")}
}

// Mod3 counts the a's of each span modulo 3.
func Mod3() Family {
	return Family{"mod3", "random a and b; each matrix is a third full, so neither early exits nor sparsity help",
		build(
			"S0 -> S0 S0 | S1 S2 | S2 S1 | b",
			"S1 -> S0 S1 | S1 S0 | S2 S2 | a",
			"S2 -> S0 S2 | S1 S1 | S2 S0",
		), uniform("a", "b")}
}

// Expr is arithmetic without precedence.
func Expr() Family {
	return Family{"expr", "a between random + and *; two matrices are a quarter full",
		build("E -> E X | a", "X -> O E", "O -> + | *"),
		func(n int, random *rand.Rand) []string {
			words := uniform("+", "*")(n, random)
			for i := 0; i < n; i += 2 {
				words[i] = "a"
			}
			return words
		}}
}

// Equal generates the strings with as many a's as b's.
func Equal() Family {
	return Family{"equal", "random a and b, as many of each in a sentence; about n^1.5 items",
		build("S -> S S | A X | B Y | A B | B A", "X -> S B", "Y -> S A", "A -> a", "B -> b"),
		uniform("a", "b")}
}

// Dyck generates balanced strings of two kinds of bracket.
func Dyck() Family {
	return Family{"dyck", "random balanced brackets of two kinds; about 2.5 n items",
		build("S -> S S | L X | M Y | L R | M Q", "X -> S R", "Y -> S Q", "L -> (", "R -> )", "M -> [", "Q -> ]"),
		brackets}
}

// brackets draws uniformly from the balanced strings, by Arnold and Sleep's
// method. An odd length ends in a bracket that stays open.
func brackets(n int, random *rand.Rand) []string {
	words := make([]string, 0, n)
	var closers []string
	for left := n &^ 1; left > 0; left-- {
		open := len(closers)
		if random.Int64N(2*int64(left)*int64(open+1)) < int64(open)*int64(left+open+2) {
			words, closers = append(words, closers[open-1]), closers[:open-1]
			continue
		}
		pair := pick(random, "()", "[]")
		words, closers = append(words, pair[:1]), append(closers, pair[1:])
	}
	if n%2 == 1 {
		words = append(words, "(")
	}
	return words
}

// RandomSize is the default number of nonterminals of [Random].
const RandomSize = 16

// randomSeed was chosen, before any timing, so that the default size fills three
// quarters of its long cells and the other powers of two up to 256 saturate.
const randomSeed = 228

// Random is a grammar in Chomsky form with the given number of nonterminals, at
// least 2, and three times as many binary rules. Three nonterminals in eight
// derive a letter. Each size always gives the same grammar.
func Random(nonterminals int) Family {
	if nonterminals < 2 {
		panic("family: a random grammar needs two nonterminals")
	}
	random := rand.New(rand.NewPCG(randomSeed, uint64(nonterminals)))
	var rules []string
	for s := range nonterminals {
		// Every name must head a rule, in the order of its number.
		rules = append(rules, fmt.Sprintf("N%d -> N%d N%d", s, random.IntN(nonterminals), random.IntN(nonterminals)))
	}
	for len(rules) < 3*nonterminals {
		rule := fmt.Sprintf("N%d -> N%d N%d", random.IntN(nonterminals), random.IntN(nonterminals), random.IntN(nonterminals))
		if !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
	}
	for s := range max(2, 3*nonterminals/8) {
		rules = append(rules, fmt.Sprintf("N%d -> %c", s, 'a'+s%2))
	}
	about := fmt.Sprintf("random a and b under %d random binary rules; long spans saturate", 3*nonterminals)
	return Family{"random", about, build(rules...), uniform("a", "b")}
}
