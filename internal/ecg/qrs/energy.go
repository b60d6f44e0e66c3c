package qrs

import (
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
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

	silence = 0x1p-200 // the least energy; a product of five is still a number
	// A band counts as no quieter than this share of its loudest peak, or the
	// weights of a clean signal would follow the last bit of the converter.
	dynamicRange = 0.02
)

// energies tracks the power of each band.
type energies struct {
	samples dsp.History[sample]
	blocks  dsp.History[sample] // the mean square of each block
	frames  dsp.History[frameEnergy]
	peaks   dsp.History[sample] // the loudest block of each frame
	// sharpness is condition.Frame.Sharpness, by sample.
	sharpness dsp.History[float64]
}

type frameEnergy struct {
	meanLog sample
	// logSharpness is the mean binary logarithm of its blocks' sharpness.
	logSharpness float64
	residue      float64
	spike        bool
	blank        bool // lost or constant
}

// surroundings describes the signal around one frame.
type surroundings struct {
	frame    int64
	logFloor sample  // geometric mean of the energy, which beats hardly raise
	logLoud  sample  // the energy of the loudest block
	weight   sample  // makes the bands equally noisy
	faint    float64 // the weighted energy under which a peak is no candidate
}

func newEnergies() energies {
	// They reach from the present to the surroundings of the first candidates, and to a beat being decided.
	const keepFrames = loudBefore + startFrames
	return energies{
		samples:   dsp.NewHistory[sample](keepFrames * condition.FrameLen),
		blocks:    dsp.NewHistory[sample](keepFrames * blocksPerFrame),
		peaks:     dsp.NewHistory[sample](keepFrames),
		frames:    dsp.NewHistory[frameEnergy](keepFrames),
		sharpness: dsp.NewHistory[float64](keepFrames * condition.FrameLen),
	}
}

func (e *energies) push(f *condition.Frame) {
	copy(e.samples.Extend(condition.FrameLen), f.Bands[:])
	blocks := (*[blocksPerFrame]sample)(e.blocks.Extend(blocksPerFrame))
	dsp.MeanSquares(blocks[:], f.Bands[:], blockLen)
	frame := e.frames.Next()
	frame.spike, frame.residue = f.Spike, f.Residue
	var least sample
	dsp.Extremes(&least, e.peaks.Next(), blocks[:])
	for b := range bands {
		const s = silence
		frame.meanLog[b] = dsp.Log2((blocks[0][b]+s)*(blocks[1][b]+s)*(blocks[2][b]+s)*(blocks[3][b]+s)*(blocks[4][b]+s)) / blocksPerFrame
	}
	copy(e.sharpness.Extend(condition.FrameLen), f.Sharpness[:])
	product := 1.0
	for block := range blocksPerFrame {
		s := f.Sharpness[block*blockLen:][:blockLen]
		product *= (s[0]+s[1]+s[2]+s[3]+s[4])/blockLen + silence
	}
	frame.logSharpness = dsp.Log2(product) / blocksPerFrame
	frame.blank = f.Lost > 0 || e.peaks.At(e.peaks.End() - 1)[0] == 0
}

// around fills in what every frame needs of its surroundings.
func (e *energies) around(s *surroundings, frame int64) {
	var least, loud sample
	dsp.Extremes(&least, &loud, e.peaks.Slice(frame-loudBefore, e.peaks.End()))
	for b := range bands {
		s.logLoud[b] = logEnergy(loud[b])
	}
	s.frame = frame
	e.meanLog(&s.logFloor, frame-floorBefore, frame+lookAhead+1, &s.logLoud)
}

// sides returns the floor after and before a frame, which only a candidate needs.
func (e *energies) sides(s *surroundings) (after, before sample) {
	e.meanLog(&after, s.frame, s.frame+lookAhead+1, &s.logLoud)
	e.meanLog(&before, s.frame-loudBefore, s.frame-1, &s.logLoud)
	return after, before
}

// sharpest returns the binary logarithm of the sharpest 16 ms between two samples.
func (e *energies) sharpest(from, to int64) float64 {
	x, most := e.sharpness.Slice(from, to+1), 0.0
	for i := 1; i < len(x); i++ {
		most = dsp.Max(most, x[i-1]+x[i])
	}
	return logEnergy(most / 2)
}

// sharpnessFloor returns the binary logarithm of the usual sharpness around a frame.
func (e *energies) sharpnessFloor(frame int64) float64 {
	frames, sum := e.frames.Slice(max(frame-floorBefore, 0), frame+lookAhead+1), 0.0
	for i := range frames {
		sum += frames[i].logSharpness
	}
	return sum / float64(len(frames))
}

// quietest returns each band's least energy in six blocks.
func (e *energies) quietest(first int64) (least sample) {
	var most sample
	dsp.Extremes(&least, &most, e.blocks.Slice(first, first+6))
	return least
}

// meanLog averages over the frames that hold a signal.
func (e *energies) meanLog(mean *sample, from, to int64, logLoud *sample) {
	const deepest = 16 // octaves below the loudest block
	floor0, floor1, floor2, floor3 := logLoud[0]-deepest, logLoud[1]-deepest, logLoud[2]-deepest, logLoud[3]-deepest
	var s0, s1, s2, s3, n float64
	frames := e.frames.Slice(max(from, 0), max(to, 0))
	for i := range frames {
		if v := &frames[i].meanLog; !frames[i].blank {
			s0, s1, s2, s3 = s0+dsp.Max(v[0], floor0), s1+dsp.Max(v[1], floor1), s2+dsp.Max(v[2], floor2), s3+dsp.Max(v[3], floor3)
			n++
		}
	}
	*mean = *logLoud
	if n > 0 {
		n = 1 / n
		mean[0], mean[1], mean[2], mean[3] = s0*n, s1*n, s2*n, s3*n
	}
}

// weigh sets the weights, given the energy of the person's beats.
func (s *surroundings) weigh(logBeat *sample) {
	const faintShare = 1.0 / 100
	s.faint = 0
	for b := range bands {
		s.weight[b] = 1 / (dsp.Exp2(s.logFloor[b]) + dynamicRange*dsp.Exp2(dsp.Min(logBeat[b], s.logLoud[b])))
		s.faint += faintShare * s.weight[b] * dsp.Exp2(dsp.Min(logBeat[b], s.logLoud[b]-1))
	}
}

func logEnergy(v float64) float64 { return dsp.Log2(v + silence) }

// meanSquare returns the power of each band.
func meanSquare(x []sample) sample {
	var power [1]sample
	dsp.MeanSquares(power[:], x, len(x))
	return power[0]
}

// sumSquares returns the energy of each band.
func sumSquares(x []sample) sample {
	var energy [1]sample
	dsp.Slide(energy[:], x, x)
	return energy[0]
}

// weighEach sets each value of dst to the weighted sum of that sample of x.
func weighEach(dst []float64, x []sample, weight *sample) {
	w0, w1, w2, w3 := weight[0], weight[1], weight[2], weight[3]
	x = x[:len(dst)]
	for i := range x {
		v := &x[i]
		dst[i] = v[0]*w0 + v[1]*w1 + v[2]*w2 + v[3]*w3
	}
}

// weighted sums the bands.
func weighted(v, weight *sample) float64 {
	return v[0]*weight[0] + v[1]*weight[1] + v[2]*weight[2] + v[3]*weight[3]
}
