// Package hugeheap asks Linux to back the first part of the Go heap with huge
// pages. It is imported for that effect.
//
// A short run spends much of its time on page faults, above all in a virtual
// machine, and most distributions give huge pages only to programs that ask. The
// Go runtime never asks. Elsewhere, or where the kernel declines, nothing changes.
package hugeheap
