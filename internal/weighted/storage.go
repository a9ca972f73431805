package weighted

import (
	"sync"

	"github.com/valiant/valiant/internal/sysmem"
	"github.com/valiant/valiant/internal/weightmat"
)

// slabSize weights fill two huge pages.
const slabSize = 1 << 19

var slabs sync.Pool // of *[slabSize]float64

var bandLists = sync.Pool{New: func() any { return new([]band) }} // all empty

// An arena hands out the storage of one table, uncleared. Its methods may be
// called from several threads.
type arena struct {
	sync.Mutex
	expected int // weights in all; a small table takes no slab
	slabs    []*[slabSize]float64
	rest     []float64
	free     []*weightmat.Tile
	bandList *[]band
}

func (a *arena) take(count int) []float64 {
	if count > slabSize/2 || a.expected < slabSize/8 {
		return sysmem.Make[float64](count)
	}
	a.Lock()
	defer a.Unlock()
	if len(a.rest) < count {
		slab, ok := slabs.Get().(*[slabSize]float64)
		if !ok {
			slab = (*[slabSize]float64)(sysmem.Make[float64](slabSize))
		}
		a.slabs, a.rest = append(a.slabs, slab), slab[:]
	}
	taken := a.rest[:count:count]
	a.rest = a.rest[count:]
	return taken
}

// bands returns empty bands. Only the first list is reused, which is all that a
// short input has.
func (a *arena) bands(count int) []band {
	if a.bandList != nil {
		return make([]band, count)
	}
	a.bandList = bandLists.Get().(*[]band)
	*a.bandList = resized(*a.bandList, count)
	return *a.bandList
}

func (a *arena) tile() *weightmat.Tile {
	a.Lock()
	if last := len(a.free) - 1; last >= 0 {
		defer a.Unlock()
		tile := a.free[last]
		a.free = a.free[:last]
		return tile
	}
	a.Unlock()
	return (*weightmat.Tile)(a.take(side * side))
}

func (a *arena) recycle(tile *weightmat.Tile) {
	a.Lock()
	defer a.Unlock()
	a.free = append(a.free, tile)
}

// close leaves the storage to later tables.
func (a *arena) close() {
	for _, slab := range a.slabs {
		slabs.Put(slab)
	}
	if a.bandList != nil {
		clear(*a.bandList)
		bandLists.Put(a.bandList)
	}
	a.slabs, a.rest, a.free, a.bandList = nil, nil, nil, nil
}
