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
	chunks []sensors.Chunk
	kept   int
}

func (r *recent) addSamples(c *sensors.Chunk) {
	if c.Len() == 0 {
		return
	}
	for len(r.chunks) > 0 && float64(r.kept-r.chunks[0].Len()) > recentS*r.info.RateHz {
		r.kept -= r.chunks[0].Len()
		r.chunks[0], r.chunks = sensors.Chunk{}, r.chunks[1:]
	}
	r.chunks = append(r.chunks, sensors.Chunk{Start: c.Start, ECG: cloneSignals(c.ECG)})
	r.kept += c.Len()
}

func cloneSignals(signals [][]float64) (clones [][]float64) {
	for _, x := range signals {
		clones = append(clones, slices.Clone(x))
	}
	return clones
}

// read returns n samples of a lead from the index from on, lost where they are not kept.
func (r *recent) read(lead int, from, n int64) []float64 {
	out := slices.Repeat([]float64{sensors.Lost()}, int(n))
	for _, c := range r.chunks {
		if lo := max(c.Start, from); lo < min(c.End(), from+n) {
			copy(out[lo-from:], c.ECG[lead][lo-c.Start:])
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
