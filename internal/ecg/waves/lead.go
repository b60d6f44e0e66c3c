package waves

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// keepS covers the lag of a step's verdict, with room to spare.
const keepS = 12

// A Lead is the recent past of one lead, with all of its band up to 100 Hz.
type Lead struct {
	rateHz    float64
	resampler *dsp.Resampler
	raw       dsp.History[float64] // held level through gaps
	wide      dsp.History[float64]
	lost      dsp.History[bool] // whether each raw sample was lost
	lastLost  int64
	held      float64
	offset    float64
	endS      float64
}

// NewLead returns a lead that is sampled at rateHz.
func NewLead(rateHz float64) *Lead {
	return &Lead{
		rateHz:    rateHz,
		resampler: dsp.NewResampler(rateHz, RateHz, 7),
		raw:       dsp.NewHistory[float64](int(rateHz)),
		wide:      dsp.NewHistory[float64](keepS * RateHz),
		lost:      dsp.NewHistory[bool](int((keepS + 1) * rateHz)),
		lastLost:  -1,
		endS:      math.Inf(1),
	}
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
	next := l.wide.End()
	if end := int64(float64(l.raw.End()-int64(l.resampler.Reach())-1) * RateHz / l.rateHz); end > next {
		l.resampler.Read(l.wide.Extend(int(end-next)), next, &l.raw)
	}
}

// EndAt says that the samples after time t are padding.
func (l *Lead) EndAt(t float64) { l.endS = t }

// Cut fills b with the beat whose R wave is at time t. It reports false if that
// moment was lost, has not come yet, or is more than 11 s ago.
func (l *Lead) Cut(b *Beat, t float64) bool {
	first := int64(math.Round(t*RateHz)) - RIndex
	fromS, toS := l.unbroken(t, first)
	const rounding = 1e-6 // an error of this many samples must not cut a whole beat short
	from := max(int64(math.Ceil(fromS*RateHz-rounding)), first) - first
	to := min(int64(toS*RateHz+rounding)+1, l.wide.End(), first+Len) - first
	if from > RIndex || to <= RIndex {
		return false
	}
	*b = Beat{T: float64(first+RIndex) / RateHz, From: int(from), To: int(to)}
	copy(b.Samples[from:], l.wide.Slice(first+from, first+to))
	if to-from > Len/2 {
		for i := range hums {
			hums[i].remove(b.Samples[:], b.From, b.To)
		}
	}
	dsp.Fill(b.Samples[:from], b.Samples[from])
	dsp.Fill(b.Samples[to:], b.Samples[to-1])
	return true
}

// unbroken returns the times between which no sample around t was lost, as far
// as a beat that starts at index first reaches. They are crossed if there are none.
func (l *Lead) unbroken(t float64, first int64) (fromS, toS float64) {
	at := int64(t * l.rateHz)
	if t < 0 || first < l.wide.End()-keepS*RateHz || at >= l.lost.End() || *l.lost.At(at) {
		return t + 1, t - 1
	}
	from := max(int64(float64(first)*l.rateHz/RateHz), 0)
	to := min(int64(float64(first+Len)*l.rateHz/RateHz)+1, l.lost.End()-1)
	if l.lastLost >= from {
		for i := from; i <= to; i++ {
			if lost := *l.lost.At(i); lost && i < at {
				from = i + 1
			} else if lost {
				to = i - 1
			}
		}
	}
	return float64(from) / l.rateHz, min(float64(to)/l.rateHz, l.endS)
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
