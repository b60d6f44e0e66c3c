package rhythm

import (
	_ "embed"
	"sync"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/nn"
)

const (
	lookFrames = 4 // between two looks
	lookS      = lookFrames * condition.FrameS
	// No one look counts for more than surestLook, so raising takes four or more.
	surestLook = 3
	// The net is fitted on far more mimics than the witnesses let through.
	// mimicOdds takes some of that back. It was set by judgement.
	mimicOdds = 0.5
	// kept is the share of the strength that lasts from one look to the next: a
	// memory of about 11 s.
	kept = 0.925
	// Waves under finestShare of the person's beats are the noise of a flat line.
	finestShare = 0.08
	// spikyOctaves of 8–16 Hz energy between its peak and its typical level, at
	// under calmBeats in a window, are the mark of an ordinary heartbeat. Most time
	// is settled by that alone, at no cost.
	spikyOctaves, calmBeats = 6.5, 7
	// Bands of the conditioned ECG: 8–16 Hz and 4–8 Hz.
	beatsBand, wavesBand = 2, 3
	// The line rests between beats that stand restedOctaves above it, or where the
	// waves have lost ebbedOctaves of their energy: half their height.
	restedOctaves, ebbedOctaves = 5, 2
	// Beats that come faster than pacedRRS leave the line no time to rest, and a
	// pacemaker that is not followed is slower.
	pacedRRS = 0.7
	// marchingShare of the time since the waves began, up to marchingS, must lie
	// between the person's own beats.
	marchingShare, marchingS = 0.5, 6
	// Waves that repeat as well as organisedRepeat, at up to flutterPerMin, are a
	// tachycardia. They are fibrillation again under decayedRepeat.
	organisedRepeat, decayedRepeat, flutterPerMin = 0.75, 0.55, 250
)

// A Scorer gives the log-odds that the window of WindowS that ends at time t is
// ventricular fibrillation, flutter or tachycardia.
type Scorer func(t float64, features []float32) float64

//go:embed model.json
var modelJSON []byte

var shippedNet = sync.OnceValue(func() *nn.Packed { return nn.MustDecode(modelJSON, Features).Pack() })

// waves are those of a ventricular rhythm. Their strength is the fading sum of
// the net's log-odds.
type waves struct {
	showing
	scorer Scorer
	finest float64 // in the unit of the signal
	window window

	onsetS float64 // when the beats under the waves begin
	// calmS is how long no window has looked like them, and restedS how long the
	// line has also come to rest between beats.
	calmS, restedS float64
	marching       bool
	// These are fading means over the windows that looked like them.
	shaken, repeat, perMin, level float64
}

func newWaves(scorer Scorer, finest float64) waves {
	if scorer == nil {
		net := shippedNet()
		scorer = func(_ float64, features []float32) float64 { return net.LogOdds(features) }
	}
	return waves{scorer: scorer, finest: finest, window: newWindow()}
}

func (w *waves) likely() bool  { return w.strength >= certain/2 }
func (w *waves) shaking() bool { return w.shaken > 0.4 }

// organised reports whether the waves are a tachycardia, given whether they were.
func (w *waves) organised(were bool) bool {
	if were {
		return w.repeat > decayedRepeat && w.perMin < 1.1*flutterPerMin
	}
	return w.repeat > organisedRepeat && w.perMin < flutterPerMin
}

// look judges the latest window. One that cannot be read changes nothing.
func (l *lead) look(decidedS float64) {
	w, endS := &l.waves, float64(l.ecg.End())/condition.RateHz
	w.calmS += lookS
	logOdds, ok := l.scoreWindow(endS, decidedS)
	if !ok {
		return
	}
	w.followRest(l.trace.last(windowFrames), l.pulse.last(1)[0].rrS)
	if logOdds > 0 {
		l.noteWaves(endS, decidedS)
	}
	w.strength = kept*w.strength + logOdds
	if w.strength < 0.5 && logOdds <= 0 {
		w.showing = showing{}
		return
	}
	fromS := max(w.onsetS, decidedS-marchingS)
	w.marching = decidedS > fromS && l.pulse.share(fromS, decidedS, (*beat).own) > marchingShare
}

// scoreWindow returns the log-odds of the latest window, and whether it can be read.
func (l *lead) scoreWindow(endS, decidedS float64) (logOdds float64, ok bool) {
	w, frames := &l.waves, l.trace.last(windowFrames)
	if octavesAboveTypical(frames, beatsBand) >= spikyOctaves && l.beating(decidedS) && len(l.pulse.since(decidedS-WindowS)) < calmBeats {
		return -surestLook, true
	}
	if !readable(frames) {
		return 0, false
	}
	if widest(frames).height <= max(w.finest, finestShare*l.usual.size.height) {
		return -surestLook, true
	}
	return dsp.Clamp(w.scorer(endS, w.window.describe(l, decidedS))+mimicOdds, -surestLook, surestLook), true
}

// noteWaves learns from a window that looks like ventricular waves.
func (l *lead) noteWaves(endS, decidedS float64) {
	w, rate := &l.waves, 0.3
	if w.strength == 0 {
		w.loss = l.witnessLoss(endS - WindowS)
		w.loss.add(pickupChanged, l.humChanged())
		w.onsetS, rate = decidedS, 1
	}
	w.seenS, w.calmS, w.restedS = endS, 0, 0

	shaken := 0.0
	if l.shakesBackrest() {
		shaken = 1
	}
	perMin := 60 * w.window.peakHz
	if w.window.repeat > decayedRepeat {
		perMin = 60 / w.window.periodS
	}
	w.shaken += rate * (shaken - w.shaken)
	w.repeat += rate * (w.window.repeat - w.repeat)
	w.perMin += rate * (perMin - w.perMin)
	w.level += rate * (typicalOctaves(l.trace.last(windowFrames), wavesBand) - w.level)
}

// followRest counts the time for which the waves have been gone from under the
// beats. A pacemaker's spikes march through a ventricular rhythm like beats
// through a tremor, so beats alone do not show that it is over.
func (w *waves) followRest(frames []frame, rrS float64) {
	rests := octavesAboveTypical(frames, wavesBand) >= restedOctaves || typicalOctaves(frames, wavesBand) < w.level-ebbedOctaves
	if rests || rrS < pacedRRS {
		w.restedS += lookS
	} else {
		w.restedS = max(w.restedS-2*lookS, 0)
	}
}

// readable lets the tips of large waves touch a rail, and nothing else be in the way.
func readable(frames []frame) bool {
	saturated := 0
	for i := range frames {
		switch frames[i].obstacle {
		case Watching:
		case Saturated:
			saturated++
		default:
			return false
		}
	}
	return saturated <= len(frames)/5
}

// typicalOctaves returns the mean binary logarithm of a band's energy.
func typicalOctaves(frames []frame, band int) (mean float64) {
	for i := range frames {
		mean += frames[i].typical[band]
	}
	return mean / float64(len(frames))
}

func octavesAboveTypical(frames []frame, band int) float64 {
	var peak float64
	for i := range frames {
		peak = dsp.Max(peak, frames[i].peak[band])
	}
	return dsp.Log2(peak) - typicalOctaves(frames, band)
}
