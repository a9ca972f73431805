package valiant

import (
	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/chart"
)

// sweep fills the table in the order of CYK, with tiles for cells: diagonal by
// diagonal, each tile through all of its split points before the next.
func (s *schedule) sweep() {
	s.start()
	side := max(s.tile, s.leaf)
	count := (s.posts + side - 1) / side
	for diagonal := 0; diagonal < count && !s.stopped(); diagonal++ {
		s.share(count-diagonal, func(row int) { s.sweepTile(s.span(row*side, side), s.span((row+diagonal)*side, side)) })
		if s.milestone != nil && diagonal&(diagonal+1) == 0 && (diagonal+1)*side >= firstLevel && diagonal+1 < count {
			rest := 1 - (float64(diagonal)+0.5)*float64(side)/float64(s.posts)
			s.milestone(1 - rest*rest)
		}
	}
}

func (s *schedule) sweepTile(rows, cols boolmat.Span) {
	if rows.To < cols.From {
		window := boolmat.Window{Rows: rows, Inner: boolmat.Span{From: rows.To, To: cols.From}, Cols: cols}
		s.multiplyTiles(window)
		report(s.trace, window)
	}
	thread := s.acquire()
	defer s.release(thread, s.work(rows, cols))
	switch {
	case s.staysEmpty(rows, cols):
	case s.leaf > boolmat.BlockSide && s.leaf >= s.tile:
		s.finishLeaf(thread, rows, cols)
	default:
		s.sweepRows(thread, rows, cols, min(s.leaf, boolmat.BlockSide), s.trace)
	}
}

// sweepRows completes a triangle or a square by CYK over leaves of the given
// side, from the last row to the first.
func (s *schedule) sweepRows(thread int, rows, cols boolmat.Span, side int, trace func(chart.Step)) {
	for top := (rows.To - 1) &^ (side - 1); top >= rows.From; top -= side {
		for left := max(top, cols.From); left < cols.To && !s.stopped(); left += side {
			window := boolmat.Window{Rows: s.span(top, side), Cols: s.span(left, side)}
			if s.pastBand(window.Rows, window.Cols) {
				break
			}
			lacking := [...]boolmat.Span{{From: top + side, To: min(rows.To, left)}, {From: max(cols.From, rows.To), To: left}}
			for _, window.Inner = range lacking {
				if window.Inner.From < window.Inner.To {
					s.multiply(thread, window)
					report(trace, window)
				}
			}
			if !s.staysEmpty(window.Rows, window.Cols) {
				s.closeLeaf(thread, window.Rows, window.Cols)
			}
			report(trace, boolmat.Window{Rows: window.Rows, Cols: window.Cols})
		}
	}
}
