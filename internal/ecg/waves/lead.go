package waves

import (
	"math"
	"slices"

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
	for i, v := range samples {
		at := first + int64(i)
		lost[i] = condition.IsLost(v)
		if lost[i] {
			l.lastLost = at
		} else {
			if l.lastLost == at-1 { // resume from the held level, or the step would ring
				l.offset = v - l.held
			}
			l.held = v - l.offset
		}
		raw[i] = l.held
	}
	l.resample()
}

// resample brings the ring up to date.
func (l *Lead) resample() {
	var batch [RateHz / 5]float64
	end := int64(float64(l.raw.End()-int64(l.resampler.Reach())-1) * RateHz / l.rateHz)
	for l.wideEnd < end {
		samples := batch[:min(end-l.wideEnd, int64(len(batch)))]
		l.resampler.Read(samples, l.wideEnd, &l.raw)
		mayBeLost := l.lastLost >= l.rawIndex(l.wideEnd)
		for _, v := range samples {
			if mayBeLost && slices.Contains(l.lost.Slice(l.rawIndex(l.wideEnd), l.rawIndex(l.wideEnd+1)+1), true) {
				v = math.NaN()
			}
			l.wide[l.wideEnd%int64(len(l.wide))] = float32(v)
			l.wideEnd++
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
	for i := b.From; i < b.To; i++ {
		b.Samples[i] = float64(l.wide[(first+int64(i))%int64(len(l.wide))])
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
	var c, s, n float64
	for i := from + 1; i < to-1; i++ {
		if i < RIndex-qrsReach || i >= RIndex+qrsReach {
			curve := x[i-1] - 2*x[i] + x[i+1]
			c, s, n = c+curve*h.cos[i], s+curve*h.sin[i], n+1
		}
	}
	scale := 1 / (n * (h.cos[1] - 1))
	for i := from; i < to; i++ {
		x[i] -= scale * (c*h.cos[i] + s*h.sin[i])
	}
}
