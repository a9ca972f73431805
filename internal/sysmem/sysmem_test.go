package sysmem

import "testing"

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{
		"64MiB": 64 << 20, "64 mib": 64 << 20, "1.5G": 3 << 29, "2Gi": 2 << 30, "500MB": 500e6, "1000": 1000, "12B": 12, "1e3": 1000,
		"": 0, "MiB": 0, "0": 0, "-1G": 0, "1XB": 0, "1MiBs": 0, "NaN": 0, "inf": 0, "1e30T": 0, "nan M": 0,
	} {
		if got, err := Parse(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("Parse(%q) = %d, %v, want %d", text, got, err, want)
		}
	}
}

func TestFormat(t *testing.T) {
	for bytes, want := range map[int64]string{0: "0 B", 1023: "1023 B", 64 << 20: "64 MiB", 3 << 29: "1.5 GiB"} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%d) = %q, want %q", bytes, got, want)
		}
	}
}

func TestPercentFor(t *testing.T) {
	for live, want := range map[int64]int{0: 800, 1 << 20: 800, 16 << 20: 200, 64 << 20: 50, 8 << 30: 50} {
		if got := percentFor(live); got != want {
			t.Errorf("percentFor(%d) = %d, want %d", live, got, want)
		}
	}
}

func TestBudgetLeavesRoomForTheProcess(t *testing.T) {
	for limit, want := range map[int64]int64{0: 0, 1000: 1000, 30 << 20: 20 << 20, 64 << 20: 44 << 20} {
		if got := Budget(limit); got != want {
			t.Errorf("a limit of %d leaves %d, want %d", limit, got, want)
		}
	}
}
