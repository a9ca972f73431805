package valiant

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/grammar"
)

// A Match is a non-empty substring that the start symbol derives: the tokens
// between the posts From and To of the text.
type Match struct{ From, To int64 }

// A Text yields consecutive pieces of one input, or an error that ends it. It
// may reuse a piece's storage for the next.
type Text = iter.Seq2[[]grammar.Token, error]

// Whole returns the text that consists of tokens.
func Whole(tokens []grammar.Token) Text {
	return func(yield func([]grammar.Token, error) bool) { yield(tokens, nil) }
}

// FindOptions limit and tune a search.
type FindOptions struct {
	// MaxLength, if above 0, keeps only the matches of at most that many tokens.
	// The search then fills a band of the chart, a window at a time, so its time
	// is linear in the text and its memory does not depend on it. The text may
	// be longer than [chart.MaxTokens], unless MaxLength is above half of that.
	MaxLength int
	// Engine fills the windows. The default is [Engine], the only one that saves
	// work outside the band.
	Engine chart.Engine
	// Options go to the engine, for each window anew. Prune is ignored, since
	// a match need not be in a parse of the whole text.
	Options chart.Options
}

// Find yields the matches in a text, ordered by From and then To. An error is
// the last thing yielded.
func Find(ctx context.Context, g *grammar.Grammar, text Text, opts FindOptions) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		err := scan(ctx, g, text, opts, func(w window) error {
			for from := range w.starts {
				for to := range w.chart.Ends(g.Start(), from) {
					if to-from > w.band {
						break
					}
					if !yield(Match{w.offset + int64(from), w.offset + int64(to)}, nil) {
						return errEnough
					}
				}
				if err := ctx.Err(); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil && !errors.Is(err, errEnough) {
			yield(Match{}, err)
		}
	}
}

var errEnough = errors.New("the caller wants no more matches")

// CountMatches returns how many matches [Find] would yield, without listing them.
func CountMatches(ctx context.Context, g *grammar.Grammar, text Text, opts FindOptions) (int64, error) {
	var count int64
	err := scan(ctx, g, text, opts, func(w window) error {
		for block := range w.chart.PackedBlocks() {
			if block.Symbol != g.Start() {
				continue
			}
			for _, ends := range block.Words {
				from := block.From + bits.TrailingZeros64(block.Present)
				if block.Present &= block.Present - 1; from < w.starts {
					within := max(from+w.band+1-block.To, 0)
					count += int64(bits.OnesCount64(ends & (1<<within - 1)))
				}
			}
		}
		return nil
	})
	return count, err
}

// A window is the chart of a stretch of text, complete for the spans of up to
// band tokens. It answers for the matches that begin at its first starts posts;
// the next window begins where those end.
type window struct {
	chart  *chart.Chart
	offset int64
	starts int
	band   int
}

// minWindow is the fewest tokens in a window that is not the last. It is a
// variable so that tests can lower it.
var minWindow = 8191

func scan(ctx context.Context, g *grammar.Grammar, text Text, opts FindOptions, visit func(window) error) error {
	opts.Options.Prune = false
	maxLength := opts.MaxLength
	if maxLength < 0 {
		return fmt.Errorf("the greatest length of a match, %d, is negative", maxLength)
	}
	_, banded := opts.Engine.(Engine)
	banded = banded || opts.Engine == nil
	// Without a band there is one window, and the engine refuses it if it is full.
	size, w := chart.MaxTokens+1, window{band: chart.MaxTokens}
	if maxLength > 0 {
		w.band = min(maxLength, chart.MaxTokens)
		switch {
		case maxLength > chart.MaxTokens/2:
		case banded:
			size = min(max(minWindow, 4*maxLength), chart.MaxTokens)
		default:
			size = max(2*maxLength, boolmat.BlockSide-1)
		}
	}
	var tokens []grammar.Token
	search := func(starts int) (err error) {
		if banded {
			w.chart, err = fill(ctx, g, tokens, w.band, opts.Options, (*schedule).recurse)
		} else {
			w.chart, err = opts.Engine.Fill(ctx, g, tokens, opts.Options)
		}
		if err != nil {
			return err
		}
		w.starts = starts
		err = visit(w)
		w.chart, w.offset, tokens = nil, w.offset+int64(starts), slices.Delete(tokens, 0, starts)
		return err
	}
	for piece, err := range text {
		for err == nil && len(piece) > 0 {
			taken := min(len(piece), size-len(tokens))
			if tokens, piece = append(tokens, piece[:taken]...), piece[taken:]; len(tokens) == size {
				err = search(size - w.band + 1)
			}
		}
		if err != nil {
			return err
		}
	}
	return search(len(tokens))
}
