package qrs

import (
	"math"

	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/condition"
)

type sample = condition.Sample

const (
	bands          = condition.Bands
	blockLen       = 5 // samples: energy is kept in blocks of 40 ms
	blocksPerFrame = condition.FrameLen / blockLen

	// The surroundings of a frame, in frames.
	floorBefore = 4
	loudBefore  = 9
	lookAhead   = 2

	minLogEnergy = -200 // stands for silence
	// A band counts as no quieter than this share of its loudest peak, or the
	// weights of a clean signal would follow the last bit of the converter.
	dynamicRange = 0.02
)

// energies tracks the power of each band.
type energies struct {
	samples dsp.History[sample]
	blocks  dsp.History[sample] // mean square
	frames  dsp.History[frameEnergy]
}

type frameEnergy struct {
	meanLog, peak sample
	residue       float64
	lost, spike   bool
}

// surroundings describes the signal around one frame.
type surroundings struct {
	logFloor       sample // geometric mean of the energy, which beats hardly raise
	logFloorAfter  sample
	logFloorBefore sample
	logLoud        sample // of the loudest block
	weight         sample // makes the bands equally noisy
}

func newEnergies() energies {
	const keepFrames = 24
	return energies{
		samples: dsp.NewHistory[sample](keepFrames * condition.FrameLen),
		blocks:  dsp.NewHistory[sample](keepFrames * blocksPerFrame),
		frames:  dsp.NewHistory[frameEnergy](keepFrames),
	}
}

func (e *energies) push(f *condition.Frame) {
	copy(e.samples.Extend(condition.FrameLen), f.Bands[:])
	frame := frameEnergy{lost: f.Lost > 0, spike: f.Spike, residue: f.Residue}
	blocks := e.blocks.Extend(blocksPerFrame)
	for i := range blocks {
		blocks[i] = meanSquare(f.Bands[i*blockLen:][:blockLen])
		for b, v := range &blocks[i] {
			frame.meanLog[b] += logEnergy(v) / blocksPerFrame
			frame.peak[b] = dsp.Max(frame.peak[b], v)
		}
	}
	e.frames.Append(frame)
}

func (e *energies) around(frame int64) (s surroundings) {
	var loud sample
	for _, f := range e.frames.Slice(frame-loudBefore, e.frames.End()) {
		for b := range bands {
			loud[b] = dsp.Max(loud[b], f.peak[b])
		}
	}
	for b := range bands {
		s.logLoud[b] = logEnergy(loud[b])
	}
	s.logFloor = e.meanLog(frame-floorBefore, frame+lookAhead+1, &s.logLoud)
	s.logFloorAfter = e.meanLog(frame, frame+lookAhead+1, &s.logLoud)
	s.logFloorBefore = e.meanLog(frame-loudBefore, frame-1, &s.logLoud)
	return s
}

// quietest returns each band's least energy in six blocks.
func (e *energies) quietest(first int64) sample {
	blocks := e.blocks.Slice(first, first+6)
	least := blocks[0]
	for i := range blocks {
		for b := range bands {
			least[b] = dsp.Min(least[b], blocks[i][b])
		}
	}
	return least
}

// meanLog averages over the frames that hold a signal.
func (e *energies) meanLog(from, to int64, logLoud *sample) (mean sample) {
	const deepest = 16 // octaves below the loudest block
	n := 0.0
	for _, f := range e.frames.Slice(from, to) {
		if f.lost || f.peak[0] == 0 {
			continue
		}
		n++
		for b := range bands {
			mean[b] += dsp.Max(f.meanLog[b], logLoud[b]-deepest)
		}
	}
	if n == 0 {
		return *logLoud
	}
	for b := range bands {
		mean[b] /= n
	}
	return mean
}

// weigh sets the weights, given the energy of the person's beats.
func (s *surroundings) weigh(logBeat *sample) {
	for b := range bands {
		s.weight[b] = 1 / (math.Exp2(s.logFloor[b]) + dynamicRange*math.Exp2(dsp.Min(logBeat[b], s.logLoud[b])))
	}
}

func logEnergy(v float64) float64 { return dsp.Max(dsp.Log2(v), minLogEnergy) }

// meanSquare returns the power of each band.
func meanSquare(x []sample) sample {
	s := products(x, x)
	scale := 1 / float64(len(x))
	return sample{s[0] * scale, s[1] * scale, s[2] * scale, s[3] * scale}
}

// products returns the inner product of x and y in each band.
func products(x, y []sample) sample {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	for i := range x {
		a, b := &x[i], &y[i]
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	return sample{s0, s1, s2, s3}
}

// weighted sums the bands.
func weighted(v, weight *sample) float64 {
	return v[0]*weight[0] + v[1]*weight[1] + v[2]*weight[2] + v[3]*weight[3]
}
