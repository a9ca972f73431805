package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/perf/benchfmt"
)

// ValidName reports whether a rival or family may have this name, which must
// survive in benchmark names, tables and plots.
func ValidName(name string) bool { return namePattern().MatchString(name) }

var namePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\pL\pN][\pL\pN_.+-]{0,63}$`) })

// Parse reads the parts in a file's text. Errors name the file and the line.
func Parse(file string, text []byte) ([]*Part, error) {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) || bytes.IndexByte(text[:min(len(text), 2)], 0) >= 0 {
		return nil, fmt.Errorf("%s is in UTF-16; save it as UTF-8", file)
	}
	p := parser{text: text}
	number := 0
	for line := range bytes.Lines(text) {
		number++
		p.start, p.end = p.end, p.end+len(line)
		content := strings.TrimSpace(strings.TrimPrefix(string(line), "\ufeff"))
		if !bytes.HasSuffix(line, []byte("\n")) && content != endMark {
			if strings.Contains(content, "\r") {
				return nil, fmt.Errorf("%s:%d: lines end in carriage returns alone; save it with line feeds", file, number)
			}
			if len(p.parts) == 0 && !strings.HasPrefix(content, headerMark) && !strings.HasPrefix(headerMark, content) {
				return nil, fmt.Errorf("%s:%d: %w", file, number, errNoStudy)
			}
			break // cut short by a kill
		}
		if err := p.line(content); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, number, err)
		}
	}
	return p.parts, nil
}

var errNoStudy = errors.New(`this is not a study, which starts with "` + headerMark + `"`)

type parser struct {
	text       []byte
	start, end int // of the current line
	partStart  int
	parts      []*Part
	series     *Series  // the open one
	pending    []result // samples that no group has committed yet
	reader     benchfmt.Reader
}

type result struct {
	name   string
	sample Sample
}

func (p *parser) part() *Part { return p.parts[len(p.parts)-1] }

func (p *parser) commit() { p.part().text, p.part().current = p.text[p.partStart:p.end], p.series }

func (p *parser) line(line string) error {
	if rest, ok := strings.CutPrefix(line, headerMark); ok {
		return p.header(rest)
	}
	if line == "" {
		return nil
	}
	if len(p.parts) == 0 {
		return errNoStudy
	}
	if rest, ok := strings.CutPrefix(line, seriesMark); ok {
		return p.openSeries(rest)
	}
	if rest, ok := strings.CutPrefix(line, continueMark); ok {
		return p.continueSeries(rest)
	}
	rest, isGroup := strings.CutPrefix(line, groupMark)
	isSample := strings.HasPrefix(line, "Benchmark")
	switch {
	case p.series == nil && (isGroup || isSample || line == endMark):
		return errors.New("this line belongs to no series")
	case isGroup:
		return p.group(rest)
	case isSample:
		return p.sample(line)
	case line == endMark:
		return p.closeSeries()
	case p.series != nil:
		return p.configuration(line)
	}
	return nil
}

func (p *parser) header(text string) error {
	number, text, _ := strings.Cut(text, " ")
	version, _ := strconv.Atoi(number)
	if version < 1 || version > Version {
		return fmt.Errorf("the study has format version %q, and this program reads versions 1 to %d", number, Version)
	}
	var h Header
	if err := json.Unmarshal([]byte(text), &h); err != nil {
		return fmt.Errorf("bad header: %w", err)
	}
	if h.Shard < 0 || h.Shard >= h.Shards || h.Shards > maxShards || h.Series < 0 || !ValidName(h.Preset) {
		return fmt.Errorf("bad header: shard %d/%d of %d series, preset %q", h.Shard, h.Shards, h.Series, h.Preset)
	}
	p.parts, p.partStart, p.series, p.pending = append(p.parts, &Part{Header: h, version: version}), p.start, nil, nil
	p.commit()
	return nil
}

func (p *parser) openSeries(text string) error {
	if err := p.leaveSeries(); err != nil {
		return err
	}
	s := &Series{offset: p.start - p.partStart}
	if err := json.Unmarshal([]byte(text), s); err != nil {
		return fmt.Errorf("bad series: %w", err)
	}
	part := p.part()
	if s.Index < 0 || s.Index >= part.Header.Series || s.Index%part.Shards != part.Shard || part.series(s.Index) != nil {
		return fmt.Errorf("series %d is out of place", s.Index)
	}
	for _, name := range append([]string{s.Sweep, s.Subject, s.Axis}, s.Rivals...) {
		if !ValidName(name) {
			return fmt.Errorf("bad series: %q is not a name", name)
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(s.Rivals)))) != len(s.Rivals) {
		return errors.New("bad series: a rival is named twice")
	}
	p.series = s
	return nil
}

func (p *parser) leaveSeries() error {
	if p.series != nil && (len(p.pending) > 0 || len(p.series.Groups) == 0) {
		return errors.New("the series ends where a group is due")
	}
	return nil
}

func (p *parser) continueSeries(text string) error {
	if err := p.leaveSeries(); err != nil {
		return err
	}
	index, err := strconv.Atoi(text)
	if p.series = p.part().series(index); err != nil || p.series == nil || p.series.Complete {
		return fmt.Errorf("there is no series %q to continue", text)
	}
	return nil
}

func (p *parser) closeSeries() error {
	if err := p.leaveSeries(); err != nil {
		return err
	}
	p.series.Complete, p.series = true, nil
	p.commit()
	return nil
}

func (p *parser) configuration(line string) error {
	key, value, _ := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	for _, f := range p.series.Machine.fields() {
		if f.key != key || *f.value == value {
			continue
		}
		if len(p.pending)+len(p.series.Groups) > 0 {
			return fmt.Errorf("%s changes within a series", key)
		}
		*f.value = value
	}
	return nil
}

func (p *parser) sample(line string) error {
	p.reader.Reset(strings.NewReader(line), "")
	if !p.reader.Scan() {
		return errors.New("bad sample")
	}
	if bad, ok := p.reader.Result().(*benchfmt.SyntaxError); ok {
		return errors.New("bad sample: " + bad.Msg)
	}
	r, ok := p.reader.Result().(*benchfmt.Result)
	if !ok {
		return errors.New("bad sample")
	}
	unit := "sec/op" // what benchfmt makes of timeUnit
	if p.series.Counted {
		unit = countUnit
	}
	value, _ := r.Value(unit)
	memory, known := r.Value(memoryUnit)
	if !plausible(value) || r.Iters < 1 || known && memory != 0 && !plausible(memory) {
		return fmt.Errorf("the sample has no positive, finite %s", unit)
	}
	if !known {
		memory = -1
	}
	p.pending = append(p.pending, result{r.Name.String(), Sample{r.Iters, value, memory}})
	return nil
}

// plausible bounds a number so that its powers and ratios stay finite.
func plausible(x float64) bool { return x >= 1e-15 && x <= 1e24 }

func (p *parser) group(text string) error {
	g := &Group{Samples: map[string][]Sample{}}
	if err := json.Unmarshal([]byte(text), g); err != nil {
		return fmt.Errorf("bad group: %w", err)
	}
	s := p.series
	if !plausible(g.X) || s.Group(g.X) != nil {
		return fmt.Errorf("the group at %s = %v is repeated or out of range", s.Axis, g.X)
	}
	if g.Lines != len(p.pending) {
		return fmt.Errorf("the group had %d samples, but %d are here", g.Lines, len(p.pending))
	}
	rivals := map[string]string{}
	for _, rival := range s.Rivals {
		rivals[s.Name(g.X, rival)] = rival
	}
	for _, r := range p.pending {
		rival, ok := rivals[r.name]
		if !ok {
			return fmt.Errorf("the sample %q does not belong to this group", r.name)
		}
		g.Samples[rival] = append(g.Samples[rival], r.sample)
	}
	if len(s.Groups) == 0 {
		p.part().Series = append(p.part().Series, s)
	}
	s.Groups, p.pending = append(s.Groups, g), nil
	p.commit()
	return nil
}
