package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/valiant/valiant/cmd/valiant/internal/web"
)

type serveFlags struct {
	addr      string
	maxMemory byteSize
	config    web.Config
}

func newServeCommand() *cobra.Command {
	flags := serveFlags{maxMemory: 256 << 20}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a page that shows CYK and Valiant filling the same chart",
		Long: `Serve a calculator for the browser: the chart, trees, counts, the steps to
Chomsky form, and CYK animated beside Valiant. It runs until Ctrl-C.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return runServe(cmd, &flags) },
	}
	set := cmd.Flags()
	set.StringVar(&flags.addr, "addr", "127.0.0.1:8075", "listen on `HOST:PORT`; port 0 takes a free one")
	set.StringSliceVar(&flags.config.Hosts, "allow-host", nil, "also answer to this host `name`; may be repeated")
	set.DurationVar(&flags.config.Timeout, "timeout", 20*time.Second, "stop a request's work after this long")
	set.Var(&flags.maxMemory, "max-memory", "refuse a request that needs more")
	set.IntVar(&flags.config.MaxRequests, "max-requests", 4, "work on at most `N` requests at once")
	return cmd
}

func runServe(cmd *cobra.Command, flags *serveFlags) error {
	config := flags.config
	config.MaxMemory = int64(flags.maxMemory)
	if config.Timeout <= 0 || config.MaxMemory <= 0 || config.MaxRequests <= 0 {
		return errors.New("--timeout, --max-memory and --max-requests must be more than 0")
	}
	host, _, err := net.SplitHostPort(flags.addr)
	if err != nil {
		return fmt.Errorf("--addr takes HOST:PORT: %w", err)
	}
	listener, err := net.Listen("tcp", flags.addr)
	if err != nil {
		return fmt.Errorf("%w (--addr chooses another address)", err)
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless it never ran
	bound := listener.Addr().(*net.TCPAddr)
	if !bound.IP.IsLoopback() {
		warn(cmd, "anyone who can reach %s can use the page", bound)
	}
	if bound.IP.IsUnspecified() {
		host = "localhost"
	}
	config.Hosts = append(config.Hosts, host)

	server := web.NewServer(config)
	fmt.Fprintf(stdout(cmd), "The page is at http://%s/ (Ctrl-C stops it)\n", net.JoinHostPort(host, strconv.Itoa(bound.Port)))
	if err := stdout(cmd).Flush(); err != nil {
		return err
	}
	defer context.AfterFunc(cmd.Context(), func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
