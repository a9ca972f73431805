package search

import (
	"context"
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
)

// The most classes that an automatic projection has, besides the start symbol's.
// Tags cover one token, so they cost little.
const phraseClasses, tagClasses = 2, 24

// mergeSimilar returns a class for each nonterminal, numbered from 0 with gaps.
// It merges those whose rules begin and end alike: first the tags, and then the
// others, twice, so that the second round can tell them apart as children too.
func mergeSimilar(ctx context.Context, u *usage) []int32 {
	g := u.Grammar
	classes := make([]int32, len(u.Of))
	var tags, phrases []grammar.Symbol
	for s, x := range u.Of {
		switch {
		case x == none || x == u.Start:
		case isTag(u.Form, x):
			tags = append(tags, grammar.Symbol(s))
		default:
			phrases = append(phrases, grammar.Symbol(s))
		}
	}
	firstTag, firstPhrase := int32(1), int32(1+tagClasses)
	firstToken := firstPhrase + phraseClasses
	merge := func(members []grammar.Symbol, first int32, count int) {
		merged := make([]int32, len(members))
		for i := range merged {
			merged[i] = int32(i)
		}
		if len(members) > count {
			features := weighted.NewLists(len(classes), func(yield func(id, feature)) {
				for r, rule := range g.Rules() {
					for side := 0; side < 2 && len(rule.Body) > 0; side++ {
						number := firstToken
						if s := rule.Body[side*(len(rule.Body)-1)]; s.IsTerminal() {
							number += int32(s.Token())
						} else {
							number = classes[s]
						}
						yield(id(rule.Head), feature{2*number + int32(side), u.shares[r]})
					}
				}
			})
			points := make([]point, len(members))
			for i, s := range members {
				points[i] = point{features: features.Of(id(s)), weight: u.outside[u.Of[s]]}
			}
			merged = cluster(ctx, points, 2*(int(firstToken)+len(g.Terminals())), count)
		}
		for i, s := range members {
			classes[s] = first + merged[i]
		}
	}
	merge(tags, firstTag, tagClasses)
	for range 2 {
		merge(phrases, firstPhrase, phraseClasses)
	}
	return classes
}

// A point is a distribution over features, which may be listed more than once.
type point struct {
	features []feature
	weight   float64
}

type feature struct {
	number int32
	share  float64
}

// cluster is k-means under cross-entropy. Each new centre starts at the point
// that would gain most from a centre of its own.
func cluster(ctx context.Context, points []point, features, k int) []int32 {
	const rounds, unseen = 3, 1e-4
	clusters, sums := make([]int32, len(points)), make([]float64, features)
	surprise := slices.Repeat([]float64{-math.Log(unseen)}, features)
	// centre calls use with the cross-entropy of a point against the mean of some.
	centre := func(members []point, use func(entropy func(point) float64)) {
		total := 0.0
		for _, p := range members {
			for _, f := range p.features {
				sums[f.number], total = sums[f.number]+p.weight*f.share, total+p.weight*f.share
			}
		}
		var seen []int32
		for _, p := range members {
			for _, f := range p.features {
				if sums[f.number] > 0 {
					surprise[f.number], sums[f.number], seen = -math.Log(unseen+sums[f.number]/total), 0, append(seen, f.number)
				}
			}
		}
		use(func(p point) (entropy float64) {
			for _, f := range p.features {
				entropy += f.share * surprise[f.number]
			}
			return entropy
		})
		for _, number := range seen {
			surprise[number] = -math.Log(unseen)
		}
	}
	own, nearest := make([]float64, len(points)), slices.Repeat([]float64{infinite}, len(points))
	attract := func(c int32, members []point) {
		centre(members, func(entropy func(point) float64) {
			for i, p := range points {
				if e := entropy(p); e < nearest[i] {
					nearest[i], clusters[i] = e, c
				}
			}
		})
	}
	for i, p := range points {
		centre(points[i:i+1], func(entropy func(point) float64) { own[i] = entropy(p) })
	}
	attract(0, points)
	for c := int32(1); int(c) < k && ctx.Err() == nil; c++ {
		worst := 0
		for i, p := range points {
			if p.weight*(nearest[i]-own[i]) > points[worst].weight*(nearest[worst]-own[worst]) {
				worst = i
			}
		}
		attract(c, points[worst:worst+1])
	}
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		members := make([][]point, k)
		for i, c := range clusters {
			members[c], nearest[i] = append(members[c], points[i]), infinite
		}
		for c := range members {
			attract(int32(c), members[c])
		}
	}
	return clusters
}
