package report

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/valiant/valiant/compare/internal/stats"
)

func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

// significant prints three digits, with no exponent.
func significant(x float64) string { return strconv.FormatFloat(rounded(x, 3), 'f', -1, 64) }

// scaled prints x in the largest of some units, each a thousand times the last,
// of which the first is worth so much.
func scaled(x, first float64, units ...string) string {
	x = rounded(x/first, 3)
	for len(units) > 1 && x >= 1000 {
		x, units = x/1000, units[1:]
	}
	return strings.TrimSpace(significant(x) + " " + units[0])
}

func seconds(x float64) string  { return scaled(x, 1e-9, "ns", "µs", "ms", "s") }
func byteSize(x float64) string { return scaled(x, 1, "B", "kB", "MB", "GB", "TB") }
func amount(x float64) string   { return scaled(x, 1, "", "k", "M", "G", "T", "P") }
func factor(x float64) string   { return significant(x) + "×" }
func percent(x float64) string  { return significant(100*x) + "%" }

func twoPlaces(x float64) string { return strconv.FormatFloat(x, 'f', 2, 64) }

func withInterval(e stats.Estimate, format func(float64) string, unit string) string {
	return format(e.Value) + unit + " (" + format(e.Low) + "–" + format(e.High) + ")"
}

// cell prints a number for a CSV file; one that is not known is empty.
func cell(x float64) string {
	if math.IsInf(x, 0) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

// A table is rows of cells, the first of them the heading.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

// set fills a cell of a table that grows rows and columns as they are named.
func (t *table) set(row, column, value string) {
	if !slices.Contains((*t)[0][1:], column) {
		(*t)[0] = append((*t)[0], column)
	}
	if len(*t) == 1 || (*t)[len(*t)-1][0] != row {
		t.add(row)
	}
	for i := range *t {
		(*t)[i] = append((*t)[i], make([]string, len((*t)[0])-len((*t)[i]))...)
	}
	(*t)[len(*t)-1][1+slices.Index((*t)[0][1:], column)] = value
}

func (t table) empty() bool { return len(t) < 2 }

func (t table) csv() []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(t) // a buffer cannot fail
	return out.Bytes()
}

// records returns the rows without their empty cells. The named columns hold
// names, which stay text even where they look like numbers.
func (t table) records(names ...string) []map[string]any {
	records := []map[string]any{}
	for _, row := range t[1:] {
		record := map[string]any{}
		for i, column := range t[0] {
			if number, err := strconv.ParseFloat(row[i], 64); err == nil && !slices.Contains(names, column) {
				record[column] = number
			} else if row[i] != "" {
				record[column] = row[i]
			}
		}
		records = append(records, record)
	}
	return records
}

func (t table) plain() string {
	var out strings.Builder
	aligned := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, row := range t {
		_, _ = aligned.Write([]byte(strings.Join(row, "\t") + "\n"))
	}
	_ = aligned.Flush()
	return out.String()
}

func (t table) markdown() string {
	var lines []string
	for number, row := range t {
		line := "|"
		for _, text := range row {
			line += " " + escape(text) + " |"
		}
		if lines = append(lines, line); number == 0 {
			lines = append(lines, "|"+strings.Repeat("---|", len(row)))
		}
	}
	return strings.Join(lines, "\n")
}

// escape keeps text from being read as Markdown or HTML.
func escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<|&", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(max(r, ' '))
	}
	return out.String()
}

// list joins words as a sentence does.
func list(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
