package forest

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/internal/heap"
	"github.com/valiant/valiant/internal/meter"
)

// errBadChart comes only from an engine that is at fault.
var errBadChart = errors.New("the chart holds an item that no rule derives from its other items")

// used returns the graph of an accepted input.
func (f *Forest) used(ctx context.Context) (*graph, error) {
	if err := f.prepare(ctx); err != nil || f.graph != nil {
		return f.graph, err
	}
	kept, scratch := meter.New(ctx, &f.budget), meter.New(ctx, &f.budget)
	defer scratch.Close()
	bands := f.chart.Len() + 1
	m := marker{
		finder: f.newFinder(scratch), kept: kept,
		graph: &graph{plan: f.plan, bands: meter.Make[band](kept, bands)},
		later: meter.Make[[]mark](scratch, bands),
		rows:  f.plan.newTable(), cell: f.plan.newTable(), columns: meter.Make[map[uint64]int32](scratch, bands/64+1),
	}
	defer m.close()
	m.queue.Push(mark{f.root().id, f.root().to, noSlot, noSlot})
	for from := 0; from < bands && m.err() == nil; from++ {
		marks := len(m.later[from])
		if m.markBand(int32(from)); marks >= denseMarks && m.err() == nil {
			m.forecast(&m.graph.bands[from], marks)
		}
		if from%64 == 63 {
			f.report(1 - math.Pow(1-float64(from)/float64(bands), 2))
		}
	}
	if m.err() == nil {
		m.giveOutSlots()
	}
	if err := m.err(); err != nil {
		kept.Close()
		return nil, err
	}
	f.report(1)
	f.graph = m.graph
	return f.graph, nil
}

// A mark says that a goal is used, as a member of the given lines.
type mark struct {
	id          id
	to          int32
	row, column int32
}

func (m mark) Before(other mark) bool { return m.to > other.to }

// A marker builds a graph from the root down: by rising start, then falling end.
type marker struct {
	finder *finder
	graph  *graph
	kept   *meter.Meter // books the graph; the finder's meter books the rest

	later   [][]mark           // by start
	columns []map[uint64]int32 // by end/64, until the start is past that: id and end → line

	denseBands   int
	bytesPerMark float64 // the least in any of them

	// For the current start.
	from    int32
	queue   heap.Heap[mark]
	rows    *table // id → line
	newRows []int32
	cell    *table // id → place in nodes, for the current end
	nodes   []node
	edges   []edge
}

func (m *marker) err() error { return cmp.Or(m.kept.Err, m.finder.meter.Err) }

func (m *marker) close() {
	m.finder.close()
	m.graph.tables.Put(m.rows)
	m.graph.tables.Put(m.cell)
}

func (m *marker) markBand(from int32) {
	m.from, m.nodes, m.edges = from, m.nodes[:0], m.edges[:0]
	m.rows.clear()
	for _, waiting := range m.later[from] {
		m.enqueue(from, waiting)
	}
	m.finder.meter.Reserve(-meter.Bytes[mark](cap(m.later[from])))
	m.later[from] = nil
	for len(m.queue) > 0 && m.err() == nil {
		m.markCell(m.queue[0].to)
	}
	for _, number := range m.newRows {
		m.graph.line(number).mirror()
	}
	if m.newRows = m.newRows[:0]; from%64 == 63 {
		m.finder.meter.Reserve(-columnBytes * int64(len(m.columns[from/64])))
		m.columns[from/64] = nil
	}
	b := band{meter.Make[node](m.kept, len(m.nodes)), meter.Make[edge](m.kept, len(m.edges)), m.graph.nodes}
	if m.err() != nil {
		return
	}
	copy(b.nodes, m.nodes)
	slices.Reverse(b.nodes)
	for i, e := range m.edges {
		b.edges[i] = edge{e.rule, int32(len(b.nodes)) - 1 - e.body}
	}
	m.graph.bands[from] = b
	m.graph.nodes += len(b.nodes)
}

// A band is dense if this many marks wait for it. A sparse graph needs no
// forecast, since it is made as fast as memory fills.
var denseMarks = 256

// forecast takes note of a dense band, and now and then refuses a graph that will
// not fit. It errs low: it counts only the marks already made, each at three
// quarters of what one has ever taken.
func (m *marker) forecast(b *band, marks int) {
	bytes := float64(meter.Bytes[node](len(b.nodes))+meter.Bytes[edge](len(b.edges))) / float64(marks)
	if m.denseBands++; m.denseBands == 1 || bytes < m.bytesPerMark {
		m.bytesPerMark = bytes
	}
	if m.denseBands < 16 || bits.OnesCount(uint(m.denseBands)) > 1 {
		return
	}
	var needed int64
	for _, waiting := range m.later {
		if len(waiting) >= denseMarks {
			needed += int64(0.75*m.bytesPerMark*float64(len(waiting))) - meter.Bytes[mark](cap(waiting))
		}
	}
	if needed > 0 && m.kept.Reserve(needed) {
		m.kept.Reserve(-needed)
	}
}

func (m *marker) enqueue(from int32, used mark) {
	if from > m.from {
		m.later[from] = meter.Append(m.finder.meter, m.later[from], used)
		return
	}
	m.queue = meter.Grow(m.finder.meter, m.queue)
	m.queue.Push(used)
}

// markCell adds the nodes of one span, by falling rank.
func (m *marker) markCell(to int32) {
	m.cell.clear()
	firstNode, firstEdge := len(m.nodes), len(m.edges)
	for next := firstNode; m.finder.meter.Step(1) && m.kept.Err == nil; next++ {
		for len(m.queue) > 0 && m.queue[0].to == to {
			m.add(m.queue.Pop())
		}
		if next == len(m.nodes) {
			break
		}
		a, b := m.markChildren(goal{m.nodes[next].id, m.from, to})
		m.nodes[next].a, m.nodes[next].b = a, b
	}
	rank := m.graph.rank
	slices.SortFunc(m.nodes[firstNode:], func(a, b node) int { return int(rank[b.id] - rank[a.id]) })
	for at := firstNode; at < len(m.nodes); at++ {
		m.cell.set(m.nodes[at].id, at)
	}
	for i := firstEdge; i < len(m.edges); i++ {
		at, _ := m.cell.get(m.graph.body[m.edges[i].rule])
		m.edges[i].body = int32(at)
	}
}

func (m *marker) add(used mark) {
	if at, ok := m.cell.get(used.id); ok {
		n := &m.nodes[at]
		n.inRow, n.inColumn = max(n.inRow, used.row), max(n.inColumn, used.column)
		return
	}
	m.cell.set(used.id, len(m.nodes))
	m.nodes = meter.Append(m.finder.meter, m.nodes, node{id: used.id, to: used.to, inRow: used.row, inColumn: used.column})
	m.graph.cyclic = m.graph.cyclic || m.graph.cycle[used.id].size > 0
}

// markChildren returns the fields a and b of the goal's node.
func (m *marker) markChildren(g goal) (a, b int32) {
	switch p := m.graph.plan; {
	case p.isNonterminal(g.id):
		a = int32(len(m.edges))
		rules, _ := m.finder.usableRules(g)
		for _, rule := range rules {
			m.edges = meter.Append(m.finder.meter, m.edges, edge{rule: rule})
			m.add(mark{p.body[rule], g.to, noSlot, noSlot})
		}
		if b = int32(len(m.edges)); a == b && m.err() == nil {
			m.kept.Err = errBadChart
		}
	case p.isSequence(g.id):
		s, splits := p.sequence(g.id), m.finder.splits(g, true)
		row, column := m.row(s.prefix), m.column(s.last, g.to)
		m.extend(column, splits, func(w word) {
			for post := range w.all() {
				m.enqueue(post, mark{s.last, g.to, noSlot, column})
			}
		})
		splits.mirror()
		m.extend(row, splits, func(w word) {
			for post := range (word{index: -w.index, bits: w.bits}).all() {
				m.enqueue(g.from, mark{s.prefix, post, row, noSlot})
			}
		})
		for _, w := range splits {
			m.graph.splits += int64(bits.OnesCount64(w.bits))
		}
		m.finder.meter.Step(len(splits))
		return row, column
	}
	return a, b
}

// row returns a line that is mirrored until its band is done. Rows are found from
// the right and columns from the left, so both then grow at their ends.
func (m *marker) row(x id) int32 {
	line, ok := m.rows.get(x)
	if !ok {
		line = m.graph.lines.add(m.kept, nil)
		m.rows.set(x, line)
		m.newRows = meter.Append(m.finder.meter, m.newRows, int32(line))
	}
	return int32(line)
}

// columnBytes is what an entry takes in a map of columns, which is half full.
const columnBytes = 36

func (m *marker) column(x id, to int32) int32 {
	columns, key := &m.columns[to/64], pairKey(int32(x), to)
	line, ok := (*columns)[key]
	if !ok {
		if *columns == nil {
			*columns = map[uint64]int32{}
		}
		line = int32(m.graph.lines.add(m.kept, nil))
		(*columns)[key] = line
		m.finder.meter.Reserve(columnBytes)
	}
	return line
}

// extend adds posts to a line, and tells added of those that are new to it.
func (m *marker) extend(number int32, more posts, added func(word)) {
	line, at := m.graph.line(number), 0
	for _, w := range more {
		if at = len(line) - len(line[at:].from(w.index)); at == len(line) || line[at].index != w.index {
			m.finder.meter.Step((len(line) - at) / 8)
			line = slices.Insert(meter.Grow(m.kept, line), at, word{index: w.index})
		}
		if w.bits &^= line[at].bits; w.bits != 0 {
			line[at].bits |= w.bits
			added(w)
		}
		at++
	}
	*m.graph.lines.at(int(number)) = line
}

// giveOutSlots gives each word the slots from its lowest to its highest bit.
func (m *marker) giveOutSlots() {
	g := m.graph
	for number := range g.lines.size {
		line := *g.lines.at(number)
		for i, w := range line {
			lowest := bits.TrailingZeros64(w.bits)
			line[i].base = int32(g.slots - lowest)
			if g.slots += bits.Len64(w.bits) - lowest; g.slots > math.MaxInt32-64 {
				m.kept.Err = errors.New("the forest has more than 2,000 million items")
				return
			}
		}
	}
	for from, b := range g.bands {
		for i := range b.nodes {
			n := &b.nodes[i]
			if n.inRow != noSlot {
				n.inRow = g.line(n.inRow).slot(n.to)
			}
			if n.inColumn != noSlot {
				n.inColumn = g.line(n.inColumn).slot(int32(from))
			}
		}
		if !m.kept.Step(len(b.nodes)) {
			return
		}
	}
}
