package search

import (
	"context"
	"math"
	"slices"

	"github.com/valiant/valiant/grammar"
	"github.com/valiant/valiant/internal/weighted"
)

// tagClasses is the most classes of tags that an automatic projection has.
const tagClasses = 15

// mergeSimilar returns a class for each nonterminal, numbered from 0 with gaps. The start
// symbol has its own, and the phrases share one: a finer grammar costs more than it prunes.
// Tags cover one token and cost little, so only those with similar words are merged.
func mergeSimilar(ctx context.Context, u *usage) []int32 {
	const phrase, firstTag = 1, 2
	g, classes := u.Grammar, make([]int32, len(u.Of))
	var tags []grammar.Symbol
	for s, x := range u.Of {
		switch {
		case x == none || x == u.Start:
		case isTag(u.Form, x):
			classes[s], tags = firstTag+int32(len(tags)), append(tags, grammar.Symbol(s))
		default:
			classes[s] = phrase
		}
	}
	if len(tags) <= tagClasses {
		return classes
	}
	words := weighted.NewLists(len(classes), func(yield func(id, feature)) {
		for r, rule := range g.Rules() {
			if len(rule.Body) == 1 && rule.Body[0].IsTerminal() {
				yield(id(rule.Head), feature{int32(rule.Body[0].Token()), u.shares[r]})
			}
		}
	})
	points := make([]point, len(tags))
	for i, s := range tags {
		points[i] = point{features: words.Of(id(s)), weight: u.outside[u.Of[s]]}
	}
	for i, class := range cluster(ctx, points, len(g.Terminals()), tagClasses) {
		classes[tags[i]] = firstTag + class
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
