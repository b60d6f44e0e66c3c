package rhythm

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// The P wave lies in the pWaveLen samples that end pWaveGap before the R wave:
	// from 0.26 to 0.1 s.
	pWaveLen, pWaveGap = 20, 12
	// In a shorter interval than pWaveRRS, the T wave before lies there too.
	pWaveRRS = 0.7
	// sinusCoherence of the energy there is the same from beat to beat where the
	// sinus node leads. The waves of atrial fibrillation keep no time with the beats.
	sinusCoherence = 0.5
	pWaveBeats     = 32
)

// A pWave is the fading mean of the stretch before each beat.
type pWave struct {
	mean   [pWaveLen]float64
	energy float64
	beats  float64
}

func (p *pWave) add(ecg *dsp.History[float64], b *beat) {
	end := int64(math.Round(b.T*condition.RateHz)) - pWaveGap
	if b.rrS < pWaveRRS || end > ecg.End() {
		return
	}
	p.beats = min(p.beats+1, pWaveBeats)
	stretch := ecg.Slice(end-pWaveLen, end)
	first, rise := stretch[0], stretch[pWaveLen-1]-stretch[0]
	var energy float64
	for i, v := range stretch {
		v -= first + rise*float64(i)/(pWaveLen-1)
		p.mean[i] += (v - p.mean[i]) / p.beats
		energy += v * v
	}
	p.energy += (energy - p.energy) / p.beats
}

// seen reports whether a P wave comes before the beats.
func (p *pWave) seen() bool {
	var coherent float64
	for _, v := range p.mean {
		coherent += v * v
	}
	return p.beats >= pWaveBeats/2 && coherent > sinusCoherence*p.energy
}
