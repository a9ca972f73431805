package boolmat

import "math/bits"

// A summary keeps what the outlines of an operand's blocks add up to, for all the
// terms that share the operand. Each part is worked out when first asked for.
type summary struct {
	hasOuter bool
	hasInner uint8
	outer    [8]uint64
	common   [8]uint64
	least    [8]int
}

func (s *summary) forget() { s.hasOuter, s.hasInner = false, 0 }

// reach returns the ORs of the masks at the places: by block row if shift is 3, and
// by block column if it is 0.
func (s *summary) reach(masks *[64]uint64, places uint64, shift uint) *[8]uint64 {
	if !s.hasOuter {
		s.hasOuter, s.outer = true, [8]uint64{}
		for ; places != 0; places &= places - 1 {
			place := lowest(places)
			s.outer[place>>shift&7] |= masks[place]
		}
	}
	return &s.outer
}

// innerBits returns the AND of the masks at the places of inner block k, and the
// fewest bits that any of them has.
func (s *summary) innerBits(k int, masks *[64]uint64, places uint64) (common uint64, least int) {
	if k &= 7; s.hasInner>>k&1 == 0 {
		common, least = ones, BlockSide
		for ; places != 0; places &= places - 1 {
			mask := masks[lowest(places)]
			common, least = common&mask, min(least, bits.OnesCount64(mask))
		}
		s.common[k], s.least[k] = common, least
		s.hasInner |= 1 << k
	}
	return s.common[k], s.least[k]
}
