package waves

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// The limits of a fit. Narrower ones send many beats of an ordinary, noisy lead to the net.
const (
	// A wave may have from half to twice the size of the template's, beside its QRS complex.
	leastGrowth, mostGrowth = -0.5, 1
	// mostMisfit is the energy that a fit may leave, as a share of the wave's.
	mostMisfit = 0.3
	// On a quiet lead far less shows a new shape: more than unusual times the
	// median misfit, unless that is below negligibleMisfit.
	unusual, negligibleMisfit = 6, 0.002
	// A change is stark from this share of the wave's energy, and so many times the median misfit.
	leastStarkChange, stark = 0.03, 40
)

// The parts of which a stencil makes up a stretch of signal.
const (
	partOffset = iota
	partDrift
	partWave
	partSlope // of the wave: adding a little of it moves the wave in time
	parts
)

// A stencil is one wave of a template. It is fitted to a beat by least squares.
type stencil struct {
	from, to int
	// basis[k][from:to] holds what part k has beyond the parts before it, at length 1.
	basis [parts][Len]float64
	// made[k][j] is how much of basis[j] part k holds.
	made [parts][parts]float64
	// size is the root of the wave's energy, by which a difference is judged.
	size  float64
	blank bool // the template has no wave here
	// usualMisfit follows the median of the misfits, from one template to the next.
	usualMisfit float64
}

// cut takes the wave between two times from a template's samples.
func (s *stencil) cut(samples *[Len]float64, fromS, toS float64) {
	s.from = min(max(RIndex+int(fromS*RateHz), 1), Len-1)
	s.to = min(max(RIndex+int(toS*RateHz), s.from), Len-1)
	for i := s.from; i < s.to; i++ {
		s.basis[partOffset][i] = 1
		s.basis[partDrift][i] = float64(i)
		s.basis[partWave][i] = samples[i]
		s.basis[partSlope][i] = (samples[i+1] - samples[i-1]) * RateHz / 2
	}
	for k := range parts { // after Gram and Schmidt
		part := s.basis[k][s.from:s.to]
		for j := range k {
			earlier := s.basis[j][s.from:s.to]
			s.made[k][j] = dsp.Dot(part, earlier)
			floats.AddScaled(part, -s.made[k][j], earlier)
		}
		s.made[k][k] = math.Sqrt(dsp.Dot(part, part))
		floats.Scale(1/s.made[k][k], part)
	}
	s.size, s.blank = s.made[partWave][partWave], false
}

// cutBlank takes a stretch in which the net found no wave. However flat that is,
// only a difference that could be a wave beside the QRS complex counts.
func (s *stencil) cutBlank(samples *[Len]float64, fromS, toS float64) {
	const faintWave = 0.2 // the size of a P wave with 6 % of the height of QRS
	s.cut(samples, fromS, toS)
	s.size, s.blank = max(s.size, faintWave), true
}

// A difference is how a beat's wave differs from a stencil's.
type difference struct {
	laterS float64
	// same says that it has the stencil's shape and about its size, once it is moved by laterS.
	same bool
	// stark says that it differs by far more than this lead's noise can explain.
	stark bool
}

// lay fits the stencil to a beat's samples.
func (s *stencil) lay(samples *[Len]float64) (d difference) {
	x := samples[s.from:s.to]
	var along [parts]float64
	left := dsp.Dot(x, x)
	for k := range parts {
		along[k] = dsp.Dot(x, s.basis[k][s.from:s.to])
		left -= along[k] * along[k]
	}
	own := s.made[partWave][partWave]
	slope := along[partSlope] / s.made[partSlope][partSlope]
	gain := (along[partWave] - slope*s.made[partSlope][partWave]) / own
	if !s.blank {
		d.laterS = -slope / gain
	}

	energy := s.size * s.size
	misfit := left / energy
	s.track(misfit)
	growth := (gain - 1) * own / s.size
	d.same = misfit < unusual*s.usualMisfit && growth > leastGrowth && growth < mostGrowth
	grown := along[partWave] - own
	change := misfit + (grown*grown+along[partSlope]*along[partSlope])/energy
	d.stark = change > max(leastStarkChange, stark*s.usualMisfit)
	return d
}

// track moves the usual misfit one step towards that of a beat.
func (s *stencil) track(misfit float64) {
	const pace = 1.1
	usual := dsp.Track(cmp.Or(s.usualMisfit, misfit), misfit, pace, pace)
	s.usualMisfit = dsp.Clamp(usual, negligibleMisfit/unusual, mostMisfit/unusual)
}
