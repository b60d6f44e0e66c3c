package appraisal

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// The paper describes five windows of 1 s, which end 0 to 4 s before a step does.
const (
	numWindows      = 5
	framesPerWindow = 5
	perWindow       = 7
	firstPressure   = 4
)

var windowNamings = [...][perWindow]naming{
	Paper: {
		{"ecg_mean", "a shifting baseline"}, {"ecg_variance", "large swings"}, {"ecg_gradient", "steep swings"}, {"ecg_saturated", "an overloaded amplifier"},
		{"pressure_mean", "too light a contact"}, {"pressure_variance", "a moving back"}, {"pressure_gradient", "a moving back"},
	},
	Relative: {
		{"ecg_offset", "a shifting baseline"}, {"ecg_spread", "large swings"}, {"ecg_slope", "steep swings"}, {"ecg_clipped", "an overloaded amplifier"},
		{"pressure_level", "too light a contact"}, {"pressure_spread", "a moving back"}, {"pressure_slope", "a moving back"},
	},
}

// moments are the mean, the mean square and the mean gradient per second. The
// gradient is taken without its sign, since a linear model has no use for that.
type moments struct{ mean, square, gradient float64 }

// momentsOf describes the samples of one frame, which follow the value before.
func momentsOf(x []float64, before float64) (mean, square, gradient float64) {
	for _, v := range x {
		mean += v
		square += v * v
		gradient += math.Abs(v - before)
		before = v
	}
	n := float64(len(x))
	return mean / n, square / n, gradient / condition.FrameS
}

func (m *moments) add(o moments, share float64) {
	m.mean += share * o.mean
	m.square += share * o.square
	m.gradient += share * o.gradient
}

func (m *moments) variance() float64 { return dsp.Max(m.square-m.mean*m.mean, 0) }

// describeWindows fills in the features of the windows that end before frame end.
// A window that would start before the recording is moved to its start.
func (s *Stepper) describeWindows(dst *[numFeatures]float32, end int64) {
	height := s.sqiMeter.height.median()
	for w := range int64(numWindows) {
		from := max(end-(w+1)*framesPerWindow, 0)
		var ecg, force moments
		var saturated, known float64
		frames, forces := s.ecg.Slice(from, from+framesPerWindow), s.pressure.Slice(from, from+framesPerWindow)
		for i := range frames {
			ecg.add(frames[i].moments, 1.0/framesPerWindow)
			saturated += frames[i].saturated / framesPerWindow
			if forces[i].known {
				known++
			}
		}
		for i := 0; known > 0 && i < len(forces); i++ {
			if forces[i].known {
				force.add(forces[i].moments, 1/known)
			}
		}
		paper := (*[perWindow]float32)(dst[(int(Paper)*numWindows+int(w))*perWindow:])
		relative := (*[perWindow]float32)(dst[(int(Relative)*numWindows+int(w))*perWindow:])
		variance := ecg.variance()
		paper[0], paper[1], paper[2], paper[3] = finite(ecg.mean), finite(variance), finite(ecg.gradient), finite(saturated)
		relative[0], relative[1] = float32(log2Ratio(math.Abs(ecg.mean), height, -3, 3)), float32(log2Ratio(variance, height*height, -3, 6)/2)
		relative[2], relative[3] = float32(log2Ratio(ecg.gradient, height, 2, 8)), float32(math.Sqrt(saturated))
		described := noForce
		if known > 0 {
			described = describeForce(force)
		}
		*(*forceFeatures)(paper[firstPressure:]), *(*forceFeatures)(relative[firstPressure:]) = described[Paper], described[Relative]
	}
}

type forceFeatures = [perWindow - firstPressure]float32

var noForce = describeForce(moments{})

func describeForce(m moments) [2]forceFeatures {
	level := dsp.Max(m.mean, 0) + 1
	return [...]forceFeatures{
		Paper:    {finite(m.mean), finite(m.variance()), finite(m.gradient)},
		Relative: {float32(dsp.Min(dsp.Log2(level), 3.5)), float32(log2Ratio(m.variance(), level*level, -11, 0) / 2), float32(log2Ratio(m.gradient, level, -3, 3))},
	}
}

func finite(v float64) float32 { return float32(dsp.Clamp(v, -1e30, 1e30)) }
