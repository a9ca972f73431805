package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// eachPage runs a subtest on the text of each page of the manual.
func eachPage(t *testing.T, test func(t *testing.T, folder, text string)) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages:", err)
	}
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			test(t, filepath.Dir(page), string(text))
		})
	}
}

// The lines after a "$ " command in a console block are all that it prints. There
// "…" stands for any text.
func TestManualsExamples(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	eachPage(t, func(t *testing.T, _, text string) {
		folder := t.TempDir()
		if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
			t.Fatal(err)
		}
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(text, -1) {
			for _, example := range strings.Split(block[1], "\n$ ")[1:] {
				line, want, _ := strings.Cut(example, "\n")
				if strings.HasPrefix(line, "go install") { // TestMain has put the command on the path
					continue
				}
				command := exec.CommandContext(t.Context(), "sh", "-c", line)
				command.Dir = folder
				output, _ := command.CombinedOutput() // a rejected input is an exit code too
				pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(want), "…", "(?s:.*)") + "\n*$"
				if !regexp.MustCompile(pattern).Match(output) {
					t.Errorf("$ %s\n%s\nwhere the manual has\n%s", line, output, want)
				}
			}
		}
	})
}

func TestManualsLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, folder, text string) {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`").ReplaceAllString(text, "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]+))?\)`).FindAllStringSubmatch(prose, -1) {
			target := filepath.Join(folder, link[1])
			if _, err := os.Stat(target); err != nil {
				t.Error(err)
			}
			heading := regexp.MustCompile(`(?im)^#+ ` + strings.ReplaceAll(link[2], "-", `\W+`) + `$`)
			if page, _ := os.ReadFile(target); link[2] != "" && !heading.Match(page) {
				t.Errorf("%s has no heading for #%s", link[1], link[2])
			}
		}
	})
}
