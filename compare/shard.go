package compare

import (
	"fmt"
	"strconv"
	"strings"
)

// A Shard is one of Count parts of a job, numbered from 0. The zero value is
// the whole job.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N", such as "0/8" for the first of eight parts.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || count < 1 {
		return Shard{}, fmt.Errorf("shard %q is not of the form I/N, such as 0/8 for the first of eight", text)
	}
	shard := Shard{index, count}
	if err := shard.check(); err != nil {
		return Shard{}, err
	}
	return shard, nil
}

func (s Shard) check() error {
	if s != (Shard{}) && (s.Index < 0 || s.Index >= s.Count) {
		return fmt.Errorf("there is no shard %d/%d: shards count from 0, so the last is %d/%d", s.Index, s.Count, s.Count-1, s.Count)
	}
	return nil
}

// String returns the text that [ParseShard] reads.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, max(s.Count, 1)) }
