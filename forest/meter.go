package forest

import (
	"context"
	"unsafe"

	"github.com/valiant/valiant/chart"
)

// A meter watches the memory and the context for one piece of work. The first
// failure sticks; whatever was computed after it must be thrown away.
type meter struct {
	ctx    context.Context
	budget *chart.Budget
	held   int64
	steps  int
	err    error
}

// stepsPerCheck steps take well under a millisecond.
const stepsPerCheck = 1 << 12

func (f *Forest) meter(ctx context.Context) *meter { return &meter{ctx: ctx, budget: &f.budget} }

// reserve books bytes, or gives them back if negative, and reports whether to go on.
func (m *meter) reserve(bytes int64) bool {
	if m.err == nil {
		if m.err = m.budget.Reserve(bytes); m.err == nil {
			m.held += bytes
		}
	}
	return m.err == nil
}

// step counts work done and reports whether to go on.
func (m *meter) step(steps int) bool {
	if m.steps += steps; m.steps >= stepsPerCheck && m.err == nil {
		m.steps, m.err = 0, m.ctx.Err()
	}
	return m.err == nil
}

// close gives back all that was booked.
func (m *meter) close() {
	m.budget.Release(m.held)
	m.held = 0
}

func bytesOf[T any](count int) int64 {
	var value T
	return int64(count) * int64(unsafe.Sizeof(value))
}

// allocate is make within the budget. It returns nil on failure.
func allocate[T any](m *meter, count int) []T {
	if !m.reserve(bytesOf[T](count)) {
		return nil
	}
	return make([]T, count)
}

// push is append within the budget. It appends even on failure, so that callers
// need look at the meter only once a round.
func push[S ~[]T, T any](m *meter, list S, value T) S {
	return append(roomForOne(m, list), value)
}

func roomForOne[S ~[]T, T any](m *meter, list S) S {
	size := len(list)
	if size < cap(list) || !m.reserve(bytesOf[T](2*size+1)) {
		return list
	}
	list = append(make(S, 0, 2*size+1), list...)
	m.reserve(-bytesOf[T](size))
	return list
}

// mapEntryBytes is about what an entry with a small key and value takes in a map.
const mapEntryBytes = 64
