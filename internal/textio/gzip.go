package textio

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Gunzip returns what r holds, unpacked if that is gzip data and otherwise as it
// is. It waits for a second byte only after the first of gzip's two.
func Gunzip(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	for i, magic := range [...]byte{0x1f, 0x8b} {
		head, err := buffered.Peek(i + 1)
		switch {
		case errors.Is(err, io.EOF): // a terminal would wait if it were asked again
			return io.LimitReader(buffered, int64(i)), nil
		case err != nil:
			return nil, err
		case head[i] != magic:
			return buffered, nil
		}
	}
	unpacked, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, explainGzip(err)
	}
	return gzipReader{unpacked}, nil
}

type gzipReader struct{ unpacked *gzip.Reader }

func (r gzipReader) Read(p []byte) (int, error) {
	n, err := r.unpacked.Read(p)
	return n, explainGzip(err)
}

func explainGzip(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the compressed (gzip) data is cut short")
	case corrupt, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		return fmt.Errorf("the compressed (gzip) data is damaged: %w", err)
	}
	return err
}
