package passenger

import (
	"math"

	"github.com/seatecg/seatecg/sensors"
)

// accelStepG is the step of an ADXL345 at full resolution.
const accelStepG = 1.0 / 256

// An accelerometer lies on the trunk: x points to the left arm, y to the head
// and z out of the chest. At rest it shows gravity alone.
type accelerometer struct {
	random random
	shake  [sensors.AccelAxes]swing
	g      [sensors.AccelAxes]float64
}

func newAccelerometer(seed uint64) *accelerometer {
	return &accelerometer{random: newRandom(seed, accelStream), shake: [...]swing{newSwing(1.5, 2), newSwing(4.5, 2), newSwing(1, 1.5)}}
}

func (a *accelerometer) tick(b *body) {
	const reclinedDeg, leaningDeg = 20, -25
	pitch := (leaningDeg + (reclinedDeg-leaningDeg)*b.contact + 0.4*b.breath) * math.Pi / 180
	roll := b.posture.turnDeg * math.Pi / 180
	gravity := [...]float64{math.Sin(roll), math.Cos(roll) * math.Cos(pitch), math.Cos(roll) * math.Sin(pitch)}
	for i := range a.g {
		g := gravity[i] + (0.004+0.12*b.effort)*a.shake[i].tick(a.random) + b.shake.forceShare*b.shake.value
		a.g[i] = roundTo(g, accelStepG)
	}
}
