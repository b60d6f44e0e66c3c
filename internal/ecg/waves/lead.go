package waves

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// keepS covers a strip of 10 s and its last step, the lag of that step's verdict, and the reach of a beat.
const keepS = 17

// A Lead is the recent past of one lead, with all of its band up to 100 Hz.
type Lead struct {
	rateHz    float64
	resampler *dsp.Resampler
	raw       dsp.History[float64]    // held level through gaps
	lost      dsp.History[bool]       // whether each raw sample was lost
	wide      [keepS * RateHz]float32 // a ring, with NaN for what was lost
	wideEnd   int64                   // the index of the next sample for wide
	lastLost  int64
	held      float64
	offset    float64
	endS      float64
}

// NewLead returns a lead that is sampled at rateHz.
func NewLead(rateHz float64) *Lead { return NewLeads(rateHz, 1)[0] }

// NewLeads returns n such leads. They share the resampler's kernels, which are as large as a lead's signal.
func NewLeads(rateHz float64, n int) []*Lead {
	leads, resampler := make([]*Lead, n), dsp.NewResampler(rateHz, RateHz, 7)
	for i := range leads {
		leads[i] = &Lead{
			rateHz:    rateHz,
			resampler: resampler,
			raw:       dsp.NewHistory[float64](int(rateHz)),
			lost:      dsp.NewHistory[bool](int(rateHz)),
			lastLost:  -1,
			endS:      math.Inf(1),
		}
	}
	return leads
}

// Push takes the next samples, at most half a second of them.
func (l *Lead) Push(samples []float64) {
	first := l.raw.End()
	raw, lost := l.raw.Extend(len(samples)), l.lost.Extend(len(samples))
	held, offset, lastLost := l.held, l.offset, l.lastLost
	for i, v := range samples {
		at := first + int64(i)
		lost[i] = condition.IsLost(v)
		if lost[i] {
			lastLost = at
		} else {
			if lastLost == at-1 { // resume from the held level, or the step would ring
				offset = v - held
			}
			held = v - offset
		}
		raw[i] = held
	}
	l.held, l.offset, l.lastLost = held, offset, lastLost
	l.resample()
}

// resample brings the ring up to date.
func (l *Lead) resample() {
	var batch [RateHz / 5]float64
	end := int64(float64(l.raw.End()-int64(l.resampler.Reach())-1) * RateHz / l.rateHz)
	for l.wideEnd < end {
		at := int(l.wideEnd % int64(len(l.wide)))
		samples := batch[:min(int(end-l.wideEnd), len(batch), len(l.wide)-at)]
		l.resampler.Read(samples, l.wideEnd, &l.raw)
		if l.lastLost >= l.rawIndex(l.wideEnd) {
			l.markLost(samples)
		}
		for i, v := range samples {
			l.wide[at+i] = float32(v)
		}
		l.wideEnd += int64(len(samples))
	}
}

// markLost puts NaN for those of the ring's next samples that rest on a lost one.
func (l *Lead) markLost(next []float64) {
	for i := range next {
		at := l.wideEnd + int64(i)
		if slices.Contains(l.lost.Slice(l.rawIndex(at), l.rawIndex(at+1)+1), true) {
			next[i] = math.NaN()
		}
	}
}

// rawIndex returns the index of the raw sample at or before one of the ring.
func (l *Lead) rawIndex(i int64) int64 { return int64(float64(i) * l.rateHz / RateHz) }

// EndAt says that the samples after time t are padding.
func (l *Lead) EndAt(t float64) { l.endS = t }

// Cut fills b with the beat whose R wave is at time t. It reports false if that
// moment was lost, has not come yet, or is more than 16 s ago.
func (l *Lead) Cut(b *Beat, t float64) bool {
	first := int64(math.Round(t*RateHz)) - RIndex
	const rounding = 1e-6 // an error of this many samples must not cut a whole beat short
	end := int64(min(l.endS*RateHz+rounding+1, float64(l.wideEnd)))
	if t < 0 || first < l.wideEnd-int64(len(l.wide)) || first+RIndex >= end {
		return false
	}
	*b = Beat{T: float64(first+RIndex) / RateHz, From: int(max(-first, 0)), To: int(min(end-first, Len))}
	at := int((first + int64(b.From)) % int64(len(l.wide)))
	for i := b.From; i < b.To; i, at = i+1, at+1 {
		if at == len(l.wide) {
			at = 0
		}
		b.Samples[i] = float64(l.wide[at])
		if lost := math.IsNaN(b.Samples[i]); lost && i < RIndex {
			b.From = i + 1
		} else if lost {
			b.To = i
		}
	}
	if b.To <= RIndex {
		return false
	}
	if b.To-b.From > Len/2 {
		for i := range hums {
			hums[i].remove(b.Samples[:], b.From, b.To)
		}
	}
	dsp.Fill(b.Samples[:b.From], b.Samples[b.From])
	dsp.Fill(b.Samples[b.To:], b.Samples[b.To-1])
	return true
}

// A hum is a mains frequency. Fitting it to each beat leaves the QRS complex as
// it is, where a notch filter would ring into the ST segment.
type hum struct{ cos, sin [Len]float64 }

var hums = [...]hum{newHum(50), newHum(60)}

func newHum(hz float64) (h hum) {
	for i := range Len {
		h.sin[i], h.cos[i] = math.Sincos(2 * math.Pi * hz * float64(i) / RateHz)
	}
	return h
}

// remove fits the second difference, which offset and wander do not reach, and
// leaves out the QRS complex, which has these frequencies of its own.
func (h *hum) remove(x []float64, from, to int) {
	var curve [Len]float64
	dsp.Combine(curve[from+1:to-1], x[from:], []float64{1, -2, 1}, 1)
	qrs := curve[max(RIndex-qrsReach, from+1):min(RIndex+qrsReach, to-1)]
	clear(qrs)
	scale := -1 / (float64(to-from-2-len(qrs)) * (h.cos[1] - 1))
	floats.AddScaled(x[from:to], scale*dsp.Dot(curve[:], h.cos[:]), h.cos[from:to])
	floats.AddScaled(x[from:to], scale*dsp.Dot(curve[:], h.sin[:]), h.sin[from:to])
}
