package race

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/perf/benchfmt"
)

// takes reports a time without spending it, or that it would be stopped first.
func takes(name string, duration time.Duration) *Rival {
	return &Rival{Name: name, Run: func(ctx context.Context) (Cost, error) {
		if deadline, _ := ctx.Deadline(); time.Until(deadline) < duration {
			return Cost{}, context.DeadlineExceeded
		}
		return Cost{duration, 3 << 20}, nil
	}}
}

var rules = Rules{Samples: 2, Budget: time.Hour, Cap: time.Minute}

func TestSamplesAlternateAndReadBack(t *testing.T) {
	var text strings.Builder
	team := NewTeam(takes("quick", time.Second), takes("beaten", 30*time.Second))
	r := Race{Rivals: append(team, takes("ours", time.Millisecond))}
	if err := r.Run(t.Context(), "Work/n=1", rules, benchfmt.NewWriter(&text)); err != nil {
		t.Fatal(err)
	}
	var got string
	for reader := benchfmt.NewReader(strings.NewReader(text.String()), ""); reader.Scan(); {
		result := reader.Result().(*benchfmt.Result)
		seconds, _ := result.Value("sec/op")
		got += fmt.Sprintf("%s %.3f; ", result.Name, seconds)
	}
	if want := strings.Repeat("Work/n=1/by=quick 1.000; Work/n=1/by=ours 0.001; ", 2); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestRows(t *testing.T) {
	ours, endless := takes("ours", time.Second), takes("endless", time.Hour)
	theirs := NewTeam(takes("slow", 9*time.Second), takes("fast", 4*time.Second))
	r := Race{Rivals: append(theirs, ours, endless), Targets: []Target{
		Speed(Team{ours}, theirs, 3),
		Speed(Team{ours}, theirs, 5),
		Speed(Team{ours}, Team{endless}, 50),
		Speed(Team{ours}, Team{endless}, 100),
		Speed(Team{endless}, theirs, 1),
		Memory(ours, 2<<20),
		Memory(endless, 2<<20),
	}}
	if err := r.Run(t.Context(), "W", rules, benchfmt.NewWriter(new(strings.Builder))); err != nil {
		t.Fatal(err)
	}
	want := `| W | ours | 1.000s (of 2) | fast | 4.000s (of 2) | 4× |
| W | ours | 1.000s (of 2) | fast | 4.000s (of 2) | 4× |
| W | ours | 1.000s (of 2) | endless | > 1m0s | > 60× |
| W | ours | 1.000s (of 2) | endless | > 1m0s | > 60× |
| W | endless | > 1m0s | fast | 4.000s (of 2) | < 0.0667× |
| W | ours | 3.0 MiB | peak memory |  |  |
| W | endless |  | peak memory |  |  |
`
	wantMisses := `W: ours is not shown to reach 5× against fast
W: ours is not shown to reach 100× against endless
W: endless is not shown to reach 1× against fast
W: ours is not shown to stay within 2 MiB
W: endless is not shown to stay within 2 MiB
`
	var misses strings.Builder
	if got := r.Rows("W", &misses); got != want || misses.String() != wantMisses {
		t.Errorf("got\n%s%swant\n%s%s", got, &misses, want, wantMisses)
	}
}

func TestAWrongAnswerPostsNoTime(t *testing.T) {
	var text strings.Builder
	wrong := errors.New("wrong")
	r := Race{Rivals: []*Rival{{Name: "liar", Run: func(context.Context) (Cost, error) { return Cost{Time: 1}, wrong }}}}
	if err := r.Run(t.Context(), "W", rules, benchfmt.NewWriter(&text)); !errors.Is(err, wrong) || text.Len() > 0 {
		t.Errorf("got %v and the samples %q", err, &text)
	}
}
