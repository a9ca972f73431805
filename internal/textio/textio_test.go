package textio

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"
)

var decodings = []struct{ data, text, encoding string }{
	{"", "", "UTF-8"},
	{"a", "a", "UTF-8"},
	{"a\r\nb\rc\n\r", "a\nb\nc\n\n", "UTF-8"},
	{"\xef\xbb\xbfé\n\xef\xbb\xbfe\u0301", "é\né", "UTF-8"},
	{"\x91\xe9\x92 \x80", "‘é’ €", "Windows-1252"},
	{"é \xe9", "é é", "Windows-1252"},
	{"\xff\xfee\x00\x01\x03\r\x00\n\x00\x35\xd8\x00\xdf", "é\n𝜀", "UTF-16"},
	{"\xfe\xff\x00S\x21\x92", "S→", "UTF-16"},
	{"S\x00\x92\x21", "S→", "UTF-16"},
	{"\x00\n\x00S", "\nS", "UTF-16"},
	{"\xff\xfe\x00\x00S\x00\x00\x00", "S", "UTF-32"},
	{"\x00\x00\xfe\xff\x00\x00\x00S", "S", "UTF-32"},
}

func TestDecode(t *testing.T) {
	for _, c := range decodings {
		text, encoding, err := Decode([]byte(c.data))
		if err != nil || text != c.text || encoding != c.encoding {
			t.Errorf("%q: got %q in %s (%v), want %q in %s", c.data, text, encoding, err, c.text, c.encoding)
		}
	}
}

func TestCompressedFilesAreRefused(t *testing.T) {
	if _, err := io.ReadAll(NewReader(strings.NewReader("\x1f\x8b\x08\x00"))); err == nil || !strings.Contains(err.Error(), "compressed") {
		t.Errorf("got %v", err)
	}
}

func TestReaderAcrossChunks(t *testing.T) {
	const unit = "e\u0301\r\n→x"
	got, err := io.ReadAll(NewReader(strings.NewReader(strings.Repeat(unit, chunkSize))))
	if err != nil || string(got) != strings.Repeat("é\n→x", chunkSize) {
		t.Errorf("the text differs (%v)", err)
	}
}

func TestReaderDoesNotWaitAfterALine(t *testing.T) {
	source := io.MultiReader(strings.NewReader("a\n"), iotest.ErrReader(io.ErrNoProgress))
	got, err := io.ReadAll(NewReader(source))
	if string(got) != "a\n" || err == nil {
		t.Errorf("got %q, %v: want the line, then the error", got, err)
	}
}

// FuzzReader holds the stream, a byte at a time, against Decode.
func FuzzReader(f *testing.F) {
	for _, c := range decodings {
		f.Add([]byte(c.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want, _, wantErr := Decode(data)
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(bytes.NewReader(data))))
		if (err == nil) != (wantErr == nil) || !utf8.Valid(got) || bytes.Contains(got, []byte("\r")) {
			t.Fatalf("got %q, %v; Decode gives %q, %v", got, err, want, wantErr)
		}
		// Only a run of accents longer than the reader holds back may be cut.
		if string(got) != want && len(data) < longestCluster/4 {
			t.Fatalf("got %q, Decode gives %q", got, want)
		}
	})
}
