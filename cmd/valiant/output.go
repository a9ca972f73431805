package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// stdout returns the buffered standard output. It is flushed, and its first
// error reported, when the command ends; flush it sooner to show something now.
func stdout(cmd *cobra.Command) *bufio.Writer { return cmd.OutOrStdout().(*bufio.Writer) }

// jsonEncoder leaves <, > and & as they are, since rules and names are full of them.
func jsonEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// writeJSON prints value as one line of JSON.
func writeJSON(cmd *cobra.Command, value any) error { return jsonEncoder(stdout(cmd)).Encode(value) }

// compactJSON encodes as [writeJSON] does, without the end of the line.
func compactJSON(value any) ([]byte, error) {
	var text bytes.Buffer
	err := jsonEncoder(&text).Encode(value)
	return bytes.TrimSpace(text.Bytes()), err
}

// quoteJSON returns text as a JSON string.
func quoteJSON(text string) string {
	quoted, _ := compactJSON(text) // any string can be encoded
	return string(quoted)
}

// warn prints a line on standard error.
func warn(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s\n", fmt.Sprintf(format, args...))
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// columns returns the width that --width asks for, or for 0 the terminal's.
func columns(width int) int {
	const withoutTerminal = 200
	if width > 0 {
		return width
	}
	if width, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 {
		return width
	}
	return withoutTerminal
}

// openJSON prints an object without its closing brace, so that more fields can follow.
func openJSON(out *bufio.Writer, object any) error {
	text, err := compactJSON(object)
	out.Write(bytes.TrimSuffix(text, []byte("}")))
	return err
}

// numbered returns the name of the file for the input with this number, from 1.
func numbered(path string, number int) string {
	if number == 1 {
		return path
	}
	extension := filepath.Ext(path)
	return fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, extension), number, extension)
}
