package movement

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/num/nn"
)

const (
	gaborBands  = 4
	gaborBaseHz = 2.5
	// A Gaussian of 0.1 s is 1.6 Hz wide, so the four bands leave no hole from 1 to 10 Hz.
	gaborSigma = RateHz / 10
	gaborReach = 3 * gaborSigma
	// Energy is averaged over 2.4 s. It changes too slowly to need every sample.
	energyReach = 3 * stepLen / 2
	energyHop   = gaborSigma / 2

	gaborHidden = 10
	// gaborShowings is how many examples a net is shown, however few differ.
	gaborShowings = 256_000
	// doubt bounds what one step can hold against a class.
	doubt = 0.01
)

// A tone is a Gaussian-windowed complex tone, with a gain of 1 at its frequency.
type tone struct{ re, im [2*gaborReach + 1]float64 }

var gaborTones = sync.OnceValue(func() *[gaborBands]tone {
	var tones [gaborBands]tone
	for band := range tones {
		for i := range tones[band].re {
			t := float64(i - gaborReach)
			window := math.Exp(-t*t/(2*gaborSigma*gaborSigma)) / (gaborSigma * math.Sqrt(2*math.Pi))
			sin, cos := math.Sincos(2 * math.Pi * gaborBaseHz * float64(band+1) * t / RateHz)
			tones[band].re[i], tones[band].im[i] = window*cos, window*sin
		}
	}
	return &tones
})

// gaborEnergies sets dst to the logarithm of each band's mean energy around
// artifact[centre]. It takes the artifact's mean away.
func gaborEnergies(dst *[gaborBands]float32, artifact []float64, centre int) {
	floats.AddConst(-stat.Mean(artifact, nil), artifact)
	for band := range dst {
		tone := &gaborTones()[band]
		var energy, n float64
		for t := max(centre-energyReach, 0); t <= min(centre+energyReach, len(artifact)-1); t += energyHop {
			first := t - gaborReach
			from, to := max(first, 0), min(t+gaborReach+1, len(artifact))
			re := floats.Dot(tone.re[from-first:to-first], artifact[from:to])
			im := floats.Dot(tone.im[from-first:to-first], artifact[from:to])
			energy += re*re + im*im
			n++
		}
		dst[band] = float32(math.Log(energy/n + 1e-12))
	}
}

// An extractor separates the artifact from a window's ECG. The result is as long
// as the ECG, and is the caller's until the next call.
type extractor interface {
	artifact(w *Window) []float64
}

// A gaborNet is what the two methods of Darji and Kher share: a perceptron on
// the Gabor energies of the artifact. Its inputs 0 to 3 are those at 2.5, 5, 7.5 and 10 Hz.
type gaborNet struct {
	Net nn.Net `json:"net"`
}

func (g *gaborNet) fitOn(l lesson, e extractor) error {
	var examples []nn.Example
	counts := make([]int, len(l.classes))
	for _, r := range l.runs {
		for i := range r.windows {
			if x := new([gaborBands]float32); describe(x, &r.windows[i], e) {
				examples = append(examples, nn.Example{X: x[:], Class: r.class})
				counts[r.class]++
			}
		}
	}
	for class, name := range l.classes {
		if counts[class] == 0 {
			return fmt.Errorf("class %q: the ECG is flat throughout; check its spans and the channel", name)
		}
	}
	// How long a movement was recorded says nothing of how often it happens.
	for i, example := range examples {
		examples[i].Weight = float32(len(examples)) / float32(len(counts)*counts[example.Class])
	}
	g.Net = *nn.Fit(examples, nn.Options{
		Hidden: []int{gaborHidden}, Classes: len(l.classes), Epochs: 1 + gaborShowings/len(examples), Decay: 0.1, Seed: 1,
	})
	return nil
}

// describe sets x to the net's inputs for a window, unless its step is flat.
func describe(x *[gaborBands]float32, w *Window, e extractor) bool {
	if step := w.ECG[w.From:w.To]; len(step) == 0 || floats.Min(step) == floats.Max(step) {
		return false
	}
	gaborEnergies(x, e.artifact(w), (w.From+w.To)/2)
	return true
}

func (g *gaborNet) check(classes int) error { return g.Net.CheckClasses(gaborBands, classes) }

func (g *gaborNet) scorerOn(e extractor) scorer {
	var x [gaborBands]float32
	return func(dst []float64, w *Window) bool {
		if !describe(&x, w, e) {
			return false
		}
		g.Net.Probabilities(dst, x[:])
		for class, p := range dst {
			dst[class] = math.Log(p + doubt)
		}
		return true
	}
}
