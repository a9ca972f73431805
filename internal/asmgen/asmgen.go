// Package asmgen holds what the generators of the amd64 assembly share. Each
// subfolder is a command that writes the assembly of one package:
//
//	go -C internal/asmgen run ./boolmat
//
// A routine is described once and emitted for each [Set]. Its meaning is that of
// its Go twin. This is a module of its own, so that users do not depend on avo.
package asmgen

import (
	"flag"
	"log"
	"path"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Write runs emit, and writes the routines to stem_amd64.s and their declarations
// to stem_amd64.go. The stem is a path from the root of the checkout.
func Write(stem string, emit func()) {
	stem = path.Join("../..", stem)
	for name, value := range map[string]string{
		"out": stem + "_amd64.s", "stubs": stem + "_amd64.go", "pkg": path.Base(path.Dir(stem)),
	} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	ConstraintExpr("!purego")
	emit()
	Generate()
}

// Word loads a parameter that is an integer or a pointer.
func Word(name string) reg.Register { return Load(Param(name), GP64()) }

// Base loads the address of a slice parameter.
func Base(slice string) reg.Register { return Load(Param(slice).Base(), GP64()) }

// Length loads the length of a slice parameter.
func Length(slice string) reg.Register { return Load(Param(slice).Len(), GP64()) }

// Cleared returns a register that holds zero.
func Cleared() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// End returns from a routine that used vectors.
func End() {
	VZEROUPPER()
	RET()
}

// EachBit runs body with the position of each set bit of mask, and clears mask.
func EachBit(label string, mask reg.Register, body func(position reg.Register)) {
	TESTQ(mask, mask)
	JZ(LabelRef(label + "_done"))
	Label(label)
	position := GP64()
	TZCNTQ(mask, position)
	body(position)
	BLSRQ(mask, mask)
	JNZ(LabelRef(label))
	Label(label + "_done")
}

// Bytes emits a constant whose byte i is value(i).
func Bytes(name string, size int, value func(i int) int) Mem {
	data := GLOBL(name, RODATA|NOPTR)
	for offset := 0; offset < size; offset += 8 {
		var word uint64
		for b := range 8 {
			word |= uint64(byte(value(offset+b))) << (8 * b)
		}
		DATA(offset, U64(word))
	}
	return data
}
