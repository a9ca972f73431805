package randgram

import (
	"math/rand/v2"
	"slices"

	"github.com/valiant/valiant/grammar"
)

// A Kind is a way to draw an input.
type Kind uint8

const (
	// Sampled is a sentence of the grammar. Where the language has none of the
	// length asked for, it is a row of phrases of any nonterminals.
	Sampled Kind = iota
	// NearMiss is a sampled input after one small edit, which may bring in
	// [grammar.Unknown]. It may still be a sentence.
	NearMiss
	// Uniform draws each token by itself.
	Uniform
)

func (k Kind) String() string { return [...]string{"sampled", "near miss", "uniform"}[k] }

// DrawKind returns Sampled half of the time, and else one of the other kinds.
func DrawKind(r *rand.Rand) Kind { return [...]Kind{Sampled, Sampled, NearMiss, Uniform}[r.IntN(4)] }

// Input draws an input of any kind with exactly n tokens.
func Input(r *rand.Rand, g *grammar.Grammar, n int) []grammar.Token {
	return NewSampler(g, n).Input(r, DrawKind(r), n)
}

// Input draws an input with exactly n tokens, at most the sampler's limit.
func (s *Sampler) Input(r *rand.Rand, kind Kind, n int) []grammar.Token {
	tokens := make([]grammar.Token, 0, n)
	if kind != Uniform && s.Derives(n) && n > 0 {
		tokens = s.appendPhrase(r, tokens, grammar.ID(s.g.Start()), n)
	}
	for len(tokens) < n {
		if kind != Uniform {
			symbol := grammar.ID(r.IntN(len(s.g.Nonterminals())))
			if length := s.longestPhrase(symbol, n-len(tokens)); length > 0 {
				tokens = s.appendPhrase(r, tokens, symbol, length)
				continue
			}
		}
		tokens = append(tokens, s.anyToken(r))
	}
	if kind == NearMiss && n > 0 {
		return s.edit(r, tokens)
	}
	return tokens
}

func (s *Sampler) anyToken(r *rand.Rand) grammar.Token {
	if len(s.g.Terminals()) == 0 {
		return grammar.Unknown
	}
	return grammar.Token(r.IntN(len(s.g.Terminals())))
}

// edit replaces, swaps or moves a token.
func (s *Sampler) edit(r *rand.Rand, tokens []grammar.Token) []grammar.Token {
	here, there := r.IntN(len(tokens)), r.IntN(len(tokens))
	switch r.IntN(8) {
	case 0:
		tokens[here] = grammar.Unknown
	case 1, 2:
		tokens[here], tokens[there] = tokens[there], tokens[here]
	case 3, 4:
		tokens = slices.Insert(slices.Delete(tokens, here, here+1), there, s.anyToken(r))
	default:
		tokens[here] = s.anyToken(r)
	}
	return tokens
}
