package forest

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/valiant/valiant/internal/meter"
)

// Below 2^modulusBits, the 64 products of a run add up within 128 bits.
const modulusBits = 61

// Threads beyond the first may take this many bytes together.
const maxThreadBytes = 128 << 20

// countByResidues finds a count of at most the given length from its remainders
// by several moduli (the Chinese remainder theorem). Each takes one pass and one
// machine word a slot, however long the numbers are, and passes are independent.
func (f *Forest) countByResidues(ctx context.Context, length int) (*big.Int, error) {
	moduli, err := coprimeModuli(ctx, length)
	if err != nil {
		return nil, err
	}
	threads := min(cmp.Or(f.options.Threads, runtime.GOMAXPROCS(0)), len(moduli),
		1+int(maxThreadBytes/meter.Bytes[uint64](f.graph.slots+1)))
	var (
		group      errgroup.Group
		remainders = make([]uint64, len(moduli))
		taken      atomic.Int64
		reporting  sync.Mutex
		done       float64
	)
	for thread := range threads {
		m := meter.New(ctx, &f.budget)
		defer m.Close()
		p := newPass[uint64](f.graph, m)
		if m.Err != nil && thread > 0 {
			break // there is room for fewer threads
		}
		group.Go(func() (err error) {
			for i := int(taken.Add(1)) - 1; i < len(moduli) && err == nil; i = int(taken.Add(1)) - 1 {
				remainders[i], err = p.run(moduli[i], f.root())
				reporting.Lock()
				done++
				f.report(done / float64(len(moduli)))
				reporting.Unlock()
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return combine(ctx, moduli, remainders)
}

// coprimeModuli returns pairwise coprime moduli whose product is at least 2^length.
func coprimeModuli(ctx context.Context, length int) ([]modulus, error) {
	var moduli []modulus
	var divisor, candidate big.Int
	for product, m := big.NewInt(1), uint64(1<<modulusBits-1); product.BitLen() <= length && ctx.Err() == nil; m -= 2 {
		if divisor.GCD(nil, nil, product, candidate.SetUint64(m)).BitLen() == 1 {
			moduli = append(moduli, modulus(m))
			product.Mul(product, &candidate)
		}
	}
	return moduli, ctx.Err()
}

// combine returns the least number that has the given remainders.
func combine(ctx context.Context, moduli []modulus, remainders []uint64) (*big.Int, error) {
	number, product := new(big.Int), big.NewInt(1)
	var m, digit, inverse big.Int
	for i := 0; i < len(moduli) && ctx.Err() == nil; i++ {
		m.SetUint64(uint64(moduli[i]))
		digit.Sub(digit.SetUint64(remainders[i]), number).Mod(&digit, &m)
		digit.Mul(&digit, inverse.ModInverse(product, &m)).Mod(&digit, &m)
		number.Add(number, digit.Mul(&digit, product))
		product.Mul(product, &m)
	}
	return number, ctx.Err()
}

// A modulus is the semiring of the integers modulo it.
type modulus uint64

func (modulus) one() uint64 { return 1 }

func (m modulus) overRules(edges []edge, band []uint64) (sum uint64) {
	for _, e := range edges {
		if sum += band[e.body]; sum >= uint64(m) {
			sum -= uint64(m)
		}
	}
	return sum
}

func (m modulus) overSplits(runs []run, slots []uint64) uint64 {
	var top, high, low uint64
	for _, r := range runs {
		// Between two split points, one factor or the other is an unused slot: 0.
		first, end := bits.TrailingZeros64(r.bits), bits.Len64(r.bits)
		h, l := dot(slots[int(r.left)+first:int(r.left)+end], slots[int(r.right)+first:])
		var carry uint64
		low, carry = bits.Add64(low, l, 0)
		high, carry = bits.Add64(high, h, carry)
		top += carry
	}
	if top > 0 || high >= uint64(m) {
		_, high = bits.Div64(top, high, uint64(m))
	}
	_, low = bits.Div64(high, low, uint64(m))
	return low
}

// Inlined, the loop would have to keep its sums in memory.
//
//go:noinline
func dot(a, b []uint64) (high, low uint64) {
	b = b[:len(a)]
	var carry uint64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		h, l := bits.Mul64(a[0], b[0])
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
		h, l = bits.Mul64(a[1], b[1])
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
		h, l = bits.Mul64(a[2], b[2])
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
		h, l = bits.Mul64(a[3], b[3])
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
	}
	for i, x := range a {
		h, l := bits.Mul64(x, b[i])
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
	}
	return high, low
}
