//go:build !(amd64 || arm64) || purego

package weightmat

import "github.com/valiant/valiant/internal/isa"

func (*Kernels) useAssembly(isa.Set) {}
