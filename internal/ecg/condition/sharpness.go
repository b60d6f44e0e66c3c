package condition

import "github.com/seatecg/seatecg/internal/num/dsp"

// A sharpener measures how sharply the signal bends. The noise of a capacitive
// electrode falls with frequency, so the tip of an R wave may stand out above
// the bands when it no longer does in them.
type sharpener struct {
	resampler *dsp.Resampler
	fine      dsp.History[float64] // the signal at twice RateHz
}

func newSharpener(rateHz float64) sharpener {
	// What aliases only adds to the noise, so a short kernel will do.
	const periods = 4
	return sharpener{
		resampler: dsp.NewResampler(rateHz, 2*RateHz, periods),
		fine:      dsp.NewHistory[float64](8 * FrameLen),
	}
}

// advance takes the raw signal up to the conditioned sample end.
func (s *sharpener) advance(raw *dsp.History[float64], end int64) {
	first := s.fine.End()
	s.resampler.Read(s.fine.Extend(int(2*end-first)), first, raw)
}

// fill sets dst to the energy of the second difference in each sample of a frame.
func (s *sharpener) fill(dst *[FrameLen]float64, frame int64) {
	first := 2*frame*FrameLen - 1
	x := (*[2*FrameLen + 2]float64)(s.fine.Slice(first, first+2*FrameLen+2))
	for i := range dst {
		early := x[2*i] - 2*x[2*i+1] + x[2*i+2]
		late := x[2*i+1] - 2*x[2*i+2] + x[2*i+3]
		dst[i] = early*early + late*late
	}
}
