package nn

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestLogOddsOfAKnownNet(t *testing.T) {
	net := &Net{Layers: []Layer{
		{Weights: [][]float32{{1, 0}, {0, 1}, {-1, 0}, {1, 1}, {2, -1}}, Biases: []float32{0, 1, 0, -1, 0.5}},
		{Weights: [][]float32{{1, -2, 100, -1, 2}}, Biases: []float32{0.25}},
	}}
	x := []float32{2, 3} // the hidden units are 2, 4, 0, 4 and 1.5
	if got := net.LogOdds(x); got != -6.75 {
		t.Errorf("log-odds %g, want -6.75", got)
	}
	if allocs := testing.AllocsPerRun(10, func() { net.LogOdds(x) }); allocs != 0 {
		t.Errorf("%g allocations", allocs)
	}
}

func TestCheck(t *testing.T) {
	shaped := func(sizes ...int) *Net {
		net, _ := allocate(sizes)
		return net
	}
	if err := shaped(3, MaxUnits, 1).Check(3); err != nil {
		t.Error(err)
	}
	ragged, unbiased := shaped(3, 4, 1), shaped(3, 4, 1)
	ragged.Layers[0].Weights[2] = []float32{1}
	unbiased.Layers[1].Biases = nil
	for name, net := range map[string]*Net{
		"no layers": {}, "other inputs": shaped(2, 4, 1), "two outputs": shaped(3, 4, 2),
		"too wide": shaped(3, MaxUnits+1, 1), "ragged": ragged, "no biases": unbiased,
	} {
		if net.Check(3) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestGradientAgainstFiniteDifferences(t *testing.T) {
	tr := newTrainer([]int{3, 6, 5, 1}, rand.New(rand.NewPCG(1, 2)))
	examples := []Example{{X: []float32{0.9, -1.2, 0.4}, Yes: true, Weight: 1}, {X: []float32{-0.7, 0.5, 1.6}, Weight: 2.5}}
	checkGradient(t, tr, examples, func() (sum float64) {
		for _, e := range examples {
			z := tr.net.LogOdds(e.X)
			if e.Yes {
				z = -z
			}
			sum += float64(e.Weight) * math.Log1p(math.Exp(z))
		}
		return sum
	})
}

func TestClassGradientAgainstFiniteDifferences(t *testing.T) {
	tr := newTrainer([]int{4, 10, 5}, rand.New(rand.NewPCG(1, 2)))
	examples := []Example{
		{X: []float32{0.9, -1.2, 0.4, 0.3}, Class: 3, Weight: 1},
		{X: []float32{-0.7, 0.5, 1.6, -1}, Class: 0, Weight: 2.5},
	}
	checkGradient(t, tr, examples, func() (sum float64) {
		p := make([]float64, 5)
		for _, e := range examples {
			tr.net.Probabilities(p, e.X)
			sum -= float64(e.Weight) * math.Log(p[e.Class])
		}
		return sum
	})
}

func checkGradient(t *testing.T, tr *trainer, examples []Example, loss func() float64) {
	t.Helper()
	for _, e := range examples {
		tr.accumulate(e)
	}
	const h = 1e-3
	live := 0
	for i, p := range tr.params {
		tr.params[i] = p + h
		above := loss()
		tr.params[i] = p - h
		want := (above - loss()) / (2 * h)
		tr.params[i] = p
		if got := float64(tr.grads[i]); math.Abs(got-want) > 1e-3 {
			t.Errorf("parameter %d: gradient %g, want %g", i, got, want)
		}
		if math.Abs(want) > 0.01 {
			live++
		}
	}
	if live < len(tr.params)/3 {
		t.Errorf("only %d of %d parameters bear on the loss", live, len(tr.params))
	}
}

// The inputs differ in offset and scale, and one is constant, so the net is
// right only if it has taken over the standardising.
func TestFitLearnsXOR(t *testing.T) {
	var examples []Example
	for i := range 256 {
		a, b := i&1, i>>1&1
		examples = append(examples, Example{X: []float32{float32(5000 + 100*a), float32(b) / 100, 1}, Yes: a != b, Weight: 1})
	}
	opts := Options{Hidden: []int{12}, Epochs: 400, Seed: 3}
	net := Fit(examples, opts)
	for _, e := range examples[:4] {
		if z := net.LogOdds(e.X); z > 0 != e.Yes || !(math.Abs(z) > 2) {
			t.Errorf("%v: log-odds %g, want a sure %t", e.X, z, e.Yes)
		}
	}
	if !reflect.DeepEqual(net, Fit(examples, opts)) {
		t.Error("the same seed gave another net")
	}
}

func TestFitLearnsTheSharesOfClasses(t *testing.T) {
	shares := []float64{0.2, 0.5, 0.3}
	var examples []Example
	for class, share := range shares {
		examples = append(examples, Example{X: []float32{0}, Class: class, Weight: float32(share)})
	}
	net := Fit(examples, Options{Classes: 3, Epochs: 60_000})
	if err := net.CheckClasses(1, 3); err != nil {
		t.Fatal(err)
	}
	got := make([]float64, 3)
	net.Probabilities(got, []float32{0})
	for class, share := range shares {
		if !(math.Abs(got[class]-share) < 0.01) {
			t.Errorf("class %d: probability %g, want %g", class, got[class], share)
		}
	}
}

func TestFitHonoursWeights(t *testing.T) {
	net := Fit([]Example{{X: []float32{0}, Yes: true, Weight: 3}, {X: []float32{0}, Weight: 1}}, Options{Epochs: 100_000})
	if z := net.LogOdds([]float32{0}); math.Abs(z-math.Log(3)) > 0.05 {
		t.Errorf("log-odds %g, want those of 3 to 1", z)
	}
}
