package textio

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestGunzip(t *testing.T) {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	if _, err := io.WriteString(w, "text\n"); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	packed := buffer.String()
	for _, c := range []struct{ data, want, fault string }{
		{"", "", ""},
		{"\x1f", "\x1f", ""},
		{"\x1fa", "\x1fa", ""},
		{"plain", "plain", ""},
		{packed, "text\n", ""},
		{packed + packed, "text\ntext\n", ""}, // as bgzip and cat write it
		{packed[:4], "", "cut short"},
		{packed[:len(packed)-3], "text\n", "cut short"},
		{packed[:len(packed)-8] + "12345678", "text\n", "damaged"},
	} {
		var got []byte
		r, err := Gunzip(iotest.OneByteReader(strings.NewReader(c.data)))
		if err == nil {
			got, err = io.ReadAll(r)
		}
		if string(got) != c.want || (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%q: got %q, %v; want %q, %q", c.data, got, err, c.want, c.fault)
		}
	}
}
