package clean

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// keptLen covers the oldest beat that a waves.Lead gives, with its stretch.
const keptLen = 14 * waves.RateHz

// References are the recent past of the forces and of the accelerometer, at
// waves.RateHz. The cancellers of several leads may share them.
type References struct {
	rateHz  float64
	forces  int
	signals []dsp.History[float32] // the forces, and then the axes; NaN where lost
	chunk   *sensors.Chunk         // or nil, if all samples so far have been taken
}

// NewReferences returns those that info describes, or nil if there are none.
func NewReferences(info sensors.Info) *References {
	r := &References{rateHz: info.RateHz, forces: len(info.Force)}
	for range len(info.Force) + len(info.Accel) {
		r.signals = append(r.signals, dsp.NewHistory[float32](keptLen))
	}
	if len(r.signals) == 0 {
		return nil
	}
	return r
}

// Load lends the next chunk until Release. A chunk may be longer than what is
// kept, so its samples are taken only as beats need them. On nil, both do nothing.
func (r *References) Load(c *sensors.Chunk) {
	if r != nil && c.Len() > 0 {
		r.chunk = c
	}
}

// Release takes the rest of the chunk.
func (r *References) Release() {
	if r != nil {
		r.takeUntil(math.MaxInt64)
		r.chunk = nil
	}
}

// takeUntil picks the nearest earlier sample. That needs no filter against
// aliasing, since these sensors are read slowly and held between readings.
func (r *References) takeUntil(end int64) {
	if r.chunk == nil {
		return
	}
	for k := range r.signals {
		signal, samples := &r.signals[k], r.samplesOf(k)
		for signal.End() < end {
			at := int64(float64(signal.End())*r.rateHz/waves.RateHz) - r.chunk.Start
			if at >= int64(r.chunk.Len()) {
				break
			}
			v := math.NaN()
			if at >= 0 && at < int64(len(samples)) && !condition.IsLost(samples[at]) {
				v = samples[at]
			}
			signal.Append(float32(v))
		}
	}
}

func (r *References) samplesOf(k int) []float64 {
	switch {
	case k < r.forces:
		return r.chunk.Force[k]
	case k-r.forces < len(r.chunk.Accel):
		return r.chunk.Accel[k-r.forces]
	}
	return nil
}

// stretch returns signal k from index from up to to, or nil if any of that is lost.
func (r *References) stretch(k int, from, to int64) []float32 {
	r.takeUntil(to)
	signal := &r.signals[k]
	if from < max(signal.End()-keptLen, 0) || to > signal.End() {
		return nil
	}
	samples := signal.Slice(from, to)
	if slices.ContainsFunc(samples, func(v float32) bool { return math.IsNaN(float64(v)) }) {
		return nil
	}
	return samples
}
