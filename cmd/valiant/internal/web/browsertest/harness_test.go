// Package browsertest drives the page of the real command in headless Chromium.
// It is a module of its own, so that users never download the browser's driver.
// The tests build the command, which Go's test cache cannot see: pass -count=1.
package browsertest

import (
	"bufio"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"
)

// patience bounds each wait. It is long, since only a failing test uses it up.
const patience = time.Minute

var (
	browser *rod.Browser // nil if there is none
	command string       // the path of the built command
)

func TestMain(m *testing.M) {
	if err := run(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(m *testing.M) error {
	path := findBrowser()
	if path == "" {
		m.Run()
		return nil
	}
	dir, err := os.MkdirTemp("", "valiant-browsertest")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	command = filepath.Join(dir, "valiant.exe") // a name that every system runs
	build := exec.Command("go", "build", "-o", command, "./cmd/valiant")
	build.Dir = "../../../../.."
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building the command: %w\n%s", err, output)
	}

	// Chromium does not start as root with its sandbox on.
	launch := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).UserDataDir(filepath.Join(dir, "profile")).
		Set("disable-gpu").Set("disable-quic").Set("no-first-run").Set("disable-sync").
		Set("disable-background-networking").Set("disable-component-update").
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	control, err := launch.Launch()
	if err != nil {
		return fmt.Errorf("starting %s: %w", path, err)
	}
	defer launch.Kill()
	browser = rod.New().ControlURL(control).NoDefaultDevice()
	if err := browser.Connect(); err != nil {
		return err
	}
	m.Run()
	return nil
}

func findBrowser() string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// startServer runs "valiant serve" on a free loopback port and returns its URL.
func startServer(t *testing.T, flags ...string) string {
	if browser == nil {
		if os.Getenv("CI") != "" || os.Getenv("VALIANT_NO_SKIP") != "" {
			t.Fatal("there is no chromium on PATH, and CI or VALIANT_NO_SKIP forbids skipping")
		}
		t.Skip("there is no chromium on PATH")
	}
	server := exec.CommandContext(t.Context(), command, append([]string{"serve", "--addr", "127.0.0.1:0"}, flags...)...)
	server.Stderr = os.Stderr
	output, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	line, err := bufio.NewReader(output).ReadString('\n')
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
	if address == "" {
		t.Fatalf("the server said %q: %v", line, err)
	}
	return address
}

// A tab is the open page. Its test fails on any script error, dialog or breach
// of the content security policy.
type tab struct {
	*testing.T
	page *rod.Page
}

func open(t *testing.T, address string) tab {
	b := tab{T: t}
	page, err := browser.Page(proto.TargetCreateTarget{})
	b.check(err)
	b.page = page
	b.resize(1440, 900)

	watched, stop := page.WithCancel()
	var watching sync.WaitGroup
	watching.Go(watched.EachEvent(
		func(e *proto.RuntimeExceptionThrown) { t.Errorf("script error: %+v", e.ExceptionDetails.Exception) },
		func(e *proto.PageJavascriptDialogOpening) { t.Errorf("a dialog opened: %s", e.Message) },
		func(e *proto.LogEntryAdded) {
			if e.Entry.Source == proto.LogLogEntrySourceSecurity {
				t.Errorf("the browser reports: %s", e.Entry.Text)
			}
		},
	))
	t.Cleanup(func() {
		stop()
		watching.Wait()
		_ = page.Close()
	})
	b.check(page.Timeout(patience).Navigate(address))
	b.wait("#result:not([hidden]), .problem", "")
	return b
}

func link(address, grammar, sentence, view string) string {
	return address + "#" + url.Values{"grammar": {grammar}, "sentence": {sentence}, "view": {view}}.Encode()
}

func (b tab) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b tab) resize(width, height int) {
	b.check(b.page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: height, DeviceScaleFactor: 1}))
}

// eval returns the value of a JavaScript function as text.
func (b tab) eval(function string, args ...any) string {
	b.Helper()
	result, err := b.page.Timeout(patience).Eval(function, args...)
	b.check(err)
	return result.Value.String()
}

// shown returns the text that the user sees in each match, with "|" between.
func (b tab) shown(selector string) string {
	b.Helper()
	return b.eval(`s => [...document.querySelectorAll(s)].filter(e => e.checkVisibility()).map(e => e.innerText.trim()).join("|")`, selector)
}

// wait returns once a visible match of selector shows text.
func (b tab) wait(selector, text string) {
	b.Helper()
	err := b.page.Timeout(patience).Wait(rod.Eval(
		`(s, text) => [...document.querySelectorAll(s)].some(e => e.checkVisibility() && e.innerText.includes(text))`, selector, text))
	if err != nil {
		b.Fatalf("%s shows %q, not %q: %v", selector, b.shown(selector), text, err)
	}
}

func (b tab) want(got, want string) {
	b.Helper()
	if got != want {
		b.Errorf("got %q, want %q", got, want)
	}
}

// spans lists the cells that match selector.
func (b tab) spans(selector string) string {
	b.Helper()
	return b.eval(`s => [...document.querySelectorAll(s)].map(e => e.dataset.span).join(" ")`, selector)
}

func (b tab) find(selector string) *rod.Element {
	b.Helper()
	b.wait(selector, "")
	found, err := b.page.Timeout(patience).Element(selector)
	b.check(err)
	return found
}

func (b tab) click(selector string) {
	b.Helper()
	b.check(b.find(selector).Click(proto.InputMouseButtonLeft, 1))
}

func (b tab) press(keys ...input.Key) {
	b.Helper()
	b.check(b.page.Keyboard.Type(keys...))
}

func (b tab) fill(selector, text string) {
	b.Helper()
	field := b.find(selector)
	b.check(field.SelectAllText())
	b.check(field.Input(text))
}

func (b tab) calculate(grammar, sentence string) {
	b.Helper()
	b.fill("#grammar", strings.TrimSpace(grammar))
	b.fill("#sentence", sentence)
	b.click("#calculate")
}

func (b tab) pickExample(title string) {
	b.Helper()
	b.check(b.find("#example").Select([]string{title}, true, rod.SelectorTypeText))
	b.wait("#result[aria-busy=false]", "")
}

// playToEnd plays the animation at its highest speed.
func (b tab) playToEnd() {
	b.Helper()
	b.check(b.find("#speed").Focus())
	b.press(input.End)
	b.click("#play")
	b.wait("#outcome", "The same chart")
}
