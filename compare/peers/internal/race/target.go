package race

import (
	"fmt"
	"strings"
	"time"

	"golang.org/x/perf/benchunit"
)

// Header begins the Markdown table whose rows [Race.Rows] returns.
const Header = "| work | ours | measured | against | measured | ratio | target | met |\n|---|---|--:|---|--:|--:|--:|---|\n"

// A Target gives the cells of one row, after the first, once its race has run.
type Target func() []string

// Rows returns a row for each target.
func (r Race) Rows(name string) string {
	var rows strings.Builder
	for _, target := range r.Targets {
		fmt.Fprintf(&rows, "| %s | %s |\n", name, strings.Join(target(), " | "))
	}
	return rows.String()
}

// FailedRow stands for the rows of a race that could not be run.
func FailedRow(name string) string { return "| " + name + " | | | | | | | **failed** |\n" }

// Speed asks that theirs take at least so many times as long as ours. With 0 it
// only reports the ratio.
func Speed(ours, theirs Team, atLeast float64) Target {
	return func() []string {
		us, them := ours.best(), theirs.best()
		ratio, bound := them.leastSeconds()/us.leastSeconds(), ""
		settled := true
		switch weEnded, theyEnded := len(us.seconds) > 0, len(them.seconds) > 0; {
		case !weEnded && !theyEnded:
			return []string{us.Name, us.timeText(), them.Name, them.timeText(), "", ratioText(atLeast), "unknown"}
		case !theyEnded:
			bound, settled = "> ", ratio >= atLeast
		case !weEnded:
			bound, settled = "< ", ratio <= atLeast
		}
		met := verdict(ratio >= atLeast, settled)
		if atLeast == 0 {
			met = ""
		}
		return []string{us.Name, us.timeText(), them.Name, them.timeText(), bound + ratioText(ratio), ratioText(atLeast), met}
	}
}

// Memory asks that a rival's peak stay within so many bytes.
func Memory(ours *Rival, atMost int64) Target {
	return func() []string {
		peak := ""
		if ours.peak > 0 {
			peak = fmt.Sprintf("%.1f MiB", float64(ours.peak)/(1<<20))
		}
		limit := fmt.Sprintf("%d MiB", atMost>>20)
		return []string{ours.Name, peak, "peak memory", "", "", limit, verdict(ours.peak <= atMost, ours.peak > 0)}
	}
}

func verdict(met, settled bool) string {
	switch {
	case !settled:
		return "unknown"
	case met:
		return "yes"
	}
	return "**no**"
}

func ratioText(ratio float64) string {
	switch {
	case ratio == 0:
		return ""
	case ratio >= 100:
		return fmt.Sprintf("%.0f×", ratio)
	}
	return fmt.Sprintf("%.3g×", ratio)
}

// leastSeconds is the median, or a lower bound for a rival that never ended.
func (r *Rival) leastSeconds() float64 {
	if len(r.seconds) == 0 {
		return r.stopped.Seconds()
	}
	return r.median()
}

// leastForInterval samples give the median a 95% confidence interval.
const leastForInterval = 6

func (r *Rival) timeText() string {
	if len(r.seconds) == 0 {
		return "> " + r.stopped.Round(time.Millisecond).String()
	}
	median := benchunit.Scale(r.median(), benchunit.Decimal) + "s"
	if len(r.seconds) < leastForInterval {
		return fmt.Sprintf("%s (of %d)", median, len(r.seconds))
	}
	return median + " ± " + r.summary().PctRangeString()
}
