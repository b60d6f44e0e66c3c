package passenger

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// A quiver is the dipole of muscle that fibrillates: a wave whose pace wanders
// from cycle to cycle, whose size waxes and wanes, and whose axis turns.
type quiver struct {
	random random
	onsetS float64

	meanHz, lowHz, highHz, meanMV float64
	pace, stumble, size, turn     swing
	// overtone and skew make the wave lopsided, each cycle in its own way.
	overtone, skew swing
	// wavelets are the lesser fronts that break up the main one.
	wavelets swing

	// What follows is set on each tick, at tickedS.
	tickedS, phase, hz float64
	peakMV             vector
}

// newQuiver returns nil unless something fibrillates in the scenario.
func newQuiver(seed uint64, who *person, s *script) *quiver {
	r := newRandom(seed, quiverStream)
	q := &quiver{
		random: r, onsetS: s.RhythmS,
		pace: newSwing(0.1, 0.2), stumble: newSwing(1.5, 2), size: newSwing(0.35, 0.3), turn: newSwing(0.2, 0.3),
		overtone: newSwing(0.6, 1), skew: newSwing(0.3, 0.5),
	}
	switch {
	case s.scenario == FineFibrillation:
		q.lowHz, q.meanHz, q.highHz, q.meanMV = 3, r.between(3.5, 6), 7, who.heightMV*r.between(0.05, 0.09)
	case s.Rhythm == rhythmVF:
		q.lowHz, q.meanHz, q.highHz, q.meanMV = 3.5, r.between(4.2, 6.2), 7, who.heightMV*r.between(0.35, 0.55)
	case s.Rhythm == rhythmAF:
		q.lowHz, q.meanHz, q.highHz, q.meanMV = 4.5, r.between(5.5, 7.5), 9, r.between(0.035, 0.06)
	default:
		return nil
	}
	q.wavelets = newSwing(1.15*q.meanHz, 2.5)
	return q
}

func (q *quiver) tick(t float64) {
	const axisDeg, riseS = 45, 0.3
	r := q.random
	q.tickedS, q.phase = t, math.Mod(q.phase+2*math.Pi*q.hz*tickS, 2*math.Pi)
	q.hz = dsp.Clamp(q.meanHz*(1+0.05*q.pace.tick(r)+0.14*q.stumble.tick(r)), q.lowHz, q.highHz)
	sizeMV := q.meanMV * (1 + 0.6*math.Tanh(0.6*q.size.tick(r))) * ramp((t-q.onsetS)/riseS)
	q.peakMV = polar(sizeMV, axisDeg+18*q.turn.tick(r))
	q.peakMV.z = sizeMV * (0.6 + 0.3*q.skew.value)
	q.overtone.tick(r)
	q.skew.tick(r)
	q.wavelets.tick(r)
}

// dipole returns the dipole at t, in millivolts on a lead along it.
func (q *quiver) dipole(t float64) vector {
	phase := q.phase + 2*math.Pi*q.hz*(t-q.tickedS)
	height := math.Sin(phase) + (0.2+0.1*q.overtone.value)*math.Sin(2*phase+q.skew.value) + 0.06*math.Sin(3*phase-q.skew.value)
	height += 0.35 * (q.wavelets.before + (q.wavelets.value-q.wavelets.before)*(t-q.tickedS)*tickHz)
	return vector{height * q.peakMV.x, height * q.peakMV.y, height * q.peakMV.z}
}
