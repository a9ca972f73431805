// Package web serves the calculator page. The page is static and keeps all
// state; each request brings the grammar and the sentence, and the real engines
// answer it.
package web

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"time"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/sysmem"
)

//go:embed page
var files embed.FS

// Config bounds the work of a server. All its limits must be positive.
type Config struct {
	Hosts       []string      // names to answer to, besides loopback and the server's own address
	Timeout     time.Duration // of one request's work
	MaxMemory   int64         // bytes for one request's charts and forest
	MaxRequests int           // being worked on at once
}

const (
	maxHeaderBytes = 64 << 10
	maxBodyBytes   = 4 << 20
	headerTimeout  = 10 * time.Second
	idleTimeout    = time.Minute
	maxQueueWait   = 2 * time.Second // lets a class that clicks at once take turns
)

// A task answers one kind of request with a value to send as JSON.
type task func(context.Context, *job) (any, error)

type server struct {
	Config
	slots     chan struct{}
	queueWait time.Duration
}

func newServer(config Config) *server {
	return &server{config, make(chan struct{}, config.MaxRequests), maxQueueWait}
}

// NewServer returns a server of the page. The read timeout also covers a body
// that no handler reads, which the server waits for before it answers.
func NewServer(config Config) *http.Server {
	return &http.Server{
		Handler: Handler(config), MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: config.transferTime(), IdleTimeout: idleTimeout,
	}
}

// Handler returns the page and the calls that it makes.
func Handler(config Config) http.Handler {
	s, mux := newServer(config), http.NewServeMux()
	page, _ := fs.Sub(files, "page") // fails only for a malformed name
	mux.Handle("GET /", http.FileServerFS(page))
	mux.Handle("POST /api/chart", s.handle(answerChart))
	mux.Handle("POST /api/count", s.handle(answerCount))
	mux.Handle("POST /api/cell", s.handle(answerCell))
	mux.Handle("POST /api/race", s.handle(answerRace))
	mux.Handle("POST /api/trees", s.handle(answerTrees))
	mux.Handle("POST /api/posteriors", s.handle(answerPosteriors))
	mux.Handle("POST /api/chomsky", s.handle(answerChomsky))
	return guard(config.Hosts, mux)
}

// handle runs a task within the limits. Its context ends when the client leaves.
func (s *server) handle(run task) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
		case <-r.Context().Done():
			return
		case <-time.After(s.queueWait):
			w.Header().Set("Retry-After", "2")
			refuse(w, &refusal{http.StatusServiceUnavailable,
				fmt.Sprintf("the server is busy: it works on %d at a time (--max-requests); try again shortly", s.MaxRequests)})
			return
		}
		answer, err := s.answer(w, r, run)
		// A client that does not read must not keep its slot.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.transferTime()))
		if err != nil {
			refuse(w, s.explain(err))
			return
		}
		send(w, http.StatusOK, answer)
	}
}

// transferTime is how long a request or an answer may take to travel.
func (c Config) transferTime() time.Duration { return max(c.Timeout, time.Second) }

func (s *server) answer(w http.ResponseWriter, r *http.Request, run task) (any, error) {
	control := http.NewResponseController(w)
	// The wait for a slot does not count. Only a test's writer has no deadlines.
	_ = control.SetReadDeadline(time.Now().Add(s.transferTime()))
	// Reading to the end is what lets the server notice a closed connection.
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, &refusal{http.StatusRequestEntityTooLarge,
			fmt.Sprintf("the grammar and the sentence are larger than the page's limit of %s; the command line takes more", sysmem.Format(maxBodyBytes))}
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, &refusal{http.StatusRequestTimeout, fmt.Sprintf("the request did not arrive within %v (--timeout)", s.transferTime())}
	}
	var q question
	if err == nil {
		_ = control.SetReadDeadline(time.Time{})
		err = json.Unmarshal(body, &q)
	}
	if err != nil {
		return nil, &refusal{http.StatusBadRequest, "the request cannot be read: " + err.Error()}
	}
	ctx, cancel := context.WithTimeout(r.Context(), s.Timeout)
	defer cancel()
	j, err := newJob(q, s.MaxMemory)
	if err != nil {
		return nil, err
	}
	return run(ctx, j)
}

// A refusal is an error with an HTTP status of its own.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

// explain names the limit behind an error, as it was set.
func (s *server) explain(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("the work takes longer than the time limit of %v (--timeout)", s.Timeout)
	}
	if limit, ok := errors.AsType[*chart.LimitError](err); ok && limit.Resource == chart.Memory {
		return fmt.Errorf("the work needs more than the memory limit of %s (--max-memory)", sysmem.Format(s.MaxMemory))
	}
	return err
}

// A remark is an error or a warning, with its place in the grammar if it has one.
type remark struct {
	Message string `json:"message"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
}

func refuse(w http.ResponseWriter, err error) {
	status, body := http.StatusUnprocessableEntity, remark{Message: inPageTerms(err.Error())}
	if r, ok := errors.AsType[*refusal](err); ok {
		status = r.status
	}
	if syntax, ok := errors.AsType[*grammar.SyntaxError](err); ok {
		body = remark{inPageTerms(syntax.Message), syntax.Line, syntax.Column}
	}
	send(w, status, body)
}

func send(w http.ResponseWriter, status int, value any) {
	body, err := json.Marshal(value)
	if err != nil {
		refuse(w, &refusal{http.StatusInternalServerError, err.Error()})
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(body) // a client that has left needs no answer
}
