package passenger

import (
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// A posture is how the weight lies on the sensors, how the cloth lies on the
// electrodes, and how the heart lies in the chest.
type posture struct {
	loadN [sensors.ForceSensors]float64
	// breathShare is the share of its load by which a sensor follows the breath.
	// It is negative where breathing in lifts the back off.
	breathShare [sensors.ForceSensors]float64
	// fit multiplies the capacitance. Folds and air under the cloth lower it, and no force tells of them.
	fit     float64
	turnDeg float64
}

func newPosture(r random, who *person) posture {
	const (
		oppositeShare = 0.15
		foldedShare   = 0.12
	)
	p := posture{fit: r.scale(0.7, 1.25), turnDeg: r.between(-8, 8)}
	if r.chance(foldedShare) {
		p.fit = r.scale(0.15, 0.5)
	}
	loadN := who.loadN * r.between(0.85, 1.15)
	left, up := r.between(-0.25, 0.25), r.between(-0.3, 0.15)
	for i, share := range [...]float64{1 + left + up, 1 + left - up, 1 - left + up, 1 - left - up} {
		// The margins leave room for the breath.
		p.loadN[i] = dsp.Clamp(loadN*share*r.scale(0.8, 1.25), 1.25*lightestN, 0.85*heaviestN)
		p.breathShare[i] = r.scale(0.005, 0.02)
		if r.chance(oppositeShare) {
			p.breathShare[i] *= -1
		}
	}
	return p
}

// blend sets p to the posture that lies a share of the way from one to another.
func (p *posture) blend(from, to *posture, share float64) {
	for i := range p.loadN {
		p.loadN[i] = mix(from.loadN[i], to.loadN[i], share)
		p.breathShare[i] = mix(from.breathShare[i], to.breathShare[i], share)
	}
	p.fit = mix(from.fit, to.fit, share)
	p.turnDeg = mix(from.turnDeg, to.turnDeg, share)
}
