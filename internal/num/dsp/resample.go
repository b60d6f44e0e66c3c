package dsp

import (
	"math"
	"math/bits"
)

// A Resampler reads a signal at another rate through a windowed-sinc low-pass.
// It adds no delay: output k lies at the time of input k·inHz/outHz.
type Resampler struct {
	step    uint64 // inputs per output, as a place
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
		step:   uint64(math.Ceil(inHz / outHz * (1 << placeBits))),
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

// InputsFor returns how many inputs the first n outputs depend on, for a positive n.
func (r *Resampler) InputsFor(n int64) int64 {
	input, _ := r.locate(n - 1)
	return input + int64(r.reach) + 1
}

// locate returns the input at or before an output, and the place beyond that.
// Whole numbers keep each output the same however the reads are cut.
func (r *Resampler) locate(output int64) (input int64, place uint64) {
	high, low := bits.Mul64(uint64(output), r.step)
	return int64(high<<(64-placeBits) | low>>placeBits), low % (1 << placeBits)
}

// Read fills dst with the outputs from index first on, which must not be negative.
func (r *Resampler) Read(dst []float64, first int64, in *History[float64]) {
	const batch = 64 // outputs, whose places then fit in 64 bits
	for len(dst) > 0 {
		n := min(len(dst), batch)
		input, place := r.locate(first)
		first += int64(n)
		dots(dst[:n], r.kernels, in.Slice(input+1-int64(r.reach), r.InputsFor(first)), 2*r.reach, uint64(r.phases), place, r.step)
		dst = dst[n:]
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
