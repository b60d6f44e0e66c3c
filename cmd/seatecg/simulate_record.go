package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/sensors"
)

// simulatedHeader lists the signals in the order in which writeSimulated gives them.
func simulatedHeader(name string, info sensors.Info, flight passenger.Options) wfdb.Header {
	h := wfdb.Header{
		Name:     name,
		RateHz:   info.RateHz,
		Comments: []string{fmt.Sprintf("%s from seed %d%s. Not a recording of a person.", reader.SimulatedComment, flight.Seed, playing(flight.Scenario))},
	}
	for _, s := range slices.Concat(info.ECG, info.Force, []sensors.Signal{*info.Ref}, info.Accel) {
		signal := wfdb.Signal{Name: s.Name, Unit: s.Unit, Gain: 1 / s.Resolution}
		if s.Min < s.Max {
			signal.Bits = bits.Len(uint(math.Round((s.Max - s.Min) / s.Resolution)))
		}
		h.Signals = append(h.Signals, signal)
	}
	return h
}

func writeSimulated(ctx context.Context, w *wfdb.Writer, source sensors.Source, bar progress) error {
	var (
		c       sensors.Chunk
		signals [][]float64
	)
	for {
		if err := source.Read(ctx, &c); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		signals = append(signals[:0], c.ECG...)
		signals = append(signals, c.Force...)
		signals = append(signals, c.Ref)
		signals = append(signals, c.Accel...)
		if err := w.Write(signals); err != nil {
			return err
		}
		bar.set(float64(c.End()))
	}
}

// truthWriter turns what the simulator tells into annotations.
type truthWriter struct {
	w      *wfdb.AnnotationWriter
	err    error
	moving passenger.Movement
	beats  int
	stillS float64
}

func (t *truthWriter) beat(b passenger.Beat) {
	t.beats++
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: b.T, Symbol: b.Symbol}))
}

func (t *truthWriter) rhythm(c passenger.RhythmChange) {
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: c.T, Symbol: '+', Aux: "(" + string(c.Rhythm)}))
}

func (t *truthWriter) activity(s passenger.ActivitySpan) {
	t.comment(s.Start, "activity "+string(s.Activity))
}

func (t *truthWriter) movement(s passenger.MovementSpan) {
	if s.Movement == passenger.Still {
		t.stillS += s.End - s.Start
	}
	if s.Movement != t.moving {
		t.moving = s.Movement
		t.comment(s.Start, "movement "+string(s.Movement))
	}
}

func (t *truthWriter) mishap(s passenger.MishapSpan) {
	t.comment(s.Start, fmt.Sprintf("mishap %s for %.0f s", s.Kind, s.End-s.Start))
}

func (t *truthWriter) comment(at float64, text string) {
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: at, Symbol: '"', Aux: text}))
}
