package sensors

import (
	"context"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
)

// ForceSensors is the number of force sensors in a backrest: P1 and P2 lie
// above and below the left electrode, P3 and P4 above and below the right.
const ForceSensors = 4

// AccelAxes is the number of an accelerometer's signals: AX, AY and AZ.
const AccelAxes = 3

// A Source delivers the samples of one recording or flight in order.
type Source interface {
	// Info describes the signals. It does not change.
	Info() Info
	// Read replaces the content of c with the next samples, reusing its
	// slices. It gives at least one sample or an error, io.EOF at the end.
	Read(ctx context.Context, c *Chunk) error
}

// Chunks yields the chunks of src to its end, or else to the first error. Each
// is valid until the next.
func Chunks(ctx context.Context, src Source) iter.Seq2[*Chunk, error] {
	return func(yield func(*Chunk, error) bool) {
		var c Chunk
		for {
			if err := src.Read(ctx, &c); err != nil {
				if !errors.Is(err, io.EOF) {
					yield(nil, err)
				}
				return
			}
			if !yield(&c, nil) {
				return
			}
		}
	}
}

// Info describes the signals of a Source, which all share one time line.
type Info struct {
	// RateHz is the true sample rate: sample n lies at n/RateHz seconds.
	RateHz float64 `json:"rate_hz"`
	// Samples is the length of the time line, or 0 if it is not known.
	Samples int64 `json:"samples,omitempty"`
	// ECG holds one entry per lead, and at least one.
	ECG []Signal `json:"ecg"`
	// Ref is the wet-electrode reference, or nil.
	Ref *Signal `json:"ref,omitempty"`
	// Force holds no entry or ForceSensors of them.
	Force []Signal `json:"force,omitempty"`
	// Accel holds no entry or AccelAxes of them, in g, gravity included.
	Accel []Signal `json:"accel,omitempty"`
}

// Signals lists the leads, the reference, the forces and the axes, in that order.
func (i Info) Signals() []Signal {
	var ref []Signal
	if i.Ref != nil {
		ref = []Signal{*i.Ref}
	}
	return slices.Concat(i.ECG, ref, i.Force, i.Accel)
}

// Signal describes one channel.
type Signal struct {
	Name string `json:"name"`
	// Unit is "mV" for an ECG, "N" for a force and "g" for an acceleration.
	// It is empty when the values are uncalibrated counts.
	Unit string `json:"unit"`
	// Resolution is the size of one converter step: every sample is a whole
	// multiple of it. It is 0 if there is no such step.
	Resolution float64 `json:"resolution,omitempty"`
	// Min and Max are the rails: a sample at or beyond one is saturated.
	// They are equal if the rails are not known.
	Min float64 `json:"min,omitempty"`
	Max float64 `json:"max,omitempty"`
}

// Saturated reports whether v lies on one of the signal's rails.
func (s Signal) Saturated(v float64) bool {
	return s.Min < s.Max && (v <= s.Min || v >= s.Max)
}

// A Chunk is a run of consecutive samples, equally many of each signal.
//
// A lost sample is NaN. Where Start lies beyond the end of the chunk before,
// the samples between are lost on every signal. Either is a gap.
type Chunk struct {
	// Start is the index of the first sample on the time line.
	Start int64
	// ECG, Ref, Force and Accel hold the samples of the signals that Info
	// lists. A force or an acceleration is read less often than the ECG, and
	// held between readings.
	ECG   [][]float64
	Ref   []float64
	Force [][]float64
	Accel [][]float64
}

// Len returns the number of samples per signal.
func (c *Chunk) Len() int {
	if len(c.ECG) == 0 {
		return 0
	}
	return len(c.ECG[0])
}

// End returns the index that follows the chunk's last sample.
func (c *Chunk) End() int64 { return c.Start + int64(c.Len()) }

// Signals lists the samples of each signal in the order of [Info.Signals]. It
// reuses the memory of dst, and copies no sample.
func (c *Chunk) Signals(dst [][]float64) [][]float64 {
	dst = append(dst[:0], c.ECG...)
	if len(c.Ref) > 0 {
		dst = append(dst, c.Ref)
	}
	return append(append(dst, c.Force...), c.Accel...)
}

// Resize gives c room for n samples of each signal in info, and allocates only
// where c is too small. It keeps the first samples of a chunk that it shortens.
func (c *Chunk) Resize(info Info, n int) {
	c.ECG = resize(c.ECG, len(info.ECG))
	c.Force = resize(c.Force, len(info.Force))
	c.Accel = resize(c.Accel, len(info.Accel))
	for _, signals := range [...][][]float64{c.ECG, c.Force, c.Accel} {
		for i := range signals {
			signals[i] = resize(signals[i], n)
		}
	}
	if info.Ref == nil {
		n = 0
	}
	c.Ref = resize(c.Ref, n)
}

// Lose makes every sample of c a lost one.
func (c *Chunk) Lose() {
	for _, signals := range [...][][]float64{c.ECG, {c.Ref}, c.Force, c.Accel} {
		for _, x := range signals {
			for i := range x {
				x[i] = Lost()
			}
		}
	}
}

func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}

// Lost returns the value that stands for a lost sample.
func Lost() float64 { return math.NaN() }
