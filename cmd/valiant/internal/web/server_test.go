package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

const everyBracketing = "S -> S S | 'a'"

func roomy() Config { return Config{Timeout: time.Minute, MaxMemory: 256 << 20, MaxRequests: 2} }

func encode(t *testing.T, q question) *bytes.Reader {
	body, err := json.Marshal(q)
	if err != nil {
		t.Fatal(err)
	}
	return bytes.NewReader(body)
}

// serve hands a request straight to the handler, with no network.
func serve(handler http.Handler, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	handler.ServeHTTP(w, r)
	return w
}

func post(t *testing.T, handler http.Handler, call string, q question) *httptest.ResponseRecorder {
	return serve(handler, httptest.NewRequest(http.MethodPost, "http://localhost/api/"+call, encode(t, q)))
}

func decode[T any](t *testing.T, w *httptest.ResponseRecorder, status int) (answer T) {
	t.Helper()
	if err := json.Unmarshal(w.Body.Bytes(), &answer); err != nil || w.Code != status {
		t.Fatalf("status %d, want %d; %v in %.300s", w.Code, status, err, w.Body)
	}
	return answer
}

func ask[T any](t *testing.T, call string, q question) T {
	t.Helper()
	return decode[T](t, post(t, Handler(roomy()), call, q), http.StatusOK)
}

func wantRefusal(t *testing.T, w *httptest.ResponseRecorder, status int, words string) {
	t.Helper()
	if got := decode[remark](t, w, status).Message; !strings.Contains(got, words) {
		t.Errorf("the message %q lacks %q", got, words)
	}
}

func TestForeignHostsAndOriginsAreRefused(t *testing.T) {
	config := roomy()
	config.Hosts = []string{"lab.example"}
	arrived := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP("192.0.2.7"), Port: 80})
	for _, c := range []struct {
		host, origin string
		allowed      bool
	}{
		{"localhost:8075", "", true},
		{"LOCALHOST", "http://localhost", true},
		{"127.0.0.1:9", "http://127.0.0.1:9", true},
		{"[::1]:8075", "http://[::1]:8075", true},
		{"192.0.2.7", "", true},
		{"lab.example", "https://lab.example", true},
		{"192.0.2.8", "", false},
		{"", "", false},
		{"other.example:8075", "http://other.example:8075", false},
		{"localhost.other.example", "", false},
		{"127.0.0.1.other.example", "", false},
		{"localhost:8075", "http://other.example", false},
		{"localhost:8075", "http://localhost:8076", false},
		{"localhost:8075", "null", false},
	} {
		for method, path := range map[string]string{http.MethodGet: "/", http.MethodPost: "/api/chart"} {
			r := httptest.NewRequestWithContext(arrived, method, path, encode(t, question{Grammar: everyBracketing}))
			r.Host = c.host
			r.Header.Set("Origin", c.origin)
			want := map[bool]int{true: http.StatusOK, false: http.StatusForbidden}[c.allowed]
			if got := serve(Handler(config), r).Code; got != want {
				t.Errorf("%s with Host %q and Origin %q: status %d, want %d", method, c.host, c.origin, got, want)
			}
		}
	}
}

func TestFilesAreServedUnderThePolicyAndNameNoOtherSite(t *testing.T) {
	entries, err := fs.ReadDir(files, "page")
	if err != nil || len(entries) == 0 {
		t.Fatal(entries, err)
	}
	for _, entry := range entries {
		name := strings.TrimSuffix(entry.Name(), "index.html")
		w := serve(Handler(roomy()), httptest.NewRequest(http.MethodGet, "http://localhost/"+name, nil))
		if w.Code != http.StatusOK || w.Header().Get("Content-Security-Policy") != policy {
			t.Errorf("%s: status %d, headers %v", entry.Name(), w.Code, w.Header())
		}
		if strings.Contains(strings.ReplaceAll(w.Body.String(), `xmlns="http://www.w3.org/2000/svg"`, ""), "://") {
			t.Errorf("%s holds an absolute URL", entry.Name())
		}
	}
}

func TestBadRequestsAreExplained(t *testing.T) {
	a := func(n int) string { return strings.Repeat("a", n) }
	for _, c := range []struct {
		call   string
		q      question
		status int
		words  string
	}{
		{"chart", question{Grammar: a(maxBodyBytes)}, 413, "limit of 4 MiB"},
		{"chart", question{Grammar: everyBracketing, Sentence: a(maxTokens + 1)}, 422, "limit is 10000"},
		{"race", question{Grammar: everyBracketing, Sentence: a(maxRaceTokens + 1)}, 422, "limit is 1024"},
		{"race", question{Grammar: everyBracketing, Sentence: a(200), Leaf: 1}, 422, "one of [2 4"},
		{"cell", question{Grammar: everyBracketing, Sentence: "a", To: 2}, 422, "no cell 0–2"},
		{"cell", question{Grammar: everyBracketing, Sentence: "a", From: -1}, 422, "no cell"},
		{"chart", question{}, 422, "no rules"},
		{"chart", question{Grammar: everyBracketing, Start: "T"}, 422, `"T"`},
		{"chart", question{Grammar: everyBracketing, Syntax: "yacc"}, 422, "yacc"},
		{"chart", question{Grammar: everyBracketing, Tokens: "bytes"}, 422, "bytes"},
	} {
		wantRefusal(t, post(t, Handler(roomy()), c.call, c.q), c.status, c.words)
	}
	malformed := httptest.NewRequest(http.MethodPost, "http://localhost/api/chart", strings.NewReader("{"))
	wantRefusal(t, serve(Handler(roomy()), malformed), http.StatusBadRequest, "cannot be read")
}

func TestEveryCallKeepsTheTimeAndMemoryLimits(t *testing.T) {
	brief, small := roomy(), roomy()
	brief.Timeout, small.MaxMemory = time.Nanosecond, 4<<10
	q := question{Grammar: "S -> S S | 'a' | 'a' 'a' 'a' 'a' 'a'", Sentence: strings.Repeat("a", 1000), To: 9}
	for _, call := range []string{"chart", "count", "cell", "race", "trees", "chomsky"} {
		t.Run(call, func(t *testing.T) {
			wantRefusal(t, post(t, Handler(brief), call, q), http.StatusUnprocessableEntity, "time limit of 1ns")
			wantRefusal(t, post(t, Handler(small), call, q), http.StatusUnprocessableEntity, "memory limit of 4 KiB")
		})
	}
}

func TestAClientThatLeavesCancelsItsWorkAndFreesItsSlot(t *testing.T) {
	config := roomy()
	config.MaxRequests = 1
	s, started, ended := newServer(config), make(chan struct{}), make(chan error, 1)
	s.queueWait = time.Millisecond
	listening := httptest.NewServer(s.handle(func(ctx context.Context, _ *job) (any, error) {
		close(started)
		<-ctx.Done()
		ended <- ctx.Err()
		return nil, ctx.Err()
	}))
	defer listening.Close()

	q := question{Grammar: everyBracketing}
	tab, closeTab := context.WithCancel(t.Context())
	defer closeTab()
	r, err := http.NewRequestWithContext(tab, http.MethodPost, listening.URL, encode(t, q))
	if err != nil {
		t.Fatal(err)
	}
	go func() { _, _ = listening.Client().Do(r) }()
	<-started
	wantRefusal(t, post(t, s.handle(answerChart), "chart", q), http.StatusServiceUnavailable, "busy")

	closeTab()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("the work ended with %v", err)
	}
	listening.Close() // waits for the handler
	s.queueWait = time.Minute
	decode[verdict](t, post(t, s.handle(answerChart), "chart", q), http.StatusOK)
}

func TestABodyThatNeverComesEndsItsConnection(t *testing.T) {
	config := roomy()
	config.Timeout = time.Millisecond
	listening := httptest.NewUnstartedServer(nil)
	listening.Config = NewServer(config)
	listening.Start()
	defer listening.Close()

	statuses := map[net.Conn]string{}
	for head, status := range map[string]string{
		"POST /api/chart HTTP/1.1\r\nHost: localhost":     "408",
		"GET / HTTP/1.1\r\nHost: localhost":               "200",
		"POST /missing HTTP/1.1\r\nHost: localhost":       "405",
		"POST /api/chart HTTP/1.1\r\nHost: other.example": "403",
	} {
		conn, err := net.Dial("tcp", listening.Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.Close() }()
		_ = conn.SetDeadline(time.Now().Add(time.Minute))
		fmt.Fprintf(conn, "%s\r\nContent-Length: 100\r\n\r\n{", head)
		statuses[conn] = status
	}
	for conn, status := range statuses {
		if answer, err := io.ReadAll(conn); err != nil || !strings.HasPrefix(string(answer), "HTTP/1.1 "+status) {
			t.Errorf("got %.40q and %v, want %s and the end", answer, err, status)
		}
	}
}
