package family

import "math/rand/v2"

// Program is a small programming language without ambiguity. Its whole chart
// holds every run of statements, and so is quadratic; its one parse is linear.
func Program() Family {
	return Family{"program", "a random program of statements, blocks and expressions; one parse, in a chart that is nearly all unused",
		build(
			"Program -> Stmt | Program Stmt",
			"Stmt -> ; | Expr ; | id = Expr ; | return Expr ; | if ( Expr ) Block | while ( Expr ) Block",
			"Block -> { Stmts }",
			"Stmts -> Stmt | Stmts Stmt",
			"Expr -> Term | Expr + Term | Expr < Term",
			"Term -> Factor | Term * Factor",
			"Factor -> id | num | - Factor | ( Expr ) | id ( Args )",
			"Args -> Expr | Args , Expr",
		),
		func(n int, random *rand.Rand) []string {
			w := programWriter{make([]string, 0, n), random}
			w.statements(n, 120)
			return w.words
		}}
}

// A programWriter appends phrases of exactly the lengths asked for.
type programWriter struct {
	words  []string
	random *rand.Rand
}

func (w *programWriter) put(words ...string) { w.words = append(w.words, words...) }

// statements writes n tokens as statements of at most longest each.
func (w *programWriter) statements(n, longest int) {
	for n > 0 {
		length := min(n, 4+w.random.IntN(9))
		if w.random.IntN(4) == 0 {
			length = min(n, 1+w.random.IntN(longest))
		}
		w.statement(length)
		n -= length
	}
}

func (w *programWriter) statement(n int) {
	switch {
	case n > 12:
		condition := 1 + w.random.IntN(5)
		w.put(pick(w.random, "if", "while"), "(")
		w.expression(condition)
		w.put(")", "{")
		w.statements(n-condition-5, n/2)
		w.put("}")
		return
	case n > 3 && w.random.IntN(4) > 0:
		w.put("id", "=")
		w.expression(n - 3)
	case n > 2 && w.random.IntN(2) == 0:
		w.put("return")
		w.expression(n - 2)
	case n > 1:
		w.expression(n - 1)
	}
	w.put(";")
}

func (w *programWriter) expression(n int) {
	switch choice := w.random.IntN(4); {
	case n == 1:
		w.put(pick(w.random, "id", "id", "num"))
	case n == 2:
		w.put("-", "num")
	case n > 5 && choice == 0:
		w.put("id", "(", "id", ",")
		w.expression(n - 5)
		w.put(")")
	case choice == 1:
		w.put("(")
		w.expression(n - 2)
		w.put(")")
	default:
		left := 1 + w.random.IntN(n-2)
		w.expression(left)
		w.put(pick(w.random, "+", "*", "<"))
		w.expression(n - left - 1)
	}
}
