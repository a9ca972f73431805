package boolmat

import (
	"github.com/valiant/valiant/boolmat/internal/simd"
	"github.com/valiant/valiant/internal/isa"
)

// An ISA is an instruction set that the kernels are written for.
type ISA uint8

const (
	// Native is the best instruction set of this processor and build.
	Native = ISA(isa.Native)
	// PureGo uses no assembly. It is the only one under the purego build tag.
	PureGo = ISA(isa.PureGo)
	// AVX2 needs AVX2, FMA, BMI1, BMI2 and POPCNT.
	AVX2 = ISA(isa.AVX2)
	// AVX512 also needs AVX-512 F, BW, DQ and VL, and uses VBMI if present.
	AVX512 = ISA(isa.AVX512)
	// NEON is the vector instructions of every arm64 processor.
	NEON = ISA(isa.NEON)
)

// ISAs returns the instruction sets that can run here, from [PureGo] up.
func ISAs() []ISA {
	var all []ISA
	for _, set := range isa.Available() {
		all = append(all, ISA(set))
	}
	return all
}

// ParseISA returns the instruction set with this name, such as "avx2".
func ParseISA(name string) (ISA, error) {
	set, err := isa.Parse(name)
	return ISA(set), err
}

// String returns the name that [ParseISA] reads.
func (s ISA) String() string { return isa.Set(s).String() }

// Resolve replaces [Native] by the set it stands for. It fails for a set that
// cannot run here.
func (s ISA) Resolve() (ISA, error) {
	set, err := isa.Set(s).Resolve()
	return ISA(set), err
}

func nativeLevel() simd.Level { return simd.For(isa.Best()) }
