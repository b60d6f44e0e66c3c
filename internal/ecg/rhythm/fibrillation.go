package rhythm

import (
	_ "embed"
	"sync"

	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/nn"
)

const (
	judgeFrames = 4 // between two looks
	// No one look counts for more than surestLook, so raising takes five or more.
	surestLook        = 3
	certainEvidence   = 13
	fibrillationOverS = 6
	// Waves under this share of the person's beats, or under finestMV, are the
	// noise of a flat line.
	finestShare, finestMV = 0.08, 0.03
	// spikyOctaves of 8–16 Hz energy between its peak and its typical level are
	// the mark of separate beats. Most time is settled by that alone, at no cost.
	spikyOctaves = 6.5
)

// A Scorer gives the log-odds that the window of WindowS that ends at time t is
// ventricular fibrillation or flutter.
type Scorer func(t float64, features []float32) float64

//go:embed model.json
var modelJSON []byte

var shippedNet = sync.OnceValue(func() *nn.Packed { return nn.MustDecode(modelJSON, Features).Pack() })

// fibrillation adds up the evidence of successive windows, as a CUSUM does.
type fibrillation struct {
	scorer   Scorer
	floor    float64 // in the unit of the signal
	window   window
	evidence float64
	calmS    float64 // for which no window has looked like it
}

func newFibrillation(opts Options) fibrillation {
	f := fibrillation{scorer: opts.Scorer, window: newWindow()}
	if f.scorer == nil {
		net := shippedNet()
		f.scorer = func(_ float64, features []float32) float64 { return net.LogOdds(features) }
	}
	if opts.Millivolts {
		f.floor = finestMV
	}
	return f
}

// judge looks at the latest window if it is time to, and reports whether it was.
func (f *fibrillation) judge(ecg *dsp.History[float64], t *trace, p *pulse, decidedS float64) bool {
	if t.frames.End()%judgeFrames != 0 || ecg.End() < windowLen {
		return false
	}
	endS, frames := float64(ecg.End())/condition.RateHz, t.last(windowFrames)
	logOdds := -float64(surestLook)
	if octavesAboveTypical(frames, 2) < spikyOctaves && readable(frames, max(f.floor, finestShare*t.beatHeight)) {
		features := f.window.describe(ecg.Slice(ecg.End()-windowLen, ecg.End()), frames, p.since(endS-WindowS), decidedS-(endS-WindowS))
		logOdds = dsp.Clamp(f.scorer(endS, features), -surestLook, surestLook)
	}
	f.evidence = dsp.Clamp(f.evidence+logOdds, 0, certainEvidence)
	if f.calmS += judgeFrames * condition.FrameS; logOdds > 0 {
		f.calmS = 0
	}
	return true
}

func (f *fibrillation) likely() bool  { return f.evidence >= certainEvidence/2 }
func (f *fibrillation) certain() bool { return f.evidence >= certainEvidence }
func (f *fibrillation) over() bool    { return f.calmS >= fibrillationOverS }

// readable lets the tips of large waves touch a rail, and nothing else be in the way.
func readable(frames []frame, leastHeight float64) bool {
	saturated, height := 0, 0.0
	for i := range frames {
		height = dsp.Max(height, frames[i].height)
		switch frames[i].obstacle {
		case Watching:
		case Saturated:
			saturated++
		default:
			return false
		}
	}
	return saturated <= len(frames)/5 && height > leastHeight
}

func octavesAboveTypical(frames []frame, band int) float64 {
	var peak, typical float64
	for i := range frames {
		peak = dsp.Max(peak, frames[i].peak[band])
		typical += frames[i].typical[band]
	}
	return dsp.Log2(peak) - typical/float64(len(frames))
}
