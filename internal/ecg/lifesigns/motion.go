package lifesigns

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// stillChange is the most that the forces of a still back change from one
	// frame to the next, as a share of their sum. Deep breathing gives 0.015.
	stillChange = 0.03
	// shiftChange is the same over shiftFrames. A deep gasp gives 0.07.
	shiftChange = 0.12
	shiftFrames = 10
	// togetherShare of the fast change is common to the sensors in turbulence.
	togetherShare = 0.8
	// leastLoadN keeps shares of the load finite on an empty seat.
	leastLoadN = 1e-3
)

// motion tells from the forces whether a back lies still.
type motion struct {
	loadN float64
	// change is the fading mean of the change from frame to frame.
	change float64
	// common is the fading sum of the share of each frame's fast change that the
	// sensors had in common, and weight that of the frames.
	common, weight float64
}

// judge looks at the frame that the readings end with.
func (m *motion) judge(readings *dsp.History[dsp.Quad]) (stance Stance, shifted bool) {
	now := frameMean(readings, 0)
	m.loadN = max(now.Sum(), leastLoadN)

	// The change is limited, so that a large movement is forgotten about as soon
	// as a small one.
	change := min(distance(now, frameMean(readings, 1))/m.loadN, 4*stillChange)
	m.change += 0.3 * (change - m.change)
	m.common += 0.1 * (commonShare(readings) - m.common)
	m.weight += 0.1 * (1 - m.weight)

	shifted = distance(now, frameMean(readings, shiftFrames)) > shiftChange*m.loadN
	switch {
	case m.change <= stillChange:
		return Still, shifted
	case m.common > togetherShare*m.weight:
		return Turbulence, shifted
	}
	return Moving, shifted
}

// frameMean returns the mean forces of the frame that lies some frames back.
func frameMean(readings *dsp.History[dsp.Quad], framesBack int64) (meanN dsp.Quad) {
	end := readings.End() - framesBack*frontend.PressureParts
	for _, reading := range readings.Slice(end-frontend.PressureParts, end) {
		for k, forceN := range reading {
			meanN[k] += forceN / frontend.PressureParts
		}
	}
	return meanN
}

func distance(a, b dsp.Quad) (sumN float64) {
	for k := range a {
		sumN += math.Abs(a[k] - b[k])
	}
	return sumN
}

// commonShare returns the share of the last frame's change from reading to
// reading in which all the sensors went the same way.
func commonShare(readings *dsp.History[dsp.Quad]) float64 {
	frame := readings.Slice(readings.End()-frontend.PressureParts-1, readings.End())
	var commonN, totalN float64
	for i := 1; i < len(frame); i++ {
		commonN += math.Abs(frame[i].Sum() - frame[i-1].Sum())
		totalN += distance(frame[i], frame[i-1])
	}
	return commonN / max(totalN, 1e-9)
}
