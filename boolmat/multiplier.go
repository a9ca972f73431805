package boolmat

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/valiant/valiant/boolmat/internal/simd"
	"github.com/valiant/valiant/internal/isa"
	"github.com/valiant/valiant/internal/sysmem"
)

// Options choose how to multiply. The zero value is the fastest.
type Options struct {
	Kernel  Kernel
	ISA     ISA
	Tables  TableForm
	Threads int // the most threads to use; 0 for GOMAXPROCS

	// Ops, if set, selects the plain form of the kernel, on one thread and with
	// no shortcuts, and is increased by the operations done: one for each entry
	// that is ANDed into, ORed, added or multiplied, however many share a word.
	Ops *int64

	// NoShortcuts keeps the tiles of [Multiplier.NewTile] from noticing that a
	// block is full or a solid rectangle, so that it is worked on like any other.
	NoShortcuts bool

	// Reserve, if set, is told of the storage that a product takes, and with a
	// negative number of what it gives back. Its error stops the product. It
	// may be called from several goroutines at once. All is given back when the
	// product returns or the Multiplier is closed: the result is then the
	// caller's, and [Matrix.Bytes] tells its size.
	Reserve func(bytes int64) error
}

// A Multiplier multiplies tiles on one thread, and owns the storage for that.
// It is not safe for concurrent use, but several may work on different
// destinations at once.
type Multiplier struct {
	opts  Options
	level simd.Level
	err   error

	booked, bookedTiles int64 // bytes not yet given back, and the part that is tiles

	*scratch
}

var scratchPool = sync.Pool{New: newScratch}

// NewMultiplier returns a multiplier. It ignores opts.Threads.
func NewMultiplier(opts Options) (*Multiplier, error) {
	level, err := opts.level()
	if err != nil {
		return nil, err
	}
	return newMultiplier(opts, level), nil
}

func newMultiplier(opts Options, level simd.Level) *Multiplier {
	return &Multiplier{opts: opts, level: level, scratch: scratchPool.Get().(*scratch)}
}

// level checks the options and resolves the instruction set.
func (o Options) level() (simd.Level, error) {
	if int(o.Kernel) >= len(kernelNames) {
		return 0, fmt.Errorf("there is no kernel number %d", o.Kernel)
	}
	if int(o.Tables) >= len(tableFormNames) {
		return 0, fmt.Errorf("there is no table form number %d", o.Tables)
	}
	set, err := isa.Set(o.ISA).Resolve()
	return simd.For(set), err
}

// Close gives back all that was booked with [Options.Reserve], and lets a later
// multiplier reuse the working storage. Tiles stay valid.
func (m *Multiplier) Close() {
	if m.scratch != nil {
		m.giveBack(m.booked)
		m.bookedTiles, m.held = 0, heldBytes{}
		for i, pool := range m.pools {
			clear(pool.spare)
			m.pools[i] = blockPool{spare: pool.spare[:0]}
		}
		scratchPool.Put(m.scratch)
		m.scratch = nil
	}
}

// Err returns the first error that [Options.Reserve] gave. From then on,
// products may be incomplete.
func (m *Multiplier) Err() error { return m.err }

func (m *Multiplier) reserve(bytes int64) bool {
	if m.opts.Reserve != nil && m.err == nil {
		if m.err = m.opts.Reserve(bytes); m.err == nil {
			m.booked += bytes
		}
	}
	return m.err == nil
}

// giveBack undoes a reserve that succeeded, even if a later one has failed.
func (m *Multiplier) giveBack(bytes int64) {
	if m.opts.Reserve != nil && bytes > 0 {
		m.booked -= bytes
		_ = m.opts.Reserve(-bytes) // there is nothing to refuse
	}
}

const (
	blockBytes = int64(unsafe.Sizeof(Block{}))
	tileBytes  = int64(unsafe.Sizeof(Tile{}))

	// Chunks of blocks grow with the blocks in use: quickly up to the first size, then by halves.
	smallChunk, maxChunk = 8, 2048

	maxSpareTiles = 2048
)

// NewTile returns an empty tile and tells [Options.Reserve] of it.
func (m *Multiplier) NewTile() *Tile {
	if m.reserve(tileBytes) {
		m.bookedTiles += tileBytes
	}
	last := len(m.tiles) - 1
	if last < 0 {
		return &Tile{plain: m.opts.NoShortcuts}
	}
	t := m.tiles[last]
	m.tiles[last], m.tiles = nil, m.tiles[:last]
	t.plain, t.pool = m.opts.NoShortcuts, 0
	return t
}

// NewTemporaryTile is [Multiplier.NewTile] for a tile whose blocks will be dropped
// sooner than the others. They are allocated apart, so that their memory is freed.
func (m *Multiplier) NewTemporaryTile() *Tile {
	t := m.NewTile()
	t.pool = 1
	return t
}

// Release keeps a tile that will not be used again for a later
// [Multiplier.NewTile], and gives back what that booked. The bits of its patches
// stay valid, and so stay booked.
func (m *Multiplier) Release(t *Tile) {
	if m.bookedTiles > 0 { // if not, the multiplier that made it gives it back
		m.bookedTiles -= tileBytes
		m.giveBack(tileBytes)
	}
	if len(m.tiles) < maxSpareTiles {
		t.reset()
		m.tiles = append(m.tiles, t)
	}
}

// A blockPool cuts blocks from large allocations.
type blockPool struct {
	chunk     []Block // zero blocks not yet handed out
	allocated int     // blocks in all chunks so far
	spare     []spareBlock
}

// free keeps a block that a tile has given up, and that is zero outside some rows.
func (m *Multiplier) free(t *Tile, block *Block, rows uint64) {
	pool := &m.pools[t.pool&1]
	pool.spare = append(pool.spare, spareBlock{block, rows})
}

// A spareBlock is storage that no tile uses. It is zero outside its rows.
type spareBlock struct {
	bits *Block
	rows uint64
}

// newBlock returns an empty block.
func (m *Multiplier) newBlock(pool *blockPool) *Block {
	if last := len(pool.spare) - 1; last >= 0 {
		block, rows := pool.spare[last].bits, pool.spare[last].rows
		pool.spare[last].bits, pool.spare = nil, pool.spare[:last]
		if others := rows & (rows - 1); others&(others-1) == 0 {
			block[lowest(rows)], block[lowest(others)] = 0, 0 // spares most of its cache lines
		} else {
			clear(block[:])
		}
		return block
	}
	if len(pool.chunk) == 0 {
		size := min(max(pool.allocated/2, min(pool.allocated+2, smallChunk)), maxChunk)
		if !m.reserve(int64(size) * blockBytes) {
			size = 1 // enough to end the step that sees the error
		}
		pool.chunk = sysmem.Make[Block](size)
		pool.allocated += size
	}
	block := &pool.chunk[0]
	pool.chunk = pool.chunk[1:]
	return block
}

// blockAt returns a block that is about to grow. It may be the shared full
// one, which the caller must not write.
func (m *Multiplier) blockAt(t *Tile, place int) *Block {
	if t.blocks[place] == nil {
		t.blocks[place] = m.newBlock(&m.pools[t.pool&1])
	}
	return t.blocks[place]
}

// settle ends a product's work on a block, and frees the block if it is full.
func (m *Multiplier) settle(t *Tile, place int) {
	t.survey(m.level, place)
	if t.covers(place, ones, ones) {
		m.fill(t, place)
	}
}

func (m *Multiplier) fill(t *Tile, place int) {
	if block := t.blocks[place]; block != nil && block != &fullBlock {
		m.free(t, block, ones)
	}
	t.fill(place)
}

// recycle empties a tile and keeps its blocks for reuse.
func (m *Multiplier) recycle(t *Tile) {
	if t.Occupied() == 0 {
		return
	}
	for places := t.occupied &^ t.full; places != 0; places &= places - 1 {
		m.free(t, t.blocks[lowest(places)], t.rows[lowest(places)])
	}
	t.reset()
}

// OrWord ORs word into row i of t, at columns 64w to 64w+63.
func (m *Multiplier) OrWord(t *Tile, i, w int, word uint64) {
	if word != 0 {
		place := i/BlockSide*8 + w
		m.blockAt(t, place)
		t.orWord(place, i%BlockSide, word)
	}
}
