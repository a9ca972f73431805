package forest

import "github.com/valiant/valiant/internal/meter"

// A paged list grows without copying, so that a long one never takes much more
// than its values do.
type paged[T any] struct {
	pages [][]T
	size  int // may be lowered, which keeps the pages
}

const pageSize = 1 << 10

func (p *paged[T]) at(place int) *T { return &p.pages[uint(place)/pageSize][uint(place)%pageSize] }

// add appends a value, even if the meter fails, and returns its place.
func (p *paged[T]) add(m *meter.Meter, value T) int {
	page := p.size / pageSize
	if page == len(p.pages) {
		// The first page starts empty, for short lists.
		p.pages = meter.Append(m, p.pages, meter.Make[T](m, min(page, 1)*pageSize))
	}
	if p.size%pageSize < len(p.pages[page]) {
		*p.at(p.size) = value
	} else {
		p.pages[page] = meter.Append(m, p.pages[page], value)
	}
	p.size++
	return p.size - 1
}
