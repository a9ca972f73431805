package race

import (
	"fmt"
	"io"
	"strings"
	"time"

	"golang.org/x/perf/benchunit"
)

// Header begins the Markdown table whose rows [Race.Rows] returns.
const Header = "| work | ours | measured | against | measured | ratio |\n|---|---|--:|---|--:|--:|\n"

// A Target gives the cells of one row, after the first, once its race has run,
// and the goal that the row misses, if any. Goals are for developers, and stay
// out of the table.
type Target func() (cells []string, missed string)

// Rows returns a row for each target, and writes a line to log for each miss.
func (r Race) Rows(name string, log io.Writer) string {
	var rows strings.Builder
	for _, target := range r.Targets {
		cells, missed := target()
		if fmt.Fprintf(&rows, "| %s | %s |\n", name, strings.Join(cells, " | ")); missed != "" {
			fmt.Fprintf(log, "%s: %s is not shown to %s\n", name, cells[0], missed)
		}
	}
	return rows.String()
}

// FailedRow stands for the rows of a race that could not be run.
func FailedRow(name string) string { return "| " + name + " | | | | | **failed** |\n" }

// Ratio reports how many times as long theirs take as ours.
func Ratio(ours, theirs Team) Target { return Speed(ours, theirs, 0) }

// Speed is a [Ratio] that should reach a goal.
func Speed(ours, theirs Team, atLeast float64) Target {
	return func() (cells []string, missed string) {
		us, them := ours.best(), theirs.best()
		ratio := them.leastSeconds() / us.leastSeconds()
		text := ratioText(ratio)
		switch weEnded, theyEnded := len(us.seconds) > 0, len(them.seconds) > 0; {
		case !weEnded && !theyEnded:
			text, ratio = "", 0
		case !theyEnded:
			text = "> " + text
		case !weEnded:
			text, ratio = "< "+text, 0
		}
		if ratio < atLeast {
			missed = "reach " + ratioText(atLeast) + " against " + them.Name
		}
		return []string{us.Name, us.timeText(), them.Name, them.timeText(), text}, missed
	}
}

// Memory reports a rival's peak, which should stay within so many bytes.
func Memory(ours *Rival, atMost int64) Target {
	return func() (cells []string, missed string) {
		cells = []string{ours.Name, "", "peak memory", "", ""}
		if ours.peak > 0 {
			cells[1] = fmt.Sprintf("%.1f MiB", float64(ours.peak)/(1<<20))
		}
		if ours.peak == 0 || ours.peak > atMost {
			missed = fmt.Sprintf("stay within %d MiB", atMost>>20)
		}
		return cells, missed
	}
}

func ratioText(ratio float64) string {
	if ratio >= 100 {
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
