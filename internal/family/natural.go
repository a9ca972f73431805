package family

import "math/rand/v2"

// RNA folds a sequence into stems of at least three base pairs, wobble pairs
// included. A stem closes a hairpin loop of three to six bases, or further
// stems with unpaired bases between them.
func RNA() Family {
	pairs := func(head, inner string) string {
		return head + " -> A " + inner + " U | U " + inner + " A | C " + inner + " G | G " + inner + " C | G " + inner + " U | U " + inner + " G"
	}
	return Family{"rna", "random bases folded into nested stems of three or more pairs; long rules, a chart of mixed density",
		build(
			"Fold -> Stem | Fold Fold | Base Fold | Fold Base",
			pairs("Stem", "Two"),
			pairs("Two", "One"),
			pairs("One", "Inside"),
			"Inside -> Loop | Fold",
			"Loop -> Base Base Base | Base Base Base Base | Base Base Base Base Base | Base Base Base Base Base Base",
			"Base -> A | C | G | U",
		), uniform("A", "C", "G", "U")}
}

// English attaches prepositional phrases, relative clauses and conjuncts in
// every possible way.
func English() Family {
	return Family{"english", "one long sentence of prepositional phrases, relative clauses and conjunctions; many symbols, each on few spans",
		build(
			"S -> NP VP | S Conj S",
			"NP -> Det Nom | Name | NP PP | NP Rel | NP Conj NP",
			"Nom -> N | Adj Nom",
			"VP -> V NP | V | VP PP",
			"PP -> P NP",
			"Rel -> that VP",
			"Det -> the | a",
			"Adj -> old | quiet",
			"N -> pilot | map | harbour | lantern | watches",
			"Name -> she | Ada",
			"V -> sees | draws | watches",
			"P -> with | near | under",
			"Conj -> and",
		), sentence}
}

// sentence returns a clause and then modifiers. From n = 2 it is grammatical.
func sentence(n int, random *rand.Rand) []string {
	verb := func() string { return pick(random, "sees", "draws", "watches") }
	if n < 3 {
		return []string{"she", verb()}[:n]
	}
	words := append(make([]string, 0, n), "she", verb())
	for {
		// A modifier takes two words or more, so none may start on the last.
		left := n - len(words)
		length := min(1+random.IntN(3), left)
		if left-length == 1 {
			length++
		}
		words = appendNounPhrase(words, length, random)
		switch left -= length; {
		case left == 0:
			return words
		case left > 2 && random.IntN(6) == 0:
			words = append(words, "that", verb())
		case random.IntN(5) == 0:
			words = append(words, "and")
		default:
			words = append(words, pick(random, "with", "near", "under"))
		}
	}
}

func appendNounPhrase(words []string, length int, random *rand.Rand) []string {
	if length == 1 {
		return append(words, "Ada")
	}
	words = append(words, pick(random, "the", "a"))
	for range length - 2 {
		words = append(words, pick(random, "old", "quiet"))
	}
	return append(words, pick(random, "pilot", "map", "harbour", "lantern", "watches"))
}
