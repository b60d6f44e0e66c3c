package posture

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

// Where a beat is read, from its R wave. The places are fixed so that a wave
// boundary which is found differently after a turn adds no step of its own.
const (
	qrsFromS, qrsStepS = -0.054, 0.006
	stFromS, stStepS   = 0.08, 0.008
	// The isoelectric level is that of the PR segment.
	isoelectricS = -0.076
	// stLevelAt is the part of the ST segment about 80 ms after a usual J point.
	stLevelAt = 5

	segmentLen = 16
)

type segment [segmentLen]float64

type beat struct {
	t       float64
	cut     *waves.Beat
	qrs, st segment
	stLevel float64
	// balance is each sensor's share of the weight, or NaN.
	balance [sensors.ForceSensors]float64
}

func (b *beat) set(t float64, cut *waves.Beat, forceN [sensors.ForceSensors]float64) {
	b.t, b.cut, b.balance = t, cut, forceN
	b.measureAt(t)
	totalN := floats.Sum(b.balance[:])
	if totalN <= 0 {
		totalN = math.NaN()
	}
	floats.Scale(1/totalN, b.balance[:])
}

// measureAt reads the shape about an R wave at time t.
func (b *beat) measureAt(t float64) {
	lead := func(s float64) float64 { return b.cut.At(t - b.cut.T + s) }
	zero := (lead(isoelectricS-qrsStepS) + lead(isoelectricS) + lead(isoelectricS+qrsStepS)) / 3
	for i := range segmentLen {
		b.qrs[i] = lead(qrsFromS+float64(i)*qrsStepS) - zero
		b.st[i] = lead(stFromS+float64(i)*stStepS) - zero
	}
	b.stLevel = floats.Sum(b.st[stLevelAt-1:stLevelAt+2]) / 3
}
