package boolmat

import (
	"errors"
	"sync"
	"testing"
)

// An account is a Reserve that keeps the books.
type account struct {
	sync.Mutex
	limit, used, peak, least int64
}

var errNoRoom = errors.New("no room")

func (a *account) reserve(bytes int64) error {
	a.Lock()
	defer a.Unlock()
	if a.used+bytes > a.limit {
		return errNoRoom
	}
	a.used += bytes
	a.peak, a.least = max(a.peak, a.used), min(a.least, a.used)
	return nil
}

func TestProductsGiveBackWhatTheyBook(t *testing.T) {
	for _, a := range []*Matrix{classes(1, 330), uniform(1, 600, 0.002)} {
		for _, opts := range everyMethod() {
			if !opts.tiled() && a.rows > 500 {
				continue // these do not look at the density
			}
			for _, limit := range []int64{1 << 40, 10_000, 0} {
				books, product := account{limit: limit}, New(a.Dims())
				opts.Reserve = books.reserve
				err := product.Mul(t.Context(), a, a, opts)
				if fits := limit == 1<<40; fits && (err != nil || books.peak < product.Bytes()-8*int64(len(product.tiles))) || !fits && !errors.Is(err, errNoRoom) {
					t.Errorf("%+v, limit %d: error %v, peak %d for a result of %d", opts, limit, err, books.peak, product.Bytes())
				}
				if books.used != 0 || books.least < 0 {
					t.Errorf("%+v, limit %d: %d bytes stay booked, and the least was %d", opts, limit, books.used, books.least)
				}
			}
		}
	}
}

func TestReleaseGivesBackATileOnce(t *testing.T) {
	books := account{limit: 1 << 40}
	maker, _ := NewMultiplier(Options{Reserve: books.reserve})
	other, _ := NewMultiplier(Options{Reserve: books.reserve})
	first, second := maker.NewTile(), maker.NewTile()
	if maker.Release(first); books.used != tileBytes {
		t.Errorf("%d bytes are booked for one tile", books.used)
	}
	other.Release(second)
	other.Close()
	maker.Close()
	if maker.Close(); books.used != 0 || books.least < 0 {
		t.Errorf("%d bytes stay booked, and the least was %d", books.used, books.least)
	}
}
