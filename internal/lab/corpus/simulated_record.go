package corpus

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/sensors"
)

// A SimulatedRecord says where [WriteSimulated] puts the three files of a WFDB record.
type SimulatedRecord struct {
	Name                      string
	Header, Data, Annotations io.Writer
	// Progress is told how many seconds of the flight are written.
	Progress func(doneS float64)
}

// WriteSimulated writes the flight of a simulated passenger, with the truth as its
// annotations. It returns the number of true beats, and the time without movement.
func WriteSimulated(ctx context.Context, flight passenger.Options, out SimulatedRecord) (beats int, stillS float64, err error) {
	truth := truthWriter{w: wfdb.NewAnnotationWriter(out.Annotations, flight.RateHz)}
	flight.OnBeat, flight.OnActivity, flight.OnMovement = truth.beat, truth.activity, truth.movement
	flight.OnRhythm, flight.OnMishap = truth.rhythm, truth.mishap
	source := passenger.New(flight)
	w, err := wfdb.NewWriter(out.Data, simulatedHeader(out.Name, source.Info(), flight))
	if err != nil {
		return 0, 0, err
	}
	for c, err := range sensors.Chunks(ctx, source) {
		if err == nil {
			err = w.Write(slices.Concat(c.ECG, c.Force, [][]float64{c.Ref}, c.Accel))
		}
		if err != nil {
			return 0, 0, err
		}
		out.Progress(float64(c.End()) / flight.RateHz)
	}
	err = cmp.Or(truth.err, truth.w.Finish(), w.Finish(out.Header))
	return truth.beats, truth.stillS, err
}

// simulatedHeader lists the signals in the order in which WriteSimulated gives them.
func simulatedHeader(name string, info sensors.Info, flight passenger.Options) wfdb.Header {
	h := wfdb.Header{
		Name:     name,
		RateHz:   info.RateHz,
		Comments: []string{fmt.Sprintf("%s from seed %d%s. Not a recording of a person.", reader.SimulatedComment, flight.Seed, Playing(flight.Scenario))},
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

// Playing continues a sentence about a simulated passenger with their scenario, if any.
func Playing(s passenger.Scenario) string {
	if s == "" {
		return ""
	}
	return fmt.Sprintf(", with the scenario %s from %s", s, words.Clock(passenger.DefaultOnset.Seconds()))
}
