package movement

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// The default method has two forms. With pressure a step is plain by itself,
// and movements of 2 s are worth telling; without, it takes longer.
const (
	forestOnECG      = "forest"
	forestOnPressure = "forest+pressure"
)

const (
	// examplesPerTree are drawn evenly from the classes.
	examplesPerTree = 2000
	// A forest gets trees until it has this many, or this many nodes.
	mostTrees, mostNodes = 300, 10_000
)

// A forest is a vote of extremely randomised trees (Geurts, Ernst and Wehenkel,
// Machine Learning 63, 2006). It needs no scaling or tuning, and so suits both
// 20 s of each class and hours.
type forest struct {
	Trees []tree `json:"trees"`
	// Linear has as many votes as all trees together. Pressure does not need it.
	Linear   discriminant `json:"linear,omitempty"`
	pressure bool
	version1 bool
}

// A tree lists its nodes, each before those below it. From node i, a feature
// under the limit leads to node i+1, and any other to node Next[i]. A leaf has
// the feature -1, and its class in Next.
type tree struct {
	Feature []int     `json:"feature"`
	Limit   []float32 `json:"limit"`
	Next    []int     `json:"next"`
}

type example struct {
	x     []float32
	class int
}

func (f *forest) inputs(w *Window) []float32 {
	switch {
	case f.pressure:
		return w.features.pressure[:]
	case f.version1:
		return w.features.ecg[:ecgSpectrum]
	}
	return w.features.ecg[:]
}

func (f *forest) fit(l lesson) (err error) {
	byClass := make([][]example, len(l.classes))
	for _, r := range l.runs {
		for i := range r.windows {
			if w := &r.windows[i]; w.features.hasPressure || !f.pressure {
				byClass[r.class] = append(byClass[r.class], example{f.inputs(w), r.class})
			}
		}
	}
	each := 0
	for class, examples := range byClass {
		if len(examples) == 0 {
			return fmt.Errorf("the forces are lost throughout the class %q; give it other spans", l.classes[class])
		}
		each = min(max(each, len(examples)), examplesPerTree/len(byClass))
	}
	g := grower{rng: rand.New(rand.NewPCG(1, 0)), classes: len(byClass), smallest: max(2, each/40)}
	if !f.pressure {
		byClass = drifted(byClass, driftECG, g.rng)
	}
	for nodes := 0; len(f.Trees) < mostTrees && nodes < mostNodes; nodes += len(g.tree.Next) {
		var drawn []example
		for _, examples := range byClass {
			for range each {
				drawn = append(drawn, examples[g.rng.IntN(len(examples))])
			}
		}
		g.tree = tree{}
		g.grow(drawn)
		f.Trees = append(f.Trees, g.tree)
	}
	if !f.pressure {
		f.Linear, err = fitDiscriminant(byClass)
	}
	return err
}

type grower struct {
	rng      *rand.Rand
	classes  int
	smallest int // number of examples that is split
	tree     tree
}

func (g *grower) grow(examples []example) {
	counts := make([]int, g.classes)
	for _, e := range examples {
		counts[e.class]++
	}
	t, at, most := &g.tree, len(g.tree.Next), slices.Max(counts)
	t.Feature, t.Limit, t.Next = append(t.Feature, -1), append(t.Limit, 0), append(t.Next, slices.Index(counts, most))
	if most == len(examples) || len(examples) < g.smallest {
		return
	}
	feature, limit := g.split(examples, counts)
	if feature < 0 {
		return
	}
	under := 0
	for i, e := range examples {
		if e.x[feature] < limit {
			examples[i], examples[under] = examples[under], e
			under++
		}
	}
	t.Feature[at], t.Limit[at] = feature, limit
	g.grow(examples[:under])
	t.Next[at] = len(t.Next)
	g.grow(examples[under:])
}

// split returns the best by Gini's measure of a few random splits, or -1.
func (g *grower) split(examples []example, counts []int) (feature int, limit float32) {
	const tries = 6
	feature, best := -1, 0.0
	under := make([]int, g.classes)
	for _, f := range g.rng.Perm(len(examples[0].x))[:tries] {
		lo, hi := examples[0].x[f], examples[0].x[f]
		for _, e := range examples {
			lo, hi = min(lo, e.x[f]), max(hi, e.x[f])
		}
		at := float32(math.Round(1000*float64(lo+g.rng.Float32()*(hi-lo))) / 1000)
		clear(under)
		n := 0
		for _, e := range examples {
			if e.x[f] < at {
				under[e.class]++
				n++
			}
		}
		if n == 0 || n == len(examples) {
			continue
		}
		purity := 0.0
		for class, u := range under {
			over := counts[class] - u
			purity += float64(u*u)/float64(n) + float64(over*over)/float64(len(examples)-n)
		}
		if purity > best {
			feature, limit, best = f, at, purity
		}
	}
	return feature, limit
}

func (f *forest) check(classes int) error {
	if len(f.Trees) == 0 {
		return errors.New("it has no trees")
	}
	features := len(f.inputs(&Window{}))
	ragged := slices.ContainsFunc(f.Linear, func(w []float64) bool { return len(w) != features+1 })
	if ragged || !f.pressure && len(f.Linear) != classes || f.pressure && f.Linear != nil {
		return errors.New(`its "linear" weights are damaged`)
	}
	for i, t := range f.Trees {
		n := len(t.Next)
		whole := n > 0 && len(t.Feature) == n && len(t.Limit) == n
		for at := 0; at < n && whole; at++ {
			if next := t.Next[at]; t.Feature[at] < 0 {
				whole = next >= 0 && next < classes
			} else {
				whole = t.Feature[at] < features && next > at && next < n
			}
		}
		if !whole {
			return fmt.Errorf("tree %d is damaged", i+1)
		}
	}
	return nil
}

func (f *forest) newScorer() scorer {
	if f.pressure || f.version1 {
		return f.score
	}
	var r residue
	return func(dst []float64, w *Window) bool {
		r.describe(w)
		return f.score(dst, w)
	}
}

func (f *forest) score(dst []float64, w *Window) bool {
	if f.pressure && !w.features.hasPressure {
		return false
	}
	clear(dst)
	x := f.inputs(w)
	if !f.pressure {
		f.Linear.probabilities(dst, x)
	}
	vote := 1 / float64(len(f.Trees))
	for i := range f.Trees {
		t, at := &f.Trees[i], 0
		for t.Feature[at] >= 0 {
			if x[t.Feature[at]] < t.Limit[at] {
				at++
			} else {
				at = t.Next[at]
			}
		}
		dst[t.Next[at]] += vote
	}
	return true
}
