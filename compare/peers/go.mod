module github.com/valiant/valiant/compare/peers

go 1.26.0

// The main module comes from go.work.
require golang.org/x/perf v0.0.0-20260908200009-22c9c6c9d4da
