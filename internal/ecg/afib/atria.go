package afib

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// The stretches of a beat's kept samples that are compared.
const (
	pStretch = iota
	earlyStretch
	qrsStretch
	numStretches
)

var stretches = [numStretches]struct{ from, to int }{
	pStretch:     {samplesBefore - 31, samplesBefore - 8},  // 0.25 to 0.06 s before the R wave
	earlyStretch: {samplesBefore - 46, samplesBefore - 23}, // 0.37 to 0.18 s before
	qrsStretch:   {samplesBefore - 7, keptSamples - slopeSpan},
}

const (
	// A slope is taken over slopeSpan samples, 24 ms. It keeps the P wave, and
	// loses the baseline and most of the tail of the T wave before.
	slopeSpan    = 3
	longestWave  = 23
	minWaveBeats = 6
	// tiny keeps a flat line from being divided by.
	tiny = 1e-30
)

// describeAtria fills in the features that need the signal, from the conducted
// beats of the lead that has most of them.
func describeAtria(f *[Features]float32, beats []keptBeat) {
	clear(f[IntervalFeatures:])
	var allBuf, slowBuf [windowBeats]*keptBeat
	all, slow := allBuf[:0], slowBuf[:0]
	lead, medianS := mainLead(beats), math.Exp2(float64(f[medianInterval]))
	for i := range beats {
		if b := &beats[i]; b.hasECG && b.conducted && b.lead == lead {
			b.measure()
			all = append(all, b)
			if b.rrS > 0.99*medianS {
				slow = append(slow, b)
			}
		}
	}
	if len(all) < minWaveBeats {
		return
	}
	if len(slow) < minWaveBeats/2 {
		slow = all
	}
	// After a long interval the T wave is out of the way, and the beat is no premature one.
	qrs, p, early := measureWave(all, qrsStretch), measureWave(slow, pStretch), measureWave(slow, earlyStretch)
	overQRS := func(size float64) float32 { return float32(dsp.Log2(min(size/(qrs.slope+tiny), 1) + 0.002)) }
	f[hasSignal] = 1
	f[pLikeness] = float32(measureWave(all, pStretch).likeness)
	f[pLikenessOfSlow] = float32(p.likeness)
	f[earlyLikeness] = float32(early.likeness)
	f[qrsLikeness] = float32(dsp.Log2(1.001 - qrs.likeness))
	f[pHeight], f[pSlope] = overQRS(p.hump), overQRS(p.slope)
	f[pResidue], f[pRoughness] = overQRS(p.residue), overQRS(roughness(slow))
	f[earlyHeight], f[earlyResidue] = overQRS(early.hump), overQRS(early.residue)
}

// mainLead returns the lead of most beats, if there is one, by Boyer and Moore's vote.
func mainLead(beats []keptBeat) (lead int) {
	votes := 0
	for i := range beats {
		if votes == 0 {
			lead = beats[i].lead
		}
		votes += 2*count(beats[i].lead == lead) - 1
	}
	return lead
}

// A wave describes the slopes that several beats have in one stretch.
type wave struct {
	// likeness is the mean correlation between two beats.
	likeness float64
	// slope is the size of what the beats share, and residue that of the rest.
	slope, residue float64
	// hump is the lesser of the steepest rise and the steepest fall. A P wave has
	// both, and the foot of a QRS complex one.
	hump float64
}

// A shape is the slopes of one stretch, less their mean and at unit length.
type shape struct {
	slopes [longestWave]float64
	size   float64 // their length before that
}

// measure fills in the shapes and the bends of a beat, once for all the looks that it is in.
func (b *keptBeat) measure() {
	if b.measured {
		return
	}
	b.measured = true
	for k, s := range stretches {
		slopes := b.shapes[k].slopes[:s.to-s.from]
		floats.SubTo(slopes, b.ecg[s.from-1+slopeSpan:s.to-1+slopeSpan], b.ecg[s.from-1:s.to-1])
		floats.AddConst(-floats.Sum(slopes)/float64(len(slopes)), slopes)
		b.shapes[k].size = math.Sqrt(floats.Dot(slopes, slopes))
		floats.Scale(1/(b.shapes[k].size+tiny), slopes)
	}
	b.bends = 0
	for i := stretches[pStretch].from; i < stretches[pStretch].to; i++ {
		bend := b.ecg[i-1] - 2*b.ecg[i] + b.ecg[i+1]
		b.bends += bend * bend
	}
}

// measureWave gives each beat the same weight, so that a noisy one cannot outweigh the rest.
func measureWave(beats []*keptBeat, stretch int) wave {
	var sum [longestWave]float64
	var sizes [windowBeats]float64
	for i, b := range beats {
		floats.Add(sum[:], b.shapes[stretch].slopes[:])
		sizes[i] = b.shapes[stretch].size
	}
	n, size := float64(len(beats)), dsp.Median(sizes[:len(beats)])
	likeness := dsp.Clamp((floats.Dot(sum[:], sum[:])-n)/(n*(n-1)), 0, 1)
	fall, rise := dsp.Range(sum[:])
	return wave{
		likeness: likeness,
		slope:    size * math.Sqrt(likeness),
		residue:  size * math.Sqrt(1-likeness),
		hump:     size * max(min(rise, -fall), 0) / n,
	}
}

// roughness is the median size of the bends where the P wave lies. Muscle noise
// has many, and the waves of fibrillation few.
func roughness(beats []*keptBeat) float64 {
	var bends [windowBeats]float64
	for i, b := range beats {
		bends[i] = b.bends
	}
	return math.Sqrt(dsp.Median(bends[:len(beats)]))
}
