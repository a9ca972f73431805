package compare

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

func storeAndRead(t *testing.T, c *Counterexample) *Counterexample {
	t.Helper()
	data, err := json.Marshal(c)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := ReadCounterexample(bytes.NewReader(data))
	if err != nil {
		t.Fatalf("%v\n%s", err, data)
	}
	return stored
}

const storedCounterexample = `{"version":1,"engine":"rows","kernel":"sparse","isa":"go","leaf":3,"threads":2,"counted":true,` +
	`"grammar":["S -> S S","S -> 'a'"],"input":["a","a","?"],"fault":"difference","cell":{"from":0,"to":2,"expected":["S"],"got":[]}}`

func TestStoredCounterexample(t *testing.T) {
	c, err := ReadCounterexample(strings.NewReader("\ufeff" + storedCounterexample + "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	const want = `rows (kernel sparse, isa go, leaf 3, threads 2, counting operations) disagrees with the referee.
grammar:
  S -> S S
  S -> 'a'
input of length 3:
  a a ?
first differing cell, 0-2:
  expected {S}
  got      {}
`
	if c.String() != want {
		t.Errorf("got\n%s", c)
	}
	if data, err := c.MarshalJSON(); err != nil || string(data) != storedCounterexample {
		t.Errorf("stored again as %s, error %v", data, err)
	}
	if _, err := c.Replay(t.Context(), CheckOptions{Engines: Engines()[:1]}); err == nil {
		t.Error("a replay without its engine gave no error")
	}
}

func TestBadCounterexamples(t *testing.T) {
	for _, test := range [][3]string{
		{`"version":1`, `"version":3`, "has version 3"},
		{`"leaf":3`, `"measure":"best"`, `must have weights`},
		{`"leaf":3`, `"weighted":true`, `"measure" is ""`},
		{`"version":1,`, ``, `needs the fields`},
		{`"sparse"`, `"quick"`, `unknown kernel "quick"`},
		{`"leaf":3`, `"leaf":-3`, "must not be negative"},
		{`"leaf":3`, `"leaf":"3"`, `"leaf" holds an unexpected string`},
		{`"leaf":3`, "\n\n3", "line 3"},
		{`"S -> 'a'"`, `"S -> 'a' [x"`, `in "grammar": line 2`},
		{storedCounterexample, ``, "not a counterexample"},
	} {
		_, err := ReadCounterexample(strings.NewReader(strings.Replace(storedCounterexample, test[0], test[1], 1)))
		if err == nil || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("with %s: error %v, want %q", test[1], err, test[2])
		}
	}
}

func FuzzReadCounterexample(f *testing.F) {
	f.Add(storedCounterexample)
	f.Add(`{"version":1,"engine":"x","grammar":["%start A","B -> 'x y' A |"],"input":["x y"],"fault":"panic","message":"m"}`)
	f.Fuzz(func(t *testing.T, text string) {
		c, err := ReadCounterexample(strings.NewReader(text))
		if err != nil {
			return
		}
		if again := storeAndRead(t, c); again.Grammar().String() != c.Grammar().String() || len(again.Tokens()) != len(c.Tokens()) || again.tuning != c.tuning {
			t.Errorf("%v\ncame back as\n%v", c, again)
		}
	})
}
