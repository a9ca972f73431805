package notation

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestSizeLimit(t *testing.T) {
	if _, err := readText(source{text: "S ->" + strings.Repeat(" 'a'", 99), maxSize: 100}, Options{}); err != nil {
		t.Errorf("a grammar at the limit: %v", err)
	}
	for _, text := range []string{
		"S ->" + strings.Repeat(" 'a'", 100),
		"S -> " + strings.Repeat("aS", 100),
		"S -> " + strings.Repeat("|", 300),
		"S -> 'a'" + strings.Repeat("?", 100),
		"S -> a" + strings.Repeat(", S -> a", 200),
		strings.Repeat("S -> a | ... | z\n", 10),
		"s ::= [a-z]{200}",
		"s = " + strings.Repeat("%x41 ", 200),
		"%%\ns :" + strings.Repeat(" s", 200),
		"<structure><production><left>S</left><right>" + strings.Repeat("a", 200) + "</right></production></structure>",
		strings.Repeat("1 S a\n", 200),
		"S -> a\n\n" + strings.Repeat("a\n", 200),
	} {
		if _, err := readText(source{text: text, maxSize: 100}, Options{}); err == nil || !strings.Contains(err.Error(), "limit of 100 symbols") {
			t.Errorf("%.20q: got %v", text, err)
		}
	}
}

func TestByteLimit(t *testing.T) {
	if _, err := Read(bytes.NewReader(make([]byte, MaxBytes+1)), Options{}); err == nil || !strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestLittleMemoryLowersTheLimits(t *testing.T) {
	data, limits, err := readWithinLimits(bytes.NewReader(make([]byte, 4<<20)), func() int64 { return 8 << 20 })
	if want := (readLimits{1 << 20, 32 << 10}); err != nil || limits != want || len(data) != want.bytes+1 {
		t.Errorf("read %d bytes within %v (%v), want limits %v", len(data), limits, err, want)
	}
}

// BenchmarkRepetitive reads texts that would be slow if a step looked far ahead
// again and again. The time for each byte should not grow with n.
func BenchmarkRepetitive(b *testing.B) {
	units := []string{
		"aS", "a ", "(", "(*", "(* ", "[1", "; 1", "<", "<a>", "a<", "'", "‘", "#", " #", " // ", ",", ",S->", "|", "\\\n", "\n|", "\n ;x", "\n(**)",
		"(S)", "S+", "...|", "E'", "'a'?", "\nA\n", "-", " [1]", "a;", "\n\tS", "[a]", "[a-z]", "[ ", "{", "\n%%", "&\\to", "\\begin{align}", "a,", "\n1 a", "\n\n", "\"",
	}
	for number, unit := range units {
		for _, n := range []int{2000, 20_000} {
			b.Run(fmt.Sprintf("unit=%d/n=%d", number, n), func(b *testing.B) {
				body := strings.Repeat(unit, n) + "*)"
				b.SetBytes(int64(len(body)))
				for b.Loop() {
					for _, head := range []string{"S -> ", "S -> 'a' ", "<a> ::= \"a\"* ", "E' -> a [0.5]\nS -> a ", "", "a ::= #x20 ", "a = %x20 ", "%%\na : ", "1 S "} {
						_, _ = Read(strings.NewReader(head+body), Options{}) // an error is as good as a grammar here
					}
				}
			})
		}
	}
}
