package corpus

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// Electrodes turn an ECG from wet electrodes into what capacitive ones might
// give. The body and the plate form a charged capacitor, so every change of the
// gap between them is a voltage: breathing, the heart's recoil, the ringing of
// the cushion, and movement, which drives the amplifier to its rails.
//
// The person sits still and moves by turns, and each sitting has its own
// coupling. Sizes are drawn from wide ranges, in multiples of the QRS height,
// and are fitted to no recording.
type Electrodes struct {
	rng            *rand.Rand
	rateHz, height float64
	rail           float64
	beats          []Beat // the beats that have not shaken the body yet
	samples        int64

	sitting sitting
	// The movement that ends the sitting, and how far it has got, from 0 to 1.
	moveFromS, moveToS float64
	movement           drift
	moving             float64

	blocked float64 // what the coupling's high-pass holds back
	gain    float64
	unrest  drift // makes the noise swell and ebb, in octaves
}

// A sitting is the coupling between two movements.
type sitting struct {
	gain, highPass        float64
	breathHz, breathDepth float64
	hiss                  float64
	wander, flicker       drift
	cushion               resonance
	shake, recoil         float64 // what strikes the cushion: at random, and after each beat
	recoilDelayS          float64
}

// NewElectrodes returns electrodes for an ECG with those beats and that QRS height.
func NewElectrodes(rateHz, height float64, beats []Beat, rng *rand.Rand) *Electrodes {
	e := &Electrodes{rng: rng, rateHz: rateHz, height: height, beats: beats, gain: 1}
	e.rail = height * e.between(8, 50)
	e.unrest = newDrift(e.between(0.1, 0.6), 0.3/rateHz, 0.3/rateHz)
	e.sitting = e.newSitting()
	e.planMovement(0)
	return e
}

// between draws a number whose logarithm is uniform.
func (e *Electrodes) between(low, high float64) float64 {
	return low * math.Pow(high/low, e.rng.Float64())
}

func (e *Electrodes) newSitting() sitting {
	wanderHz := e.between(0.3, 2.5)
	s := sitting{
		gain:     e.between(0.6, 1.6),
		highPass: lowPassRate(e.between(0.3, 8) / e.rateHz),
		breathHz: e.between(0.15, 0.4), breathDepth: e.between(0.03, 0.4),
		hiss:    e.height * e.between(0.003, 0.07),
		wander:  newDrift(e.height*e.between(0.05, 3), wanderHz/e.rateHz, wanderHz/e.rateHz),
		flicker: newDrift(e.height*e.between(0.06, 1.2), e.between(0.7, 4)/e.rateHz, e.between(15, 100)/e.rateHz),
		cushion: newResonance(e.between(4, 14)/e.rateHz, e.between(1.5, 5)),
	}
	if e.rng.Float64() < 0.35 {
		s.shake = e.height * e.between(0.03, 0.6) * s.cushion.unitDrive
	}
	if e.rng.Float64() < 0.3 {
		s.recoil = e.height * e.between(0.1, 0.8)
		s.recoilDelayS = e.between(0.05, 0.15)
	}
	return s
}

func (e *Electrodes) planMovement(nowS float64) {
	e.moveFromS = nowS + e.between(15, 200)
	e.moveToS = e.moveFromS + e.between(1, 25)
	cornerHz := e.between(0.7, 4)
	e.movement = newDrift(e.rail*e.between(0.05, 4), cornerHz/e.rateHz, cornerHz/e.rateHz)
}

// Pass changes the next samples of the ECG in place.
func (e *Electrodes) Pass(ecg []float64) {
	const settleS = 0.25 // the time constant of a movement and of the gain
	settle := 1 / (settleS * e.rateHz)
	for i, v := range ecg {
		t := float64(e.samples) / e.rateHz
		e.samples++
		if math.IsNaN(v) {
			continue
		}
		if t >= e.moveToS && e.moving < 1e-4 {
			e.planMovement(t)
		}
		if t >= e.moveFromS && t < e.moveToS {
			e.moving += settle * (1 - e.moving)
		} else {
			e.moving -= settle * e.moving
		}
		if middleS := (e.moveFromS + e.moveToS) / 2; t >= middleS && t-1/e.rateHz < middleS {
			e.sitting = e.newSitting()
		}
		s := &e.sitting
		e.gain += settle * (s.gain - e.gain)
		e.blocked += s.highPass * (v - e.blocked)
		heart := (v - e.blocked) * e.gain * (1 + s.breathDepth*math.Sin(2*math.Pi*s.breathHz*t))
		ecg[i] = dsp.Clamp(heart+e.noise(t)+e.moving*e.movement.next(e.rng), -e.rail, e.rail)
	}
}

// noise returns the next sample of what the electrodes add in a still body.
func (e *Electrodes) noise(t float64) float64 {
	s := &e.sitting
	strike := s.shake * e.rng.NormFloat64()
	if len(e.beats) > 0 && t >= e.beats[0].T+s.recoilDelayS {
		strike += s.recoil
		e.beats = e.beats[1:]
	}
	swell := math.Exp2(e.unrest.next(e.rng))
	return swell*(s.hiss*e.rng.NormFloat64()+s.flicker.next(e.rng)+s.wander.next(e.rng)) + s.cushion.next(strike)
}

// A drift is white noise through two low-passes.
type drift struct {
	drive         float64
	rateA, rateB  float64
	first, second float64
}

// newDrift returns one of that standard deviation. The corners are in cycles a sample.
func newDrift(size, cornerA, cornerB float64) drift {
	a, b := lowPassRate(cornerA), lowPassRate(cornerB)
	p, q := 1-a, 1-b
	variance := a * a * b * b * (1 + p*q) / ((1 - p*q) * (1 - p*p) * (1 - q*q))
	return drift{drive: size / math.Sqrt(variance), rateA: a, rateB: b}
}

func (d *drift) next(rng *rand.Rand) float64 {
	d.first += d.rateA * (d.drive*rng.NormFloat64() - d.first)
	d.second += d.rateB * (d.first - d.second)
	return d.second
}

func lowPassRate(cornerPerSample float64) float64 { return 1 - math.Exp(-2*math.Pi*cornerPerSample) }

// A resonance is a mass on a damped spring. A strike of 1 makes it swing by about 1.
type resonance struct {
	turn, state complex128
	unitDrive   float64 // the size of random strikes that gives a standard deviation of 1
}

func newResonance(cyclesPerSample, quality float64) resonance {
	decay := math.Exp(-math.Pi * cyclesPerSample / quality)
	sin, cos := math.Sincos(2 * math.Pi * cyclesPerSample)
	return resonance{turn: complex(decay*cos, decay*sin), unitDrive: math.Sqrt(2 * (1 - decay*decay))}
}

func (r *resonance) next(strike float64) float64 {
	r.state = r.state*r.turn + complex(strike, 0)
	return imag(r.state)
}

// AsCapacitive returns the recording with its ECG passed through Electrodes,
// which depend only on the seed and the recording's name.
func (r *Recording) AsCapacitive(ctx context.Context, seed uint64) (*Recording, error) {
	height, rateHz, err := r.height(ctx)
	if err != nil {
		return nil, err
	}
	return r.altered(func() func(*sensors.Chunk) {
		electrodes := NewElectrodes(rateHz, height, r.Beats, r.random(seed))
		return func(c *sensors.Chunk) {
			electrodes.samples = c.Start
			electrodes.Pass(c.ECG[0])
		}
	}), nil
}
