package lifesigns

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
)

const (
	samplesPerReading = condition.FrameLen / frontend.PressureParts
	// The cushion and the electrode each delay a tremor, by up to half a period
	// of the slowest.
	longestLag = 4 // readings
	// inStep is over what fibrillation and noise in the forces reach by chance in 3 s.
	inStep = 0.6
	// leastShake of a sensor's load is more than the heart's own recoil.
	leastShake = 0.003
)

// ShakesWith reports whether a force swings in step with the ECG, which must be
// the conditioned signal of up to 3.2 s that ends with the last frame pushed.
// Waves that also move the backrest come from a muscle or a hand, not from the heart.
func (b *Body) ShakesWith(ecg []float64) bool {
	if b.readings.End() == 0 {
		return false
	}
	var buffers [2][keepReadings]float64
	n := len(ecg)/samplesPerReading - 1
	waves, force := buffers[0][:n], buffers[1][:n]
	for i := range waves {
		for j := i * samplesPerReading; j < (i+1)*samplesPerReading; j++ {
			waves[i] += ecg[j+samplesPerReading] - ecg[j]
		}
	}
	readings := b.readings.Slice(b.readings.End()-int64(n)-1, b.readings.End())
	for k, loadN := range readings[n] {
		var square float64
		for i := range force {
			force[i] = readings[i+1][k] - readings[i][k]
			square += force[i] * force[i]
		}
		if math.Sqrt(square/float64(n)) > leastShake*loadN && bestCorrelation(waves, force) > inStep {
			return true
		}
	}
	return false
}

// bestCorrelation returns the largest size of the correlation at any lag up to longestLag.
func bestCorrelation(x, y []float64) (best float64) {
	for lag := -longestLag; lag <= longestLag; lag++ {
		var xy, xx, yy float64
		for i := longestLag; i < len(x)-longestLag; i++ {
			xy += x[i] * y[i+lag]
			xx += x[i] * x[i]
			yy += y[i+lag] * y[i+lag]
		}
		if xx*yy > 0 {
			best = max(best, math.Abs(xy)/math.Sqrt(xx*yy))
		}
	}
	return best
}
