package movement

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// The energies of a frame's ECG. The conditioner's four bands come first.
const (
	sway    = condition.Bands + iota // 0.5 to 4 Hz
	swaying                          // the slope of the sway
	drift                            // below 0.5 Hz
	muscle                           // above 100 Hz or so, without mains
	mains                            // the hum at 50 and 60 Hz
	energies
)

// The energies of a frame's forces, relative to the load. An aircraft moves the
// whole back at once, and its owner each part alone.
const (
	wholeSlope = iota
	wholeBend
	partsSlope
	partsBend
	stirs
)

// A frame holds the measures of 0.2 s. Energies are binary logarithms.
type frame struct {
	lost   bool
	energy [energies]float64

	pressed bool // the forces are known
	contact float64
	stir    [stirs]float64
	// load is the natural logarithm of each force.
	load [sensors.ForceSensors]float64
}

// A meter measures successive frames.
type meter struct {
	primed, pressed bool
	baseline        float64
	load, slope     [sensors.ForceSensors]float64
}

// logEnergy has a floor, so that a flat line does not outweigh all else in a mean.
func logEnergy(e float64) float64 { return dsp.Log2(e + 1e-12) }

func (m *meter) measure(f *frontend.Frame) frame {
	out := frame{lost: f.ECG.Lost > 0}
	m.measureECG(&out, f.ECG)
	out.pressed = f.Pressure.Known
	if out.pressed {
		m.measureForces(&out, f.Pressure)
	}
	m.primed, m.pressed = !out.lost, out.pressed && !out.lost
	return out
}

func (m *meter) measureECG(out *frame, f *condition.Frame) {
	var e [muscle]float64
	last := f.ECG[0] - f.Bands[0].Sum()
	for i := range f.Bands {
		for b, v := range &f.Bands[i] {
			e[b] += v * v
		}
		slow := f.ECG[i] - f.Bands[i].Sum()
		e[sway] += slow * slow
		e[swaying] += (slow - last) * (slow - last)
		last = slow
	}
	if m.primed {
		e[drift] = (f.Baseline - m.baseline) * (f.Baseline - m.baseline)
	} else {
		e[drift] = e[sway] / condition.FrameLen
	}
	m.baseline = f.Baseline
	for i, v := range e {
		out.energy[i] = logEnergy(v)
	}
}

// measureNoise adds the energies that only the raw lead has.
func (f *frame) measureNoise(raw []float64) {
	// A second difference, skewed to have its zero between the two mains frequencies.
	const twiceCos = 1.541 // 2 cos(2π · 55 Hz / RateHz)
	sum := 0.0
	for i := 3; i < len(raw); i++ {
		v := raw[i] - (1+twiceCos)*(raw[i-1]-raw[i-2]) - raw[i-3]
		sum += v * v
	}
	f.energy[muscle] = logEnergy(sum)
	f.energy[mains] = logEnergy(tonePower(raw, 50) + tonePower(raw, 60))
}

// tonePower is Goertzel's algorithm, on the slope of x so that drift does not leak in.
func tonePower(x []float64, hz float64) float64 {
	k := 2 * math.Cos(2*math.Pi*hz/RateHz)
	var a, b float64
	for i := 1; i < len(x); i++ {
		a, b = x[i]-x[i-1]+k*a-b, a
	}
	return dsp.Max(a*a+b*b-k*a*b, 0)
}

func (m *meter) measureForces(out *frame, p *frontend.Pressure) {
	// lightestN keeps the noise of an unloaded sensor from passing for movement.
	const lightestN = 1
	var e [stirs]float64
	for _, forces := range &p.ForceN {
		var slope, bend [sensors.ForceSensors]float64
		for k, n := range forces {
			load := math.Log(dsp.Max(n, lightestN))
			if m.pressed {
				slope[k] = load - m.load[k]
				bend[k] = slope[k] - m.slope[k]
			}
			m.load[k] = load
		}
		m.slope, m.pressed = slope, true
		whole, parts := wholeAndParts(slope)
		e[wholeSlope], e[partsSlope] = e[wholeSlope]+whole, e[partsSlope]+parts
		whole, parts = wholeAndParts(bend)
		e[wholeBend], e[partsBend] = e[wholeBend]+whole, e[partsBend]+parts
	}
	for i, v := range e {
		out.stir[i] = logStir(v)
	}
	out.load = m.load
	if p.Contact {
		out.contact = 1
	}
}

// logStir has its floor at a change of about 0.5 % from one reading to the next,
// so that a model cannot depend on how quiet its sensors were.
func logStir(e float64) float64 { return dsp.Log2(e + 1e-4) }

// wholeAndParts returns the square of the mean of some changes, and their variance.
func wholeAndParts(changes [sensors.ForceSensors]float64) (whole, parts float64) {
	var mean float64
	for _, v := range changes {
		mean += v / sensors.ForceSensors
	}
	for _, v := range changes {
		parts += (v - mean) * (v - mean) / sensors.ForceSensors
	}
	return mean * mean, parts
}
