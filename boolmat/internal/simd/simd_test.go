package simd

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/valiant/valiant/internal/isa"
)

var present = []bool{true, slices.Contains(isa.Available(), isa.AVX2), isa.Best() == isa.AVX512, isa.HasVBMI, isa.Best() == isa.NEON}

// A bench hands out misaligned buffers with guard words on both sides.
type bench struct {
	*rand.Rand
	level  Level
	guards [][]uint64
	inputs [][2][]uint64 // a buffer and its copy
}

const guard = 0xdeadbeefcafef00d

func guarded[T any](b *bench) *T {
	var zero T
	size, margin := int(unsafe.Sizeof(zero)/8), 8+b.IntN(8)
	words := slices.Repeat([]uint64{guard}, size+2*margin)
	b.guards = append(b.guards, words[:margin], words[margin+size:])
	return (*T)(unsafe.Pointer(&words[margin]))
}

// block returns a block of random density with some rows and columns empty.
func (b *bench) block() *Block {
	block, thinning := guarded[Block](b), b.IntN(9)
	rows, cols := b.Uint64()|-uint64(b.IntN(2)), b.Uint64()|-uint64(b.IntN(2))
	for i := range block {
		block[i] = cols & -(rows >> i & 1)
		for range thinning {
			block[i] &= b.Uint64()
		}
	}
	return block
}

// input returns a block that must survive the test.
func (b *bench) input() *Block {
	block := b.block()
	b.inputs = append(b.inputs, [2][]uint64{block[:], slices.Clone(block[:])})
	return block
}

func onEachLevel(t *testing.T, test func(*testing.T, *bench)) {
	for level, present := range present {
		if !present {
			continue
		}
		t.Run(fmt.Sprint("level=", level), func(t *testing.T) {
			for seed := range uint64(40) {
				b := &bench{Rand: rand.New(rand.NewPCG(seed, 0)), level: Level(level)}
				test(t, b)
				for _, words := range b.guards {
					if slices.ContainsFunc(words, func(w uint64) bool { return w != guard }) {
						t.Fatalf("seed %d: a guard word changed", seed)
					}
				}
				for _, input := range b.inputs {
					if !slices.Equal(input[0], input[1]) {
						t.Fatalf("seed %d: an input changed", seed)
					}
				}
			}
		})
	}
}

// tripleLoop is the product by definition, with the loop over columns as one OR.
func tripleLoop(dst, a, b *Block, inner uint64) {
	for i, row := range a {
		var sum uint64
		for k, word := range b {
			if row&inner>>k&1 != 0 {
				sum |= word
			}
		}
		dst[i] |= sum
	}
}

func TestLookup(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		left, right, base, dst := guarded[[8]Sliced](b), guarded[[8]Table](b), b.input(), b.block()
		want, pairs := *base, b.Uint64()&b.Uint64()&0xff
		for k := range 8 {
			x, y := b.input(), b.input()
			b.level.Slice(&left[k], x)
			b.level.Tabulate(&right[k], y)
			tripleLoop(&want, x, y, -(pairs >> k & 1))
		}
		if b.level.Lookup(dst, base, left, right, pairs); *dst != want {
			t.Fatalf("got %x, want %x", *dst, want)
		}
	})
}

func TestOuter(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		x, y, dst, inner := b.input(), b.input(), b.block(), b.input()[0]
		want := *dst
		tripleLoop(&want, x, y, inner)
		if b.level.Outer(dst, dst, x, y, ^uint64(0), inner); *dst != want {
			t.Fatalf("got %x, want %x", *dst, want)
		}
	})
}

func TestSelect(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		x, y := b.input(), b.input()
		var want Block
		tripleLoop(&want, x, y, ^uint64(0))
		for i, rows := range x {
			if got := b.level.Select(y, rows); got != want[i] {
				t.Fatalf("row %d: got %x, want %x", i, got, want[i])
			}
		}
	})
}

func TestOutline(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		block := b.input()
		var want [3]uint64
		for i, word := range block {
			if word != 0 {
				want = [3]uint64{want[0] | 1<<i, want[1] | word, want[2] | ^word}
			}
		}
		if rows, cols, gaps := b.level.Outline(block); [3]uint64{rows, cols, gaps} != want {
			t.Fatalf("got %x %x %x, want %x", rows, cols, gaps, want)
		}
	})
}

func TestMerge(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		dst, fresh, src := b.block(), b.block(), b.input()
		before, wantDst, wantFresh := *dst, *dst, *fresh
		for i := range src {
			wantFresh[i] |= src[i] &^ dst[i]
			wantDst[i] |= src[i]
		}
		if grew := b.level.Merge(dst, fresh, src); *dst != wantDst || *fresh != wantFresh || grew != (before != wantDst) {
			t.Fatalf("grew %v, dst %x, fresh %x", grew, *dst, *fresh)
		}
		if b.level.Merge(dst, fresh, src) {
			t.Fatal("a second merge grew the block")
		}
	})
}

func TestStrips(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		strips, sums := guarded[[8]Strip](b), guarded[Strip](b)
		var blocks [8][8]*Block
		for k := range blocks {
			for j := range blocks[k] {
				blocks[k][j] = b.input()
			}
			b.level.Widen(&strips[k], &blocks[k])
		}
		var want [8]Block
		var got [8]*Block
		for j := range got {
			got[j] = b.block()
			want[j] = *got[j]
		}
		var entries []uint32
		for range b.IntN(200) {
			i, k := b.IntN(64), b.IntN(512)
			entries = append(entries, Entry(i, k))
			for j := range want {
				want[j][i] |= blocks[k/64][j][k%64]
			}
		}
		*sums = Strip{}
		b.level.Gather(sums, strips, entries)
		b.level.Narrow(&got, sums)
		for j := range got {
			if *got[j] != want[j] {
				t.Fatalf("block %d: got %x, want %x", j, *got[j], want[j])
			}
		}
	})
}

func TestWideTables(t *testing.T) {
	onEachLevel(t, func(t *testing.T, b *bench) {
		left, table, half := b.input(), guarded[WideTable](b), b.IntN(2)
		right, sums, want := guarded[Strip](b), guarded[Strip](b), new(Strip)
		for j := range 8 {
			x, sum := b.block(), b.block()
			for i := range x {
				right[i][j], sums[i][j] = x[i], sum[i]
			}
			tripleLoop(sum, left, x, (1<<32-1)<<(32*half))
			for i := range x {
				want[i][j] = sum[i]
			}
		}
		b.level.TabulateWide(table, right, half)
		if b.level.LookupWide(sums, table, left, left, half); *sums != *want {
			t.Fatalf("got %x, want %x", *sums, *want)
		}
	})
}

// BenchmarkBlock times each operation in the first-level cache. Lookup does
// eight pairs of blocks, and its rate is the ceiling of the shuffle form.
// LookupWide does the work of four pairs.
func BenchmarkBlock(b *testing.B) {
	for number, present := range present {
		level, x, y, z := Level(number), new(Block), new(Block), new(Block)
		left, right, strip, blocks := new([8]Sliced), new([8]Table), new(Strip), &[8]*Block{x, y, z, x, y, z, x, y}
		wide := new(WideTable)
		for _, op := range []struct {
			name string
			run  func()
		}{
			{"slice", func() { level.Slice(&left[0], x) }},
			{"tabulate", func() { level.Tabulate(&right[0], x) }},
			{"lookup", func() { level.Lookup(z, y, left, right, 0xff) }},
			{"tabulate-wide", func() { level.TabulateWide(wide, strip, 0) }},
			{"lookup-wide", func() { level.LookupWide(strip, wide, x, x, 0) }},
			{"outer", func() { level.Outer(z, y, x, y, ^uint64(0), 0xff) }},
			{"outline", func() { level.Outline(x) }},
			{"merge", func() { level.Merge(z, y, x) }},
			{"narrow", func() { level.Narrow(blocks, strip) }},
		} {
			if present {
				b.Run(fmt.Sprintf("level=%d/op=%s", level, op.name), func(b *testing.B) {
					for b.Loop() {
						op.run()
					}
				})
			}
		}
	}
}
