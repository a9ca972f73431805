package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	progressDelay = time.Second // shorter runs show no bar
	progressSteps = 1000
)

// A progress is a bar on standard error. It appears only on a terminal, and only
// once the work has lasted a while. Calls must not overlap.
type progress struct {
	label   string
	started time.Time
	visible bool
	bar     *progressbar.ProgressBar
}

func newProgress(label string) *progress {
	return &progress{label: label, started: time.Now(), visible: isTerminal(os.Stderr)}
}

// set shows what share of the work is done, from 0 to 1.
func (p *progress) set(done float64) {
	if !p.visible || time.Since(p.started) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetWidth(30),
			progressbar.OptionThrottle(100*time.Millisecond),
		)
	}
	// A bar that cannot be drawn is no reason to stop the work.
	_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1))
}

// count shows how many things are done, where their total is not known.
func (p *progress) count(done int64, things string) {
	if !p.visible || time.Since(p.started) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(-1,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionThrottle(100*time.Millisecond),
		)
	}
	p.bar.Describe(fmt.Sprintf("%s, %d %s so far", p.label, done, things))
}

// clear takes the bar off the screen. A later set draws it again.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
