package boolmat

import (
	"fmt"

	"github.com/valiant/valiant/boolmat/internal/simd"
)

// An ISA is an instruction set that the kernels are written for.
type ISA uint8

const (
	// Native is the best instruction set of this processor and build.
	Native ISA = iota
	// PureGo uses no assembly. It is the only one under the purego build tag.
	PureGo
	// AVX2 needs AVX2, BMI1, BMI2 and POPCNT.
	AVX2
	// AVX512 also needs AVX-512 F, BW, DQ and VL, and uses VBMI if present.
	AVX512
)

var isaNames = [...]string{"native", "go", "avx2", "avx512"}

// ISAs returns the instruction sets that can run here, from [PureGo] up.
func ISAs() []ISA { return []ISA{PureGo, AVX2, AVX512}[:bestISA()] }

func bestISA() ISA {
	switch {
	case simd.HasAVX512:
		return AVX512
	case simd.HasAVX2:
		return AVX2
	}
	return PureGo
}

// Resolve replaces [Native] by the set it stands for. It fails for a set that
// cannot run here.
func (s ISA) Resolve() (ISA, error) {
	best := bestISA()
	if s == Native {
		return best, nil
	}
	if s > best {
		return best, fmt.Errorf("instruction set %v is not available: the best in this processor and build is %v", s, best)
	}
	return s, nil
}

// String returns the name that [ParseISA] reads.
func (s ISA) String() string { return nameOf(isaNames[:], int(s)) }

// ParseISA returns the instruction set with this name, such as "avx2".
func ParseISA(name string) (ISA, error) {
	number, err := numberOf(isaNames[:], name, "instruction set")
	return ISA(number), err
}

// useVBMI is a variable so that tests can reach the kernels without it.
var useVBMI = simd.HasVBMI

// level converts a resolved instruction set.
func (s ISA) level() simd.Level {
	if s == AVX512 && useVBMI {
		return simd.VBMI
	}
	return simd.Level(s - PureGo)
}
