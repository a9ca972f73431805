package compare

import "testing"

func TestParseShard(t *testing.T) {
	for text, want := range map[string]Shard{"0/1": {0, 1}, "7/8": {7, 8}, " 2 / 3": {2, 3}} {
		if got, err := ParseShard(text); got != want || err != nil {
			t.Errorf("ParseShard(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "3", "8/8", "-1/8", "0/0", "1/2/3", "a/b", "/4"} {
		if got, err := ParseShard(text); err == nil {
			t.Errorf("ParseShard(%q) = %v", text, got)
		}
	}
}
