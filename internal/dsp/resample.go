package dsp

import "math"

// A Resampler reads a signal at another rate through a windowed-sinc low-pass.
// It adds no delay: output k lies at the time of input k·inHz/outHz.
type Resampler struct {
	step    float64 // inputs per output
	reach   int
	phases  float64
	kernels []float64 // one of 2·reach taps per phase
}

// NewResampler returns a resampler whose kernel spans the given number of
// periods of the lower rate. With 7, what would alias below 0.3 of that rate is
// some 50 dB down.
func NewResampler(inHz, outHz float64, periods int) *Resampler {
	lowHz := min(inHz, outHz)
	half := float64(periods) / 2 * inHz / lowHz
	r := &Resampler{
		step:   inHz / outHz,
		reach:  2 * int(math.Ceil(half/2-0.1)), // even, for the unrolled loop
		phases: math.Ceil(256 * lowHz / inHz),
	}
	taps := 2 * r.reach
	r.kernels = make([]float64, (int(r.phases)+1)*taps)
	for phase := range int(r.phases) + 1 {
		kernel, sum := r.kernels[phase*taps:][:taps], 0.0
		for i := range kernel {
			x := float64(i-r.reach+1) - float64(phase)/r.phases
			kernel[i] = sinc(0.96*x*lowHz/inHz) * kaiser(x/float64(r.reach))
			sum += kernel[i]
		}
		// Exactly unit gain in each phase, or an offset would come out as a tone.
		for i := range kernel {
			kernel[i] /= sum
		}
	}
	return r
}

// Reach returns how many inputs on each side of an output's time it depends on.
func (r *Resampler) Reach() int { return r.reach }

// Read fills dst with the outputs from index first on.
func (r *Resampler) Read(dst []float64, first int64, in *History[float64]) {
	var places [32]tapping
	taps := 2 * r.reach
	for len(dst) > 0 {
		n, start := min(len(dst), len(places)), int64(float64(first)*r.step)
		for k := range places[:n] {
			at := float64(first+int64(k)) * r.step
			i := int64(at)
			places[k] = tapping{int64((at-float64(i))*r.phases+0.5) * int64(taps), i - start}
		}
		from := start + 1 - int64(r.reach)
		dots(dst[:n], places[:], r.kernels, in.Slice(from, from+places[n-1].input+int64(taps)), taps)
		dst, first = dst[n:], first+int64(n)
	}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// kaiser is the Kaiser window on -1..1, unscaled, by the series of Bessel's I0.
func kaiser(x float64) float64 {
	const beta = 4.8
	q := beta * beta * max(0, 1-x*x) / 4
	sum, term := 1.0, 1.0
	for k := 1.0; k < 16; k++ {
		term *= q / (k * k)
		sum += term
	}
	return sum
}
