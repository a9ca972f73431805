// Valiant recognises and parses context-free languages by Boolean matrix
// multiplication, and measures when that beats CYK. Run "valiant help".
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/internal/sysmem"
)

// The exit codes.
const (
	exitDone     = 0
	exitRejected = 1
	exitError    = 2
)

// errRejected ends a command with exit code 1 and no message: an input was
// rejected or engines disagree, and the output has said so.
var errRejected = errors.New("rejected")

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "valiant",
		Short: "Context-free recognition by Boolean matrix multiplication",
		Long: `Valiant recognises and parses context-free languages by Boolean matrix
multiplication, and measures when that beats CYK.

Exit codes: 0 if all inputs are accepted or the job is done, 1 if an input is
rejected or engines disagree, 2 on an error.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	})
	root.AddCommand(
		newRecognizeCommand(),
		newLintCommand(),
		newFindCommand(),
		newChartCommand(),
		newParseCommand(),
		newCountCommand(),
		newPosteriorCommand(),
		newNormalizeCommand(),
		newPathsCommand(),
		newCheckCommand(),
		newBenchCommand(),
		newReportCommand(),
		newServeCommand(),
	)
	return root
}

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal kills the process

	sysmem.PaceCollector()

	out := bufio.NewWriterSize(os.Stdout, 64<<10)
	root := newRootCommand()
	root.SetOut(out)
	err := root.ExecuteContext(ctx)
	if flushErr := out.Flush(); flushErr != nil && (err == nil || errors.Is(err, errRejected)) {
		err = flushErr
	}

	var limit *chart.LimitError
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errRejected):
		return exitRejected
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "valiant: interrupted")
	case errors.As(err, &limit) && limit.Resource == chart.Memory:
		fmt.Fprintf(os.Stderr, "valiant: %v (--max-memory sets it)\n", err)
	case errors.As(err, &limit) && limit.Resource == chart.Tokens:
		fmt.Fprintf(os.Stderr, "valiant: %v (find takes any length with a --max-length of at most %d)\n", err, chart.MaxTokens/2)
	default:
		fmt.Fprintf(os.Stderr, "valiant: %v\n", err)
	}
	return exitError
}
