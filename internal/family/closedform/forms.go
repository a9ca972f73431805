package closedform

// postsBy sorts the posts into classes.
func postsBy(classes []int) map[int]posts {
	sets := map[int]posts{}
	for post, class := range classes {
		if sets[class] == nil {
			sets[class] = newPosts(len(classes) - 1)
		}
		sets[class].add(post)
	}
	return sets
}

// S covers every span.
func full(words []string) form {
	all := postsBy(make([]int, len(words)+1))[0]
	return func(_ string, _ int, row posts) { copy(row, all) }
}

// Sr covers the spans whose count of a's is r modulo 3.
func mod3(words []string) form {
	count := make([]int, len(words)+1)
	for i, word := range words {
		count[i+1] = count[i]
		if word == "a" {
			count[i+1] = (count[i] + 1) % 3
		}
	}
	sets := postsBy(count)
	return func(symbol string, from int, row posts) { copy(row, sets[(count[from]+int(symbol[1]-'0'))%3]) }
}

// E covers the spans in which a's and operators alternate, from an a to an a;
// X those from an operator to an a.
func expr(words []string) form {
	// A post after an a has the number of its alternating run as its class.
	run, classes := make([]int, len(words)), make([]int, len(words)+1)
	for i, word := range words {
		if run[i] = 1; i > 0 {
			if run[i] = run[i-1]; (word == "a") == (words[i-1] == "a") {
				run[i]++
			}
		}
		if word == "a" {
			classes[i+1] = run[i]
		}
	}
	sets := postsBy(classes)
	return func(symbol string, from int, row posts) {
		switch operand := words[from] == "a"; {
		case symbol == "O" && !operand:
			row.add(from + 1)
		case symbol == "E" && operand, symbol == "X" && !operand:
			copy(row, sets[run[from]])
		}
	}
}

// S covers the spans with as many a's as b's; X and Y such a span and then a b
// or an a.
func equal(words []string) form {
	height := make([]int, len(words)+1)
	for i, word := range words {
		if height[i+1] = height[i] - 1; word == "a" {
			height[i+1] = height[i] + 1
		}
	}
	next := make([]int, len(words)+1)
	last := map[int]int{}
	for post := len(words); post >= 0; post-- {
		next[post], last[height[post]] = last[height[post]], post
	}
	return balanced(words, next, map[string]string{"A": "a", "B": "b"}, map[string]string{"X": "b", "Y": "a"})
}

// S covers the balanced spans; X and Y such a span and then ) or ].
func dyck(words []string) form {
	next := make([]int, len(words)+1)
	var open []int
	for i, word := range words {
		switch {
		case word == "(" || word == "[":
			open = append(open, i)
		case len(open) > 0 && (words[open[len(open)-1]] == "(") == (word == ")"):
			next[open[len(open)-1]], open = i+1, open[:len(open)-1]
		default:
			open = open[:0]
		}
	}
	return balanced(words, next, map[string]string{"L": "(", "R": ")", "M": "[", "Q": "]"}, map[string]string{"X": ")", "Y": "]"})
}

// balanced is the form in which the shortest S from a post ends at next[post],
// or nowhere if that is 0, and longer ones follow the chain. A symbol of letters
// covers its letter; one of closers covers an S and then its letter.
func balanced(words []string, next []int, letters, closers map[string]string) form {
	return func(symbol string, from int, row posts) {
		if letter, ok := letters[symbol]; ok {
			if words[from] == letter {
				row.add(from + 1)
			}
			return
		}
		closer, closes := closers[symbol]
		for to := next[from]; to != 0; to = next[to] {
			if !closes {
				row.add(to)
			} else if to < len(words) && words[to] == closer {
				row.add(to + 1)
			}
		}
	}
}
