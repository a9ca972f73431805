// Package isa says which instruction sets this processor and build can run.
// Every package with assembly dispatches on a resolved [Set].
package isa

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

// A Set is an instruction set that kernels are written for.
type Set uint8

// The sets. Package boolmat exports and describes them, so their numbers stay.
const (
	Native Set = iota
	PureGo
	AVX2
	AVX512
	NEON
)

var names = []string{"native", "go", "avx2", "avx512", "neon"}

var available = func() []Set {
	switch x := &cpu.X86; {
	case assembly && runtime.GOARCH == "arm64":
		return []Set{PureGo, NEON}
	case !assembly || runtime.GOARCH != "amd64" || !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT:
		return []Set{PureGo}
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL:
		return []Set{PureGo, AVX2, AVX512}
	}
	return []Set{PureGo, AVX2}
}()

// HasVBMI says that [AVX512] can shuffle bytes across a whole register. Tests
// clear it to reach the kernels that do without.
var HasVBMI = Best() == AVX512 && cpu.X86.HasAVX512VBMI

// Available returns the sets that can run here, from [PureGo] up.
func Available() []Set { return slices.Clone(available) }

// Best returns the last of [Available].
func Best() Set { return available[len(available)-1] }

// Resolve replaces [Native] by the set it stands for. It fails for a set that
// cannot run here.
func (s Set) Resolve() (Set, error) {
	switch {
	case s == Native:
		return Best(), nil
	case slices.Contains(available, s):
		return s, nil
	}
	return Best(), fmt.Errorf("instruction set %v is not available: the best in this processor and build is %v", s, Best())
}

// String returns the name that [Parse] reads.
func (s Set) String() string {
	if int(s) >= len(names) {
		return fmt.Sprintf("unknown(%d)", s)
	}
	return names[s]
}

// Parse returns the set with this name, such as "avx2".
func Parse(name string) (Set, error) {
	if number := slices.Index(names, name); number >= 0 {
		return Set(number), nil
	}
	return 0, fmt.Errorf("unknown instruction set %q: choose one of %s", name, strings.Join(names, ", "))
}
