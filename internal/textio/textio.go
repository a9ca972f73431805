// Package textio decodes text as people save it: UTF-8 with or without a
// byte-order mark, UTF-16, UTF-32 or Windows-1252, with any line ending and
// with composed or decomposed accents. What comes out is always valid UTF-8 in
// normal form C, with LF line ends and no mark.
package textio

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// Fallback names the encoding of a text that has no mark and is not valid UTF-8.
const Fallback = "Windows-1252"

const (
	byteOrderMark  = "\uFEFF"
	sniffLength    = 4        // bytes that tell the encoding
	chunkSize      = 32 << 10 // bytes read at once
	longestCluster = 256      // bytes held back for a letter and its accents
)

// sniff names the encoding of a text from its first bytes. The decoder is nil
// for the encodings that extend ASCII.
func sniff(head []byte) (name string, decoder *encoding.Decoder, err error) {
	has := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	zero := func(i int) bool { return len(head) >= 2 && head[i] == 0 }
	switch {
	case has("\x1f\x8b"), has("PK\x03\x04"), has("\x28\xb5\x2f\xfd"), has("\xfd7zX"), has("BZh9"):
		return "", nil, errors.New("this is a compressed file or an office document: unpack it, or save it as plain text")
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder(), nil
	case has("\xff\xfe"), zero(1) && !zero(0):
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder(), nil
	case has("\xfe\xff"), zero(0) && !zero(1):
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder(), nil
	}
	return "UTF-8", nil, nil
}

// Decode returns a whole file as text, and the name of its encoding. Bytes that
// are not valid UTF-8 are read as Windows-1252, which extends Latin-1.
func Decode(data []byte) (text, encodingName string, err error) {
	encodingName, decoder, err := sniff(data)
	if err != nil {
		return "", "", err
	}
	if decoder != nil {
		if data, err = decoder.Bytes(data); err != nil {
			return "", "", err
		}
	} else if !utf8.Valid(data) {
		encodingName = Fallback
	}
	return string(clean(data)), encodingName, nil
}

// Clean applies to a string what [Decode] applies to UTF-8.
func Clean(text string) string {
	if asciiPrefix([]byte(text)) == len(text) && !strings.Contains(text, "\r") {
		return text
	}
	return string(clean([]byte(text)))
}

// clean repairs and normalises UTF-8. It may return its argument. Byte-order
// marks go wherever they stand, because joined files have them in the middle.
func clean(text []byte) []byte {
	return replace(replace(compose(text), "\r\n", "\n"), "\r", "\n")
}

// compose is clean without the change of line ends.
func compose(text []byte) []byte {
	if asciiPrefix(text) == len(text) {
		return text
	}
	if !utf8.Valid(text) {
		text = repair(text)
	}
	return norm.NFC.Bytes(replace(text, byteOrderMark, ""))
}

func replace(text []byte, old, replacement string) []byte {
	if !bytes.Contains(text, []byte(old)) {
		return text
	}
	return bytes.ReplaceAll(text, []byte(old), []byte(replacement))
}

// repair reads each byte that is not part of a UTF-8 sequence as Windows-1252.
func repair(text []byte) []byte {
	repaired := make([]byte, 0, len(text)+len(text)/16)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		plain := size + asciiPrefix(text[size:])
		repaired = append(utf8.AppendRune(repaired, r), text[size:plain]...)
		text = text[plain:]
	}
	return repaired
}

// asciiPrefix returns the number of ASCII bytes at the start of text.
func asciiPrefix(text []byte) int {
	for i, b := range text {
		if b >= utf8.RuneSelf {
			return i
		}
	}
	return len(text)
}

// NewReader returns a reader that decodes r as [Decode] does, in constant
// memory. It hands over a complete line without waiting for the next.
func NewReader(r io.Reader) io.Reader { return &reader{source: r} }

// NewReaderWithReturns is [NewReader] that leaves line ends as they are.
func NewReaderWithReturns(r io.Reader) io.Reader { return &reader{source: r, returns: true} }

type reader struct {
	source  io.Reader
	raw     []byte // read but not decoded; nil before the first read
	ready   []byte // decoded but not handed over
	decoded []byte // storage for ready
	returns bool   // keep carriage returns
	afterCR bool
	err     error
}

func (r *reader) Read(p []byte) (int, error) {
	if r.raw == nil {
		r.raw = make([]byte, 0, chunkSize)
		r.err = r.chooseDecoder()
	}
	for len(r.ready) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.decodeChunk()
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}

func (r *reader) chooseDecoder() error {
	head := make([]byte, 0, sniffLength)
	var err error
	for err == nil && len(head) < sniffLength && (len(head) < 2 || head[len(head)-1] != '\n') {
		var n int
		n, err = r.source.Read(head[len(head):sniffLength])
		head = head[:len(head)+n]
	}
	switch {
	case err == nil:
		r.source = io.MultiReader(bytes.NewReader(head), r.source)
	case errors.Is(err, io.EOF):
		r.source = bytes.NewReader(head)
	default:
		return err
	}
	_, decoder, err := sniff(head)
	if decoder != nil {
		r.source = transform.NewReader(r.source, decoder)
	}
	return err
}

func (r *reader) decodeChunk() {
	var n int
	n, r.err = r.source.Read(r.raw[len(r.raw):cap(r.raw)])
	r.raw = r.raw[:len(r.raw)+n]
	end := len(r.raw)
	if r.err == nil {
		end = settled(r.raw)
	}
	if end == 0 {
		return
	}
	text := r.raw[:end]
	if r.afterCR {
		text = bytes.TrimPrefix(text, []byte("\n"))
	}
	if r.returns {
		text = compose(text)
	} else {
		text, r.afterCR = clean(text), r.raw[end-1] == '\r'
	}
	r.decoded = append(r.decoded[:0], text...)
	r.ready = r.decoded
	r.raw = r.raw[:copy(r.raw, r.raw[end:])]
}

// settled returns the length of the part of text that no later byte can change:
// the last character may be cut short, or be followed by its accent.
func settled(text []byte) int {
	if n := len(text); n == 0 || text[n-1] == '\n' || text[n-1] == '\r' {
		return n
	}
	for i := len(text) - 1; i >= 0; i-- {
		if len(text)-i > longestCluster && (utf8.RuneStart(text[i]) || len(text)-i > longestCluster+utf8.UTFMax) {
			return i
		}
		rest := text[i:]
		if utf8.RuneStart(text[i]) && utf8.FullRune(rest) && norm.NFC.Properties(rest).BoundaryBefore() &&
			!bytes.HasPrefix(rest, []byte(byteOrderMark)) {
			return i
		}
	}
	return 0
}
