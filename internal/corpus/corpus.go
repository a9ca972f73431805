// Package corpus finds the public test data, which lies beside the checkout in
// a folder named shared and is never copied into it. Only tests import it.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the place of a file in the shared folder, such as
// "corpus/atis/atis.cfg". Without the folder it skips the test, or fails it if
// VALIANT_NO_SKIP is set.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		shared := filepath.Join(filepath.Dir(dir), "shared")
		if _, err := os.Stat(filepath.Join(shared, "cases.json")); err == nil {
			return filepath.Join(shared, filepath.FromSlash(name))
		}
	}
	const message = "the public test data is not beside the checkout, in ../shared"
	if os.Getenv("VALIANT_NO_SKIP") != "" {
		t.Fatal(message)
	}
	t.Skip(message)
	return ""
}

// Read returns the bytes of the file that [Path] finds.
func Read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}
