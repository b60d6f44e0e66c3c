// Package ecgtest draws plain ECGs whose every wave is known, for tests. It
// shares nothing with the passenger simulator, which the models are fitted on.
package ecgtest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/seatecg/seatecg/sensors"
)

// A Wave is a Gaussian bump, placed from the time of its beat.
type Wave struct{ AtS, SigmaS, MV float64 }

// A Shape is the waves of one beat.
type Shape []Wave

// Two common shapes, each with its R wave at the time of the beat.
var (
	Sinus       = Shape{{-0.16, 0.022, 0.12}, {-0.028, 0.008, -0.1}, {0, 0.010, 1}, {0.028, 0.008, -0.2}, {0.25, 0.045, 0.28}}
	Ventricular = Shape{{0, 0.028, -1.4}, {0.07, 0.025, 0.4}, {0.28, 0.06, 0.5}}
)

// Steady returns the times of beats at a constant rate, from half a second on.
func Steady(seconds, bpm float64) []float64 { return Swinging(seconds, bpm, 0, 0) }

// Swinging is Steady with intervals that swing by ±swingS at swingHz.
func Swinging(seconds, bpm, swingS, swingHz float64) (beats []float64) {
	for t := 0.5; t < seconds-0.1; t += 60/bpm + swingS*math.Sin(2*math.Pi*swingHz*t) {
		beats = append(beats, t)
	}
	return beats
}

// A Trace is one lead, in mV, and optionally the forces that go with it.
type Trace struct {
	RateHz float64
	ECG    []float64
	Force  [][]float64
}

// Flat returns a trace of zeros.
func Flat(seconds, rateHz float64) *Trace {
	return &Trace{RateHz: rateHz, ECG: make([]float64, int(math.Round(seconds*rateHz)))}
}

// Clean returns sinus beats at the given times over 5 µV of noise.
func Clean(seconds, rateHz float64, beats []float64) *Trace {
	return Flat(seconds, rateHz).Draw(Sinus, beats).Noise(0, seconds, 0.005)
}

// Index returns the first sample at or after t, within the trace.
func (r *Trace) Index(t float64) int {
	return min(max(int(math.Ceil(t*r.RateHz-1e-9)), 0), len(r.ECG))
}

// Map replaces each sample between two times with f of its time and value.
func (r *Trace) Map(from, to float64, f func(t, v float64) float64) *Trace {
	for i, end := r.Index(from), r.Index(to); i < end; i++ {
		r.ECG[i] = f(float64(i)/r.RateHz, r.ECG[i])
	}
	return r
}

// Set makes the ECG constant between two times.
func (r *Trace) Set(from, to, mv float64) *Trace {
	return r.Map(from, to, func(_, _ float64) float64 { return mv })
}

// Draw adds a beat of that shape at each time.
func (r *Trace) Draw(shape Shape, beats []float64) *Trace {
	for _, beat := range beats {
		for _, w := range shape {
			at := beat + w.AtS
			r.Map(at-6*w.SigmaS, at+6*w.SigmaS, func(t, v float64) float64 {
				z := (t - at) / w.SigmaS
				return v + w.MV*math.Exp(-z*z/2)
			})
		}
	}
	return r
}

// Noise adds white noise, the same for the same arguments.
func (r *Trace) Noise(from, to, sigmaMV float64) *Trace {
	rng := rand.New(rand.NewPCG(math.Float64bits(from), math.Float64bits(sigmaMV)))
	return r.Map(from, to, func(_, v float64) float64 { return v + sigmaMV*rng.NormFloat64() })
}

// Tone adds a sine to the whole trace.
func (r *Trace) Tone(hz, mv float64) *Trace {
	return r.Map(0, r.Seconds(), func(t, v float64) float64 { return v + mv*math.Sin(2*math.Pi*hz*t) })
}

// Press gives the trace forces whose sum at each time is totalN. They are
// unequal, so that leaving one out shows.
func (r *Trace) Press(totalN func(t float64) float64) *Trace {
	r.Force = nil
	for _, share := range [sensors.ForceSensors]float64{0.125, 0.25, 0.5, 0.125} {
		force := make([]float64, len(r.ECG))
		for i := range force {
			force[i] = share * totalN(float64(i)/r.RateHz)
		}
		r.Force = append(r.Force, force)
	}
	return r
}

// Seconds returns the duration.
func (r *Trace) Seconds() float64 { return float64(len(r.ECG)) / r.RateHz }

// Info describes the trace, with no rails.
func (r *Trace) Info() sensors.Info {
	return sensors.Info{
		RateHz: r.RateHz,
		ECG:    []sensors.Signal{{Name: "ECG", Unit: "mV"}},
		Force:  slices.Repeat([]sensors.Signal{{Name: "P", Unit: "N"}}, len(r.Force)),
	}
}

// Chunk returns a copy of the samples from one index up to another.
func (r *Trace) Chunk(from, to int) *sensors.Chunk {
	c := &sensors.Chunk{Start: int64(from), ECG: [][]float64{slices.Clone(r.ECG[from:to])}}
	for _, force := range r.Force {
		c.Force = append(c.Force, slices.Clone(force[from:to]))
	}
	return c
}

// Whole returns a copy of all the samples.
func (r *Trace) Whole() *sensors.Chunk { return r.Chunk(0, len(r.ECG)) }
