// Package layout_test holds the packages to the order in docs/architecture.md.
package layout_test

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const root, module = "../..", "github.com/valiant/valiant/"

// eachPackage visits the module's packages with their imports, tests aside.
func eachPackage(t *testing.T, visit func(folder string, imports []string)) {
	err := fs.WalkDir(os.DirFS(root), ".", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || folder == "." {
			return err
		}
		if _, err := os.Stat(filepath.Join(root, folder, "go.mod")); err == nil || entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		if p, _ := build.ImportDir(filepath.Join(root, folder), 0); len(p.GoFiles) > 0 {
			visit(folder, p.Imports)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestPackagesImportOnlyThoseAbove(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(root, "docs/architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(page), "| folder |")
	table, _, _ = strings.Cut(table, "\n\n")
	rows := map[string]int{}
	for row, line := range slices.Collect(strings.Lines(table))[1:] {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
			rows[name[1]] = row
		}
	}
	// A folder that is not listed belongs to the nearest one around it that is.
	rowOf := func(folder string) int {
		for around := folder; around != "."; around = filepath.ToSlash(filepath.Dir(around)) {
			if row, ok := rows[around]; ok {
				return row
			}
		}
		t.Fatalf("the table does not list %s", folder)
		return 0
	}
	seen := 0
	eachPackage(t, func(folder string, imports []string) {
		seen++
		for _, path := range imports {
			if imported, ours := strings.CutPrefix(path, module); ours && rowOf(imported) > rowOf(folder) {
				t.Errorf("%s imports %s, which stands below it", folder, imported)
			}
			if strings.HasPrefix(path, "gonum.org/v1/plot") && rowOf(folder) < rowOf("compare") {
				t.Errorf("%s imports the plotting library", folder)
			}
		}
	})
	if seen < len(rows) {
		t.Errorf("the table lists %d folders, and there are %d packages", len(rows), seen)
	}
}
