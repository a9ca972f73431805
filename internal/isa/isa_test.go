package isa

import (
	"slices"
	"testing"
)

func TestNamesAndNumbers(t *testing.T) {
	for number, name := range []string{"native", "go", "avx2", "avx512", "neon"} {
		if set, err := Parse(name); err != nil || int(set) != number || set.String() != name {
			t.Errorf("%s: got %d, %v", name, set, err)
		}
	}
	if _, err := Parse("sse"); err == nil {
		t.Error("an unknown name was accepted")
	}
}

func TestOnlyAvailableSetsResolve(t *testing.T) {
	if set, err := Native.Resolve(); set != Best() || err != nil {
		t.Errorf("native: got %v, %v", set, err)
	}
	for set := PureGo; set <= NEON+1; set++ {
		if got, err := set.Resolve(); (err == nil) != slices.Contains(Available(), set) || err == nil && got != set {
			t.Errorf("%v: got %v, %v", set, got, err)
		}
	}
	if !assembly && Best() != PureGo {
		t.Errorf("a build without assembly offers %v", Best())
	}
}
