//go:build !amd64 || purego

package simd

// This build has no assembly.
const (
	HasAVX2   = false
	HasAVX512 = false
)
