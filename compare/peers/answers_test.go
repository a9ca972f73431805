package main

import (
	"math"
	"testing"
)

func TestChecksTellRightFromWrong(t *testing.T) {
	for name, c := range map[string]struct {
		check check
		right string
		wrong []string
	}{
		"verdicts": {verdicts(true, false), `{"accepted":true} {"accepted":false}`,
			[]string{`{"accepted":true}`, `{"accepted":true} {"accepted":true}`, `{"accepted":true} {} {}`}},
		"items": {items(7), `{"items":7}`, []string{`{"items":8}`}},
		"count": {count(7), "7 0.25\n", []string{"70\n", "seven"}},
		"best parses": {bestParses([]float64{-2, math.Inf(-1)}), `{"parses":[{"logprob":-2.000001}]} {}`,
			[]string{`{"parses":[{"logprob":-2.001}]} {}`, `{} {}`, `{"parses":[{"logprob":-2}]} {"parses":[{}]}`}},
		"one tree": {oneTree(2), `{"parses":[{"tree":"(S (A a) (E ) -LRB-)"}]}`,
			[]string{`{"parses":[{"tree":"(S a)"}]}`, `{"parses":[]}`}},
	} {
		if err := c.check([]byte(c.right)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for _, output := range append(c.wrong, "") {
			if c.check([]byte(output)) == nil {
				t.Errorf("%s took %q", name, output)
			}
		}
	}
}
