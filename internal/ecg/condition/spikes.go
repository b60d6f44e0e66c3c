package condition

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	spikeS = 0.007 // a pacemaker's pulse, as a front end widens it
	// Below this rate a QRS complex is too few samples wide to tell from a spike.
	spikeMinRateHz = 200
	spikeSlope     = 5   // times the mean slope, for a closer look
	sureSpike      = 10  // times the mean slope, to be reported
	spikeContrast  = 2.5 // times what the signal does beside it
)

// A spikeRemover bridges pacemaker spikes before the low-pass can widen them
// into something like a QRS complex. It lags by two spike widths.
type spikeRemover struct {
	width     int // 0 if off
	next      int64
	meanSlope float64
}

func newSpikeRemover(rateHz float64) spikeRemover {
	if rateHz < spikeMinRateHz {
		return spikeRemover{}
	}
	return spikeRemover{width: int(math.Round(spikeS*rateHz)) + 1}
}

// remove returns the height of the tallest spike, or 0 if none stood far out
// from the noise.
func (s *spikeRemover) remove(h *dsp.History[float64]) (tallest float64) {
	w := s.width
	if w == 0 {
		return 0
	}
	x := h.Slice(s.next-int64(w), h.End())
	n, limit := len(x)-3*w, spikeSlope*s.meanSlope
	sum, steepest := dsp.Slopes(x[w:][:n+1])
	if steepest > limit {
		sum = 0 // a bridge takes its spike's slopes away
		from, to := x[w:][:n], x[w+1:][:n]
		for i := range from {
			slope := math.Abs(to[i] - from[i])
			sum += slope
			if slope > limit {
				tallest = dsp.Max(tallest, bridge(x[i:i+3*w+1], w))
			}
		}
	}
	if tallest < sureSpike*s.meanSlope {
		tallest = 0
	}
	s.next += int64(n)
	s.meanSlope += 0.25 * (sum/float64(n) - s.meanSlope)
	return tallest
}

// bridge draws a line through the middle third of x if that leaves the line
// much further than the signal moves in the other two. It returns the height of
// what it took out.
func bridge(x []float64, w int) float64 {
	from, to := x[w], x[2*w]
	step, peak := (to-from)/float64(w), 0.0
	for i := 1; i < w; i++ {
		peak = max(peak, math.Abs(x[w+i]-from-step*float64(i)))
	}
	calm := peak / spikeContrast
	if math.Abs(to-from) >= calm {
		return 0
	}
	for i := range w {
		if math.Abs(x[i]-from) >= calm || math.Abs(x[2*w+1+i]-to) >= calm {
			return 0
		}
	}
	for i := 1; i < w; i++ {
		x[w+i] = from + step*float64(i)
	}
	return peak
}
