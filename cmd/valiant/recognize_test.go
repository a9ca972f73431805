package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/valiant/valiant/internal/corpus"
)

// recognizer returns the command "valiant recognize" on a grammar's text.
// TestMain has put the program on the path.
func recognizer(t *testing.T, text string, args ...string) *exec.Cmd {
	t.Helper()
	path := filepath.Join(t.TempDir(), "grammar")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "valiant", append([]string{"recognize", path}, args...)...)
	cmd.Stderr = new(bytes.Buffer)
	return cmd
}

// expectEnd checks the exit code of a command that returned err, and a part of
// its standard error.
func expectEnd(t *testing.T, cmd *exec.Cmd, err error, code int, message string) {
	t.Helper()
	var exit *exec.ExitError
	if err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	if got, stderr := cmd.ProcessState.ExitCode(), fmt.Sprint(cmd.Stderr); got != code || !strings.Contains(stderr, message) {
		t.Errorf("exit code %d with %.300q, want %d with %q", got, stderr, code, message)
	}
}

func TestRecognizeTypedGrammars(t *testing.T) {
	for _, c := range corpus.Cases(t, "typed") {
		for sentence, trees := range c.Trees {
			t.Run(c.Name+"/"+sentence, func(t *testing.T) {
				cmd, code := recognizer(t, c.Grammar, sentence), exitDone
				if trees == "0" {
					code = exitRejected
				}
				expectEnd(t, cmd, cmd.Run(), code, "")
			})
		}
	}
}

func TestRecognizeLimits(t *testing.T) {
	const dense = "S -> S S | 'a'"
	cmd := recognizer(t, dense)
	cmd.Stdin = strings.NewReader(strings.Repeat("a", 2_000_000))
	expectEnd(t, cmd, cmd.Run(), exitError, "limit of 1048576 tokens (find takes any length with a --max-length of at most 524288)")

	cmd = recognizer(t, dense, "--max-memory", "1MiB", strings.Repeat("a", 20_000))
	expectEnd(t, cmd, cmd.Run(), exitError, "memory limit of 1 MiB")

	var chain strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&chain, "A%d -> A%d\n", i, i+1)
	}
	for _, text := range []string{chain.String() + "A50000 -> 'a' 'a'", "S ->" + strings.Repeat(" A", 60) + "\nA -> 'a' |"} {
		cmd = recognizer(t, text, "--max-memory", "256MiB", "aa")
		expectEnd(t, cmd, cmd.Run(), exitDone, "")
	}
}

func TestRecognizeAnswersEachLineAndStopsOnInterrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send an interrupt on Windows")
	}
	cmd := recognizer(t, "S -> 'a'")
	questions, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	answers, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(questions, "a\n"); err != nil {
		t.Fatal(err)
	}
	if answer, err := bufio.NewReader(answers).ReadString('\n'); answer != "accepted: a\n" {
		t.Errorf("got %q (%v)", answer, err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	expectEnd(t, cmd, cmd.Wait(), exitError, "interrupted")
}

func TestRecognizeReportsWriteErrors(t *testing.T) {
	cmd := recognizer(t, "S -> 'a'", "a")
	readOnly, err := os.Open(cmd.Args[2])
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout = readOnly
	expectEnd(t, cmd, cmd.Run(), exitError, "write")
	if err := readOnly.Close(); err != nil {
		t.Fatal(err)
	}
}
