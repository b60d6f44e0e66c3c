package corpus

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/timespan"
	"github.com/seatecg/seatecg/sensors"
)

// How bursts are drawn. The ratios of signal to noise are those of the MIT-BIH
// Noise Stress Test: the signal's power is an eighth of its squared QRS height.
var (
	burstLengthsS = []float64{2, 4, 8, 15, 30, 60}
	burstPausesS  = []float64{5, 10, 20, 40, 150, 320}
	burstSNRsDB   = []float64{6, 0, -6, -12}
)

const (
	burstRampS   = 0.2
	maxNoiseS    = 4 * 3600
	minNoiseS    = 10
	heightBeats  = 300
	heightReachS = 0.05
)

// A Noise is a recording of artifact alone, scaled so that a second of it has
// a mean standard deviation of 1.
type Noise struct {
	Samples []float64
	RateHz  float64
}

// LoadNoise reads a recording of noise.
func LoadNoise(ctx context.Context, path string) (Noise, error) {
	r := Recording{Open: func() (Source, error) { return reader.OpenContext(ctx, path, reader.Options{}) }}
	samples, rateHz, err := r.ReadECG(ctx, maxNoiseS)
	if err != nil {
		return Noise{}, err
	}
	samples = slices.DeleteFunc(samples, math.IsNaN)
	var spreads []float64
	for second := range slices.Chunk(samples, max(int(rateHz), 1)) {
		spreads = append(spreads, stat.PopStdDev(second, nil))
	}
	if len(spreads) < minNoiseS || !(floats.Sum(spreads) > 0) {
		return Noise{}, fmt.Errorf("%s is flat or shorter than %d s; give a longer recording of noise", path, minNoiseS)
	}
	floats.Scale(1/stat.Mean(spreads, nil), samples)
	return Noise{samples, rateHz}, nil
}

// DurationS returns the noise's length.
func (n Noise) DurationS() float64 { return float64(len(n.Samples)-1) / n.RateHz }

// At returns the noise at any time: beyond its ends it is mirrored.
func (n Noise) At(t float64) float64 {
	last := float64(len(n.Samples) - 1)
	x := last - math.Abs(math.Mod(math.Abs(t)*n.RateHz, 2*last)-last)
	i := min(int(x), len(n.Samples)-2)
	return n.Samples[i] + (x-float64(i))*(n.Samples[i+1]-n.Samples[i])
}

// QRSHeight returns the median range of the signal about the first beats.
func QRSHeight(ecg []float64, rateHz float64, beats []Beat) float64 {
	var heights []float64
	for _, b := range beats[:min(len(beats), heightBeats)] {
		from, to := int((b.T-heightReachS)*rateHz), int((b.T+heightReachS)*rateHz)
		if from >= 0 && from < to && to <= len(ecg) && !floats.HasNaN(ecg[from:to]) {
			heights = append(heights, floats.Max(ecg[from:to])-floats.Min(ecg[from:to]))
		}
	}
	return dsp.Median(heights)
}

// NoiseSize returns the standard deviation of noise at a ratio of signal to noise.
func NoiseSize(qrsHeight, snrDB float64) float64 {
	return qrsHeight / math.Sqrt(8) / math.Pow(10, snrDB/20)
}

// height returns the recording's QRS height, which sizes what is added to it.
func (r *Recording) height(ctx context.Context) (height, rateHz float64, err error) {
	if len(r.Beats) == 0 {
		return 0, 0, fmt.Errorf("%s has no beats to size the noise by; give a longer recording", r.Name)
	}
	ecg, rateHz, err := r.ReadECG(ctx, r.Beats[min(len(r.Beats), heightBeats)-1].T+1)
	if err != nil {
		return 0, 0, err
	}
	return QRSHeight(ecg, rateHz, r.Beats), rateHz, nil
}

// random returns numbers that depend only on the seed and the recording's name.
func (r *Recording) random(seed uint64) *rand.Rand {
	name := fnv.New64a()
	name.Write([]byte(r.Name))
	return rand.New(rand.NewPCG(seed, name.Sum64()))
}

// WithBursts returns the recording with bursts of the noises added to its ECG.
// They depend only on the seed and the recording's name.
func (r *Recording) WithBursts(ctx context.Context, noises []Noise, seed uint64) (*Recording, error) {
	height, rateHz, err := r.height(ctx)
	if err != nil {
		return nil, err
	}
	endS, rng := r.Beats[len(r.Beats)-1].T, r.random(seed)
	var bursts []burst
	for t := min(200, endS/2) * (0.1 + 0.9*rng.Float64()); t < endS; t += pick(rng, burstPausesS) {
		b := burst{Span: timespan.Span{Start: t, End: t + pick(rng, burstLengthsS)}, noise: pick(rng, noises), size: NoiseSize(height, pick(rng, burstSNRsDB))}
		b.shiftS = rng.Float64()*b.noise.DurationS() - t
		const points = 100
		for i := range points {
			b.level += b.noise.At(b.shiftS+t+(b.End-t)*float64(i)/points) / points
		}
		bursts, t = append(bursts, b), b.End
	}
	return r.altered(func() func(*sensors.Chunk) {
		pending := burstQueue{rateHz, bursts}
		return pending.addTo
	}), nil
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

type burst struct {
	timespan.Span
	noise               Noise
	shiftS, level, size float64
}

// altered returns the recording with its first lead changed as it is read.
// Each opening gets a change of its own from newChange, since one may have state.
func (r *Recording) altered(newChange func() func(*sensors.Chunk)) *Recording {
	changed := *r
	changed.Open = func() (Source, error) {
		src, err := r.Open()
		return alteredSource{src, newChange()}, err
	}
	return &changed
}

type alteredSource struct {
	Source
	change func(*sensors.Chunk)
}

func (s alteredSource) Read(ctx context.Context, c *sensors.Chunk) error {
	err := s.Source.Read(ctx, c)
	if err == nil {
		s.change(c)
	}
	return err
}

// Info drops the ECG's rails and steps, which it no longer keeps to.
func (s alteredSource) Info() sensors.Info {
	info := s.Source.Info()
	info.ECG = slices.Clone(info.ECG)
	info.ECG[0] = sensors.Signal{Name: info.ECG[0].Name, Unit: info.ECG[0].Unit}
	return info
}

type burstQueue struct {
	rateHz float64
	bursts []burst // the bursts that have not ended
}

func (s *burstQueue) addTo(c *sensors.Chunk) {
	for i := range c.ECG[0] {
		t := float64(c.Start+int64(i)) / s.rateHz
		for len(s.bursts) > 0 && s.bursts[0].End <= t {
			s.bursts = s.bursts[1:]
		}
		if len(s.bursts) > 0 && t > s.bursts[0].Start {
			b := &s.bursts[0]
			c.ECG[0][i] += min(1, (t-b.Start)/burstRampS, (b.End-t)/burstRampS) * b.size * (b.noise.At(t+b.shiftS) - b.level)
		}
	}
}
