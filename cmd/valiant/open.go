package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/interruptible"
)

type inputFile struct {
	*interruptible.File
	file *os.File
}

// openInput opens path, or standard input for "-".
func openInput(cmd *cobra.Command, path string) (*inputFile, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	return &inputFile{interruptible.New(cmd.Context(), file, stdout(cmd)), file}, nil
}

func (f *inputFile) close() {
	if f.file != os.Stdin {
		_ = f.file.Close() // nothing was written
	}
}
