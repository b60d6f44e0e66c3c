package qrs

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	refractoryS = 0.2
	longestRRS  = 3.2 // four octaves above the shortest
	restingRRS  = 0.8
	binsPerOct  = 32
	rrBins      = 4 * binsPerOct
)

const (
	recentShare = 0.55
	usualShare  = 0.35
	skipShare   = 0.03
	// restartWeight is the weight of an interval beyond longestRRS.
	restartWeight = 0.005
)

var recentKernel, usualKernel = newKernel(1.8), newKernel(4)

// A rhythm is the density of the person's next interval over its logarithm: a
// narrow part that follows the last few beats, a wider one that remembers a
// minute of them, and an even one for what has not happened before. Bigeminy
// and atrial fibrillation thus need no rule of their own.
type rhythm struct {
	recent, usual density
	meanS         float64
	// The chance that an interval lies in each bin, and that it lies there or beyond.
	chance, longer [rrBins]float64
}

// A density sums to at most 1. It fades by its scale, not bin by bin.
type density struct {
	bins       [rrBins]float64
	scale, sum float64
}

var binS = func() (s [rrBins]float64) {
	for i := range s {
		s[i] = refractoryS * math.Exp2((float64(i)+0.5)/binsPerOct)
	}
	return s
}()

// newKernel returns one half of a Gaussian that sums to 1.
func newKernel(sigmaBins float64) []float64 {
	k := make([]float64, int(3*sigmaBins)+1)
	for i := range k {
		z := float64(i) / sigmaBins
		k[i] = math.Exp(-z*z/2) / (sigmaBins * math.Sqrt(2*math.Pi))
	}
	return k
}

func newRhythm() rhythm {
	r := rhythm{meanS: restingRRS, recent: density{scale: 1}, usual: density{scale: 1}}
	r.tabulate()
	return r
}

func bin(rrS float64) int { return int(binsPerOct * dsp.Log2(rrS/refractoryS)) }

// learn adds an interval that is trusted to the given degree, from 0 to 1.
func (r *rhythm) learn(rrS, trust float64) {
	if rrS < refractoryS || rrS >= longestRRS || trust < 0.01 {
		return
	}
	r.recent.blend(bin(rrS), recentKernel, 0.2*trust)
	r.usual.blend(bin(rrS), usualKernel, 0.03*trust)
	r.meanS += 0.1 * trust * (rrS - r.meanS)
	r.tabulate()
}

// fade forgets a little, since a rhythm that is lost may come back as another.
func (r *rhythm) fade() {
	const rate = 0.1
	r.recent.blend(0, nil, rate)
	r.usual.blend(0, nil, rate/3)
	r.meanS += rate * (restingRRS - r.meanS)
	r.tabulate()
}

func (d *density) blend(at int, kernel []float64, rate float64) {
	d.scale, d.sum = d.scale*(1-rate), d.sum*(1-rate)
	if d.scale < 1e-20 {
		for i := range d.bins {
			d.bins[i] = d.bins[i]*d.scale + 1e-30 // stays clear of denormal numbers
		}
		d.scale, d.sum = 1, d.sum+1e-30
	}
	gain := rate / d.scale
	for i := max(0, at-len(kernel)+1); i < min(rrBins, at+len(kernel)); i++ {
		k := kernel[max(i-at, at-i)]
		d.bins[i] += gain * k
		d.sum += rate * k
	}
}

func (r *rhythm) tabulate() {
	even := (1 - recentShare*r.recent.sum - usualShare*r.usual.sum) / rrBins
	recent, usual, skip := recentShare*r.recent.scale, usualShare*r.usual.scale, skipShare*r.recent.scale
	longer := restartWeight
	for i := rrBins - 1; i >= 0; i-- {
		p := recent*r.recent.bins[i] + usual*r.usual.bins[i] + even
		if i >= binsPerOct {
			p += skip * r.recent.bins[i-binsPerOct] // a beat that noise hid, or that never came
		}
		longer += p
		r.chance[i], r.longer[i] = p, longer
	}
}

// follows returns the weight of a beat rrS after another: the density of that
// interval against that of a beat which may come at any time.
func (r *rhythm) follows(rrS float64) float64 {
	if rrS < refractoryS {
		return 0
	}
	if i := bin(rrS); i < rrBins {
		return r.chance[i] * (binsPerOct / math.Ln2) * r.meanS / binS[i]
	}
	return restartWeight
}

// waits returns the weight of no beat for that long after one.
func (r *rhythm) waits(s float64) float64 {
	if s < refractoryS {
		return 1
	}
	if i := bin(s); i < rrBins {
		return r.longer[i]
	}
	return restartWeight
}
