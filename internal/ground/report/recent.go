package report

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// recentS is how much is kept before the latest chunk.
const recentS = 90

// recent keeps the last of each lead, so that a strip can be cut once its verdicts have come.
type recent struct {
	info   sensors.Info
	pieces []piece
	kept   int
}

type piece struct {
	start int64
	leads [][]float64
}

func (r *recent) addSamples(c *sensors.Chunk) {
	if c.Len() == 0 {
		return
	}
	for len(r.pieces) > 0 && float64(r.kept-len(r.pieces[0].leads[0])) > recentS*r.info.RateHz {
		r.kept -= len(r.pieces[0].leads[0])
		r.pieces[0], r.pieces = piece{}, r.pieces[1:]
	}
	p := piece{start: c.Start}
	for _, x := range c.ECG {
		p.leads = append(p.leads, slices.Clone(x))
	}
	r.pieces = append(r.pieces, p)
	r.kept += c.Len()
}

// read returns n samples of a lead from the index from on, lost where they are not kept.
func (r *recent) read(lead int, from, n int64) []float64 {
	out := slices.Repeat([]float64{sensors.Lost()}, int(n))
	for _, p := range r.pieces {
		if lo := max(p.start, from); lo < min(p.start+int64(len(p.leads[lead])), from+n) {
			copy(out[lo-from:], p.leads[lead][lo-p.start:])
		}
	}
	return out
}

// cut filters a stretch as the strips of alerts are filtered. It reports false if the samples are not there.
func (r *recent) cut(lead int, fromS, toS float64) (pipeline.Strip, bool) {
	// settleFrames lets the baseline filter settle before the strip begins.
	const settleFrames = 10
	length := int(math.Round((toS - fromS) * condition.RateHz))
	frames := settleFrames + length/condition.FrameLen + 1 + condition.Delay
	perFrame := condition.FrameS * r.info.RateHz
	edge := func(frame int) int64 { return int64(math.Ceil(float64(frame) * perFrame)) }
	raw := r.read(lead, int64(math.Round(fromS*r.info.RateHz-settleFrames*perFrame)), edge(frames))

	s := pipeline.Strip{Start: fromS, RateHz: condition.RateHz, Unit: r.info.ECG[lead].Unit}
	filter := condition.New(r.info.ECG[lead], r.info.RateHz)
	for i := range frames {
		if f := filter.Push(raw[edge(i):edge(i+1)]); i >= settleFrames+condition.Delay {
			if f.Lost > 0.5 && len(s.Samples)+condition.FrameLen <= length {
				return s, false
			}
			for _, v := range f.ECG {
				s.Samples = append(s.Samples, float32(v))
			}
		}
	}
	s.Samples = s.Samples[:length]
	return s, true
}
