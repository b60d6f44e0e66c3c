package rig

import (
	"context"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	blockLen      = 64 // conversions resampled at a time
	kernelPeriods = 8
)

// A scene is the world as the chips meet it: read as it is needed, and resampled
// to the moments of the ECG chip's conversions. It only moves forward.
type scene struct {
	world     sensors.Source
	leads     []sensors.Signal // the lead on each of the chip's channels
	step      float64          // world samples per conversion
	resampler *dsp.Resampler
	tracks    []*track // the ECG, reference, force and acceleration tracks together
	ecg       []*track
	ref       *track // may be nil
	force     []*track
	accel     []*track

	chunk  sensors.Chunk
	taken  int64 // world samples so far
	first  int64 // the conversion with which the tracks' blocks begin
	length int64 // conversions in the world, once it has ended
	err    error // why it ended, io.EOF if all went well
}

// A track is one signal of the world.
type track struct {
	samples func(*sensors.Chunk) []float64
	in      dsp.History[float64]
	out     [blockLen]float64
}

func newScene(world sensors.Source, leads []int, chipHz float64) *scene {
	info := world.Info()
	s := &scene{
		world:     world,
		step:      info.RateHz / chipHz,
		resampler: dsp.NewResampler(info.RateHz, chipHz, kernelPeriods),
		first:     -blockLen,
		length:    math.MaxInt64,
	}
	for _, i := range leads {
		s.leads = append(s.leads, info.ECG[i])
		s.ecg = append(s.ecg, s.addTrack(func(c *sensors.Chunk) []float64 { return c.ECG[i] }))
	}
	if info.Ref != nil && len(leads) < MaxChannels {
		s.ref = s.addTrack(func(c *sensors.Chunk) []float64 { return c.Ref })
	}
	for i := range info.Force {
		s.force = append(s.force, s.addTrack(func(c *sensors.Chunk) []float64 { return c.Force[i] }))
	}
	for i := range info.Accel {
		s.accel = append(s.accel, s.addTrack(func(c *sensors.Chunk) []float64 { return c.Accel[i] }))
	}
	return s
}

func (s *scene) addTrack(samples func(*sensors.Chunk) []float64) *track {
	keep := int(blockLen*s.step) + 2*s.resampler.Reach() + 4
	t := &track{samples: samples, in: dsp.NewHistory[float64](keep)}
	s.tracks = append(s.tracks, t)
	return t
}

// conversions returns how many fall within so many samples of the world.
func (s *scene) conversions(samples int64) int64 {
	return int64(math.Ceil(float64(samples)/s.step - 1e-6))
}

// seek moves on to a conversion and returns its place in the tracks' blocks.
func (s *scene) seek(ctx context.Context, conversion int64) int {
	for conversion >= s.first+blockLen {
		s.first += blockLen
		s.take(ctx, s.resampler.InputsFor(s.first+blockLen))
		s.resample()
	}
	return int(max(0, conversion-s.first))
}

// take brings the tracks up to the world's sample end. Before its start and
// after its end the world stands still, so that the resampler meets no step.
func (s *scene) take(ctx context.Context, end int64) {
	for s.taken < end {
		if s.err == nil && s.taken >= s.chunk.End() {
			s.err = s.world.Read(ctx, &s.chunk)
			if s.err != nil {
				s.length = s.conversions(s.taken)
			}
			continue
		}
		upTo := end
		if s.err == nil && s.taken < s.chunk.Start {
			upTo = min(end, s.chunk.Start)
		} else if s.err == nil {
			upTo = min(end, s.chunk.End())
		}
		for _, t := range s.tracks {
			dst := t.in.Extend(int(upTo - s.taken))
			switch {
			case s.err != nil:
				dsp.Fill(dst, *t.in.At(s.taken - 1))
			case s.taken < s.chunk.Start:
				dsp.Fill(dst, sensors.Lost())
			default:
				copy(dst, t.samples(&s.chunk)[s.taken-s.chunk.Start:])
			}
			if s.taken == 0 {
				dsp.Fill(t.in.Slice(-int64(s.resampler.Reach()), 0), dst[0])
			}
		}
		s.taken = upTo
	}
}

func (s *scene) resample() {
	if s.ref != nil {
		s.resampler.Read(s.ref.out[:], s.first, &s.ref.in)
	}
	for _, held := range [...][]*track{s.force, s.accel} {
		for _, t := range held {
			for k := range t.out {
				t.out[k] = *t.in.At(int64(float64(s.first+int64(k)) * s.step))
			}
		}
	}
	for channel, t := range s.ecg {
		s.resampler.Read(t.out[:], s.first, &t.in)
		lead := &s.leads[channel]
		for k := range t.out {
			// The resampler's ripple must not lift a clipped stretch off its rail.
			if v := *t.in.At(int64(float64(s.first+int64(k))*s.step + 0.5)); lead.Saturated(v) {
				t.out[k] = v
			} else if lead.Saturated(t.out[k]) {
				t.out[k] = max(lead.Min, min(lead.Max, t.out[k]))
			}
		}
	}
}

// blank reports whether every lead is missing at a place in the blocks.
func (s *scene) blank(i int) bool {
	return !slices.ContainsFunc(s.ecg, func(t *track) bool { return !math.IsNaN(t.out[i]) })
}
