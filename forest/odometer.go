package forest

import "github.com/valiant/valiant/internal/meter"

// An odometer lists derivations straight from the chart, with no graph. A
// derivation is its choices in preorder. The next one moves the last choice that
// can move, and makes the first choice for all that follows. No choice is a dead
// end, so the work follows the size of the trees.
//
// Where it meets a cycle, only its first derivation is of use.
type odometer struct {
	*finder
	wheels []wheel
	exits  map[goal]choice // first choices that lead out of cycles
}

// A wheel is one choice of the derivation.
type wheel struct {
	goal   goal
	choice choice
	// The nearest sequence above whose second child is still to come, as a
	// place in wheels, or -1.
	open int32
}

// start makes the first derivation.
func (o *odometer) start(root goal) {
	o.wheels = meter.Append(o.meter, o.wheels, wheel{root, o.firstChoice(root), -1})
	o.complete()
}

// turn makes the next derivation, and reports whether there is one.
func (o *odometer) turn() bool {
	for ; len(o.wheels) > 0 && o.meter.Step(1); o.wheels = o.wheels[:len(o.wheels)-1] {
		w := &o.wheels[len(o.wheels)-1]
		if w.choice = o.choiceAfter(w.goal, w.choice); w.choice != noChoice {
			o.complete()
			return true
		}
	}
	return false
}

// complete makes first choices from the last wheel on.
func (o *odometer) complete() {
	for o.meter.Step(1) {
		at := int32(len(o.wheels) - 1)
		last := o.wheels[at]
		next := wheel{open: last.open}
		switch {
		case !o.isLeaf(last.goal.id) && last.choice == noChoice:
			o.meter.Err = errBadChart
			return
		case !o.isLeaf(last.goal.id):
			children, count := o.children(last.goal, last.choice)
			if next.goal = children[0]; count == 2 {
				next.open = at
			}
		case last.open >= 0:
			above := o.wheels[last.open]
			children, _ := o.children(above.goal, above.choice)
			next.goal, next.open = children[1], above.open
		default:
			return
		}
		next.choice = o.firstChoice(next.goal)
		o.wheels = meter.Append(o.meter, o.wheels, next)
	}
}

func (o *odometer) startsEmptyTree(g goal) bool { return g.from == g.to && o.isNonterminal(g.id) }

func (o *odometer) firstChoice(g goal) choice {
	switch {
	case o.startsEmptyTree(g):
		return o.emptyRule[g.id] // other empty trees may be endless, or huge
	case g.from == g.to || o.cycle[g.id].size == 0:
		return o.nextChoice(g, noChoice)
	}
	if _, ok := o.exits[g]; !ok {
		o.findExit(g)
	}
	c := o.exits[g]
	delete(o.exits, g)
	return c
}

func (o *odometer) choiceAfter(g goal, last choice) choice {
	if !o.startsEmptyTree(g) {
		return o.nextChoice(g, last)
	}
	first := o.emptyRule[g.id]
	if last == first {
		last = noChoice
	}
	if last = o.nextChoice(g, last); last == first {
		return o.nextChoice(g, last)
	}
	return last
}

// findExit records the shortest way from a goal out of its cycle.
func (o *odometer) findExit(start goal) {
	type step struct {
		goal   goal
		parent int
		by     choice
	}
	steps, seen := []step{{goal: start}}, map[id]bool{start.id: true}
	for at := 0; at < len(steps); at++ {
		g := steps[at].goal
		for c := o.nextChoice(g, noChoice); c != noChoice && o.meter.Err == nil; c = o.nextChoice(g, c) {
			child, around := o.childInCycle(g, c)
			if !around {
				for o.exits[g] = c; at > 0; at = steps[at].parent {
					o.exits[steps[steps[at].parent].goal] = steps[at].by
				}
				return
			}
			if !seen[child.id] {
				seen[child.id], steps = true, append(steps, step{child, at, c})
			}
		}
	}
	o.exits[start] = noChoice
}
