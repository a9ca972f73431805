package weighted

// A bound holds the posts between which a symbol's items can lie and still be part
// of a nonterminal's, plus 1, or 0 while unknown. In a table of one leaf they follow
// from the tags: most prefixes of a treebank's rules wait for a tag that does not come.
type bound struct{ earliest, latest int32 }

// lastDiagonal returns the last diagonal of the leaf on which a symbol is needed.
func (s *sweep) lastDiagonal(x ID) int32 {
	_, last := s.diagonals()
	last = min(last, int(s.widths[x])-s.offset)
	if s.bounds == nil {
		return int32(last)
	}
	return min(int32(last), s.latest(x)-s.earliest(x))
}

// isTag reports whether a symbol has only rules of one terminal. Its items are then
// known before any other's.
func (s *sweep) isTag(x ID) bool {
	symbol := &s.Symbols[x]
	return symbol.Width == 1 && symbol.EmptyWeight == nothing && symbol.From < symbol.To && !s.Edges[symbol.From].plain()
}

// tagAt reports whether a tag has an item that starts at a post.
func (s *sweep) tagAt(x ID, post int32) bool {
	b := &s.bands[x]
	return b.weights != nil && *b.at(1, int(post), s.stride) != s.Zero()
}

func (s *sweep) earliest(x ID) int32 {
	if known := s.bounds[x].earliest; known != 0 {
		return known - 1
	}
	post := int32(0)
	if left := s.Symbols[x].Left; left != None && s.Symbols[left].EmptyWeight == nothing {
		post = s.earliest(left)
	} else if s.isTag(x) {
		for int(post) < len(s.tokens) && !s.tagAt(x, post) {
			post++
		}
	}
	s.bounds[x].earliest = post + 1
	return post
}

func (s *sweep) latest(x ID) int32 {
	if known := s.bounds[x].latest; known != 0 {
		return known - 1
	}
	symbol, post := &s.Symbols[x], int32(0)
	if symbol.Nonterminal != None || symbol.Cycle != None || len(s.ByRight.Of(x)) > 0 || len(s.wrapsOf(x)) > 0 {
		post = int32(len(s.tokens))
	} else {
		links := s.Links.Of(x)
		for i := range links {
			post = max(post, s.latest(links[i].Head))
		}
		for _, p := range s.ByLeft.Of(x) {
			post = max(post, s.latest(p.Head)-1)
		}
	}
	if right := symbol.Right; right != None && s.isTag(right) {
		for post > 0 && !s.tagAt(right, post-1) {
			post--
		}
	}
	s.bounds[x].latest = post + 1
	return post
}
