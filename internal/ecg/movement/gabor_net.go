package movement

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/nn"
)

const (
	gaborHidden = 10
	// gaborShowings is how many examples a net is shown, however few differ.
	gaborShowings = 256_000
	// doubt bounds what one step can hold against a class.
	doubt = 0.01
)

// An extractor separates the artifact from a window's ECG. The result is as long
// as the ECG, and is the caller's until the next call.
type extractor interface {
	artifact(w *Window) []float64
}

// A gaborNet is what the two methods of Darji and Kher share: a perceptron on
// the Gabor energies of the artifact.
type gaborNet struct {
	Net nn.Net `json:"net"`
	// fine gives it the spectrum in place of the paper's four harmonics. That helps
	// lms, but not dwt, whose artifact has lost most of its slow part.
	fine bool
}

// inputs returns their number, and what gives them.
func (g *gaborNet) inputs() (int, describer) {
	if g.fine {
		return spectrumLen, spectrum
	}
	return harmonicsLen, harmonics
}

func (g *gaborNet) fitOn(l lesson, e extractor) error {
	n, _ := g.inputs()
	byClass := make([][]example, len(l.classes))
	for _, r := range l.runs {
		for i := range r.windows {
			if x := make([]float32, n); g.describe(x, &r.windows[i], e) {
				byClass[r.class] = append(byClass[r.class], example{x, r.class})
			}
		}
	}
	if flat := slices.IndexFunc(byClass, func(examples []example) bool { return len(examples) == 0 }); flat >= 0 {
		return fmt.Errorf("class %q: the ECG is flat throughout; check its spans and the channel", l.classes[flat])
	}
	var examples []nn.Example
	for _, e := range slices.Concat(drifted(byClass, driftGabor, rand.New(rand.NewPCG(1, 0)))...) {
		examples = append(examples, nn.Example{X: e.x, Class: e.class, Weight: 1})
	}
	g.Net = *nn.Fit(examples, nn.Options{
		Hidden: []int{gaborHidden}, Classes: len(l.classes), Epochs: 1 + gaborShowings/len(examples), Decay: 0.1, Seed: 1,
	})
	return nil
}

// describe sets x to the net's inputs for a window, unless its step is flat.
func (g *gaborNet) describe(x []float32, w *Window, e extractor) bool {
	if step := w.ECG[w.From:w.To]; len(step) == 0 || floats.Min(step) == floats.Max(step) {
		return false
	}
	_, energies := g.inputs()
	energies(x, e.artifact(w), (w.From+w.To)/2)
	return true
}

func (g *gaborNet) check(classes int) error {
	n, _ := g.inputs()
	return g.Net.CheckClasses(n, classes)
}

func (g *gaborNet) scorerOn(e extractor) scorer {
	n, _ := g.inputs()
	x := make([]float32, n)
	return func(dst []float64, w *Window) bool {
		if !g.describe(x, w, e) {
			return false
		}
		g.Net.Probabilities(dst, x)
		for class, p := range dst {
			dst[class] = math.Log(p + doubt)
		}
		return true
	}
}
