package forest

// An enumerator lists derivations straight from the chart, with no graph. A
// derivation is its choices in preorder. The next one moves the last choice that
// can move, and makes the first choice for all that follows. No choice is a dead
// end, so the work follows the size of the trees.
//
// Where it meets a cycle, only its first derivation is of use.
type enumerator struct {
	*finder
	decisions paged[decision]
	exits     map[goal]choice // first choices that lead out of cycles
}

// A decision is one choice of the derivation.
type decision struct {
	goal   goal
	choice choice
	// The nearest sequence above whose second child is still to come, as a
	// place in decisions, or -1.
	open int32
}

// first makes the first derivation.
func (e *enumerator) first(root goal) {
	e.decisions.add(e.meter, decision{root, e.firstChoice(root), -1})
	e.complete()
}

// next makes the next derivation, and reports whether there is one.
func (e *enumerator) next() bool {
	for ; e.decisions.size > 0 && e.meter.Step(1); e.decisions.size-- {
		d := e.decisions.at(e.decisions.size - 1)
		if d.choice = e.choiceAfter(d.goal, d.choice); d.choice != noChoice {
			e.complete()
			return true
		}
	}
	return false
}

// complete makes first choices from the last decision on.
func (e *enumerator) complete() {
	for e.meter.Step(1) {
		at := int32(e.decisions.size - 1)
		last := e.decisions.at(int(at))
		next := decision{open: last.open}
		switch {
		case !e.isLeaf(last.goal.id) && last.choice == noChoice:
			e.meter.Err = errBadChart
			return
		case !e.isLeaf(last.goal.id):
			children, count := e.children(last.goal, last.choice)
			if next.goal = children[0]; count == 2 {
				next.open = at
			}
		case last.open >= 0:
			above := e.decisions.at(int(last.open))
			children, _ := e.children(above.goal, above.choice)
			next.goal, next.open = children[1], above.open
		default:
			return
		}
		next.choice = e.firstChoice(next.goal)
		e.decisions.add(e.meter, next)
	}
}

func (e *enumerator) startsEmptyTree(g goal) bool { return g.from == g.to && e.isNonterminal(g.id) }

func (e *enumerator) firstChoice(g goal) choice {
	switch {
	case e.startsEmptyTree(g):
		return e.emptyRule[g.id] // other empty trees may be endless, or huge
	case g.from == g.to || e.cycle[g.id].size == 0:
		return e.nextChoice(g, noChoice)
	}
	if _, ok := e.exits[g]; !ok {
		e.findExit(g)
	}
	c := e.exits[g]
	delete(e.exits, g)
	return c
}

func (e *enumerator) choiceAfter(g goal, last choice) choice {
	if !e.startsEmptyTree(g) {
		return e.nextChoice(g, last)
	}
	first := e.emptyRule[g.id]
	if last == first {
		last = noChoice
	}
	if last = e.nextChoice(g, last); last == first {
		return e.nextChoice(g, last)
	}
	return last
}

// findExit records the shortest way from a goal out of its cycle.
func (e *enumerator) findExit(start goal) {
	type step struct {
		goal   goal
		parent int
		by     choice
	}
	steps, seen := []step{{goal: start}}, map[id]bool{start.id: true}
	for at := 0; at < len(steps); at++ {
		g := steps[at].goal
		for c := e.nextChoice(g, noChoice); c != noChoice && e.meter.Err == nil; c = e.nextChoice(g, c) {
			child, around := e.childInCycle(g, c)
			if !around {
				for e.exits[g] = c; at > 0; at = steps[at].parent {
					e.exits[steps[steps[at].parent].goal] = steps[at].by
				}
				return
			}
			if !seen[child.id] {
				seen[child.id], steps = true, append(steps, step{child, at, c})
			}
		}
	}
	e.exits[start] = noChoice
}
