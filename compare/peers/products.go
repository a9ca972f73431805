package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/peers/internal/ceiling"
	"github.com/valiant/valiant/compare/peers/internal/graphblas"
	"github.com/valiant/valiant/compare/peers/internal/m4ri"
	"github.com/valiant/valiant/compare/peers/internal/race"
)

// productEvents multiply square matrices, each library in its own layout.
func (l *lab) productEvents() (events []event) {
	for _, n := range []int{l.n / 2, 2 * l.n} {
		events = append(events, event{fmt.Sprintf("Mul/fill=classes/n=%d", n),
			func(context.Context) (race.Race, error) { return l.againstM4RI(n), nil }})
	}
	for _, density := range []float64{0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.5} {
		events = append(events, event{fmt.Sprintf("Mul/fill=%v/n=%d", density, l.n/2),
			func(context.Context) (race.Race, error) { return l.againstGraphBLAS(l.n/2, density), nil }})
	}
	return events
}

// A product is a multiplication and its right answer, in our layout.
type product struct{ a, b, want *boolmat.Matrix }

func (p product) by(name string, opts boolmat.Options) *race.Rival {
	got := boolmat.New(p.want.Dims())
	opts.Threads = 1
	return call(name, func(ctx context.Context) error {
		return got.Mul(ctx, p.a, p.b, opts)
	}, func() error { return same("being equal to the plain product", got.Equal(p.want), true) })
}

// overM4RI is the lead that each instruction set must have. Only that of AVX-512
// applies to the larger size.
var overM4RI = map[boolmat.ISA]float64{boolmat.AVX512: 3.5, boolmat.AVX2: 1.5, boolmat.PureGo: 0.5}

func (l *lab) againstM4RI(n int) (r race.Race) {
	a, b, want := classes(n)
	p := product{a.boolmat(), b.boolmat(), want.boolmat()}
	theirs := l.m4riTeam(a, b)
	for _, isa := range isas() {
		by := func(name string, form boolmat.TableForm, target float64) *race.Rival {
			ours := p.by(name+"-"+isa.String(), boolmat.Options{ISA: isa, Tables: form})
			r.Rivals = append(r.Rivals, ours)
			r.Targets = append(r.Targets, race.Speed(race.Team{ours}, theirs, target))
			return ours
		}
		auto, wide := overM4RI[isa], 0.0
		if isa == boolmat.AVX2 {
			wide = auto // older processors depend on it, whatever this one prefers
		}
		if n > l.n && isa != boolmat.AVX512 {
			auto, wide = 0, 0
		}
		if by("auto", boolmat.BestTables, auto); n > l.n && isa == boolmat.PureGo {
			continue // its forms take seconds there
		}
		by("wide", boolmat.WideTables, wide)
		shuffle := by("shuffle", boolmat.ShuffleTables, 0)
		if bytes := map[boolmat.ISA]int{boolmat.AVX2: 32, boolmat.AVX512: 64}[isa]; bytes > 0 {
			bare := call("inner-loop-"+isa.String(),
				func(context.Context) error { ceiling.Run(bytes, int64(n)*int64(n)*int64(n)); return nil },
				func() error { return nil })
			r.Rivals = append(r.Rivals, bare)
			r.Targets = append(r.Targets, race.Speed(race.Team{shuffle}, race.Team{bare}, 0))
		}
	}
	r.Rivals = append(r.Rivals, theirs...)
	return r
}

// checkedRows is how many rows of a product over GF(2) are worked out again.
const checkedRows = 32

func (l *lab) m4riTeam(a, b square) race.Team {
	n := len(a)
	left, right, got := m4ri.New(n), m4ri.New(n), m4ri.New(n)
	l.afterRace = append(l.afterRace, left.Free, right.Free, got.Free)
	for i := range n {
		copy(left.Row(i), a[i])
		copy(right.Row(i), b[i])
	}
	want := map[int][]uint64{}
	for i := 0; i < n; i += n/checkedRows + 1 {
		want[i] = a.rowTimesMod2(i, b)
	}
	by := func(name string, multiply func()) *race.Rival {
		return call(name, func(context.Context) error { multiply(); return nil }, func() error {
			for i, row := range want {
				if !slices.Equal(got.Row(i), row) {
					return errors.New("a row differs from the plain product")
				}
				clear(got.Row(i)) // so that the next run must write it
			}
			return nil
		})
	}
	rivals := []*race.Rival{by("m4ri-russians", func() { got.FourRussians(left, right) })}
	for _, cutoff := range []int{1024, 2048, 4096} {
		if cutoff < n {
			rivals = append(rivals, by(fmt.Sprint("m4ri-strassen", cutoff), func() { got.Strassen(left, right, cutoff) }))
		}
	}
	return race.NewTeam(rivals...)
}

func (l *lab) againstGraphBLAS(n int, density float64) race.Race {
	a, b := uniform(n, density)
	want := a.times(b)
	p := product{a.boolmat(), b.boolmat(), want.boolmat()}
	by := func(kernel boolmat.Kernel) *race.Rival { return p.by(kernel.String(), boolmat.Options{Kernel: kernel}) }
	auto := race.Team{by(boolmat.Auto)}
	fixed := race.NewTeam(by(boolmat.FourRussians), by(boolmat.Sparse), by(boolmat.Blocked))
	theirs, ahead := l.graphBLASTeam(a, b, want, density), 0.5
	if density >= 0.01 {
		ahead = 1
	}
	return race.Race{
		Rivals:  slices.Concat(auto, fixed, theirs),
		Targets: []race.Target{race.Speed(auto, fixed, withinAFifth), race.Speed(auto, theirs, ahead)},
	}
}

// graphBLASMethods are the layouts and methods that win at some density. Each is
// left out where it is far behind, since a product cannot be stopped.
var graphBLASMethods = []struct {
	name                          string
	leftBitmap, rightBitmap, dots bool
	least, most                   float64
}{
	{name: "graphblas-dots", leftBitmap: true, dots: true, least: 0.01, most: 1},
	{name: "graphblas-default", most: 0.1},
	{name: "graphblas-bitmap", rightBitmap: true, least: 0.01, most: 0.1},
}

func (l *lab) graphBLASTeam(a, b, want square, density float64) race.Team {
	n, count := len(a), want.boolmat().Count()
	var rivals []*race.Rival
	for _, method := range graphBLASMethods {
		if density < method.least || density > method.most {
			continue
		}
		left, right, got := graphblas.New(n, a.entries()), graphblas.New(n, b.entries()), graphblas.New(n, graphblas.Entries{})
		l.afterRace = append(l.afterRace, left.Free, right.Free, got.Free)
		left.Store(false, method.leftBitmap)
		right.Store(method.dots, method.rightBitmap)
		compared := false
		rivals = append(rivals, call(method.name, func(context.Context) error { got.Mul(left, right, method.dots); return nil }, func() error {
			if !compared && !want.holds(got.Entries()) {
				return errors.New("an entry is not in the plain product")
			}
			compared = true
			return same("the number of entries", got.Count(), count)
		}))
	}
	return race.NewTeam(rivals...)
}
