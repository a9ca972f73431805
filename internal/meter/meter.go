// Package meter books the memory of one piece of work on a budget, and watches
// its context.
package meter

import (
	"context"
	"unsafe"
)

// A Budget grants bytes or refuses them. chart.Budget is the one in use.
type Budget interface {
	Reserve(bytes int64) error
	Release(bytes int64)
}

// A Meter belongs to one goroutine; several may share a budget. The first
// failure sticks, and whatever was computed after it must be thrown away.
type Meter struct {
	Ctx    context.Context
	Err    error
	Budget Budget
	held   int64
	steps  int
}

// stepsPerCheck steps take well under a millisecond.
const stepsPerCheck = 1 << 12

// New returns a meter that holds nothing yet.
func New(ctx context.Context, budget Budget) *Meter { return &Meter{Ctx: ctx, Budget: budget} }

// Reserve books bytes, or gives them back if negative, and reports whether to go on.
func (m *Meter) Reserve(bytes int64) bool {
	if m.Err == nil {
		if m.Err = m.Budget.Reserve(bytes); m.Err == nil {
			m.held += bytes
		}
	}
	return m.Err == nil
}

// Step counts work done and reports whether to go on.
func (m *Meter) Step(steps int) bool {
	if m.steps += steps; m.steps >= stepsPerCheck && m.Err == nil {
		m.steps, m.Err = 0, m.Ctx.Err()
	}
	return m.Err == nil
}

// Close gives back all that was booked.
func (m *Meter) Close() {
	m.Budget.Release(m.held)
	m.held = 0
}

// Bytes returns the size of count values.
func Bytes[T any](count int) int64 {
	var value T
	return int64(count) * int64(unsafe.Sizeof(value))
}

// MapEntryBytes is about what an entry with a small key and value takes in a map.
const MapEntryBytes = 64

// Make is make within the budget. It returns nil on failure.
func Make[T any](m *Meter, count int) []T {
	if !m.Reserve(Bytes[T](count)) {
		return nil
	}
	return make([]T, count)
}

// Append is append within the budget. It appends even on failure, so that
// callers need look at the meter only once a round.
func Append[S ~[]T, T any](m *Meter, list S, value T) S {
	return append(Grow(m, list), value)
}

// Grow makes room in a list for one more value.
func Grow[S ~[]T, T any](m *Meter, list S) S {
	size := len(list)
	if size < cap(list) || !m.Reserve(Bytes[T](2*size+1)) {
		return list
	}
	list = append(make(S, 0, 2*size+1), list...)
	m.Reserve(-Bytes[T](size))
	return list
}
