package boolmat

import (
	"github.com/valiant/valiant/boolmat/internal/simd"
	"github.com/valiant/valiant/internal/isa"
)

// An ISA is an instruction set that the kernels are written for. Its methods are
//
//	String() string        // the name that ParseISA reads
//	Resolve() (ISA, error) // what Native stands for; an error for a set that cannot run here
type ISA = isa.Set

const (
	// Native is the best instruction set of this processor and build.
	Native = isa.Native
	// PureGo uses no assembly. It is the only one under the purego build tag.
	PureGo = isa.PureGo
	// AVX2 needs AVX2, FMA, BMI1, BMI2 and POPCNT.
	AVX2 = isa.AVX2
	// AVX512 also needs AVX-512 F, BW, DQ and VL, and uses VBMI if present.
	AVX512 = isa.AVX512
	// NEON is the vector instructions of every arm64 processor.
	NEON = isa.NEON
)

// ISAs returns the instruction sets that can run here, from [PureGo] up.
func ISAs() []ISA { return isa.Available() }

// ParseISA returns the instruction set with this name, such as "avx2".
func ParseISA(name string) (ISA, error) { return isa.Parse(name) }

func nativeLevel() simd.Level { return simd.For(isa.Best()) }
