//nolint:thelper // these are the bodies of benchmarks, and a failure should name its own line
package bench

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/hrv"
	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/ecg/rhythm"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/internal/num/codec"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

const (
	signalLength    = 10 * time.Minute
	chunksPerCommit = 20
)

// A pass takes the whole signal through a stage.
type pass func(b *testing.B)

// BenchmarkStage gives each stage's time per second of a simulated seat's signal.
// A stage that cannot run alone is timed with others, whose times are taken off.
func BenchmarkStage(b *testing.B) {
	seat := record(b, newSeat(b, signalLength, rig.Options{}))
	patch := record(b, newSeat(b, signalLength, rig.Options{Leads: rig.StandardLeads}))
	frames := observed(b, seat)
	plain, coded := analysing(seat, pipeline.Options{}), coding(seat)
	conditioned, detected, watched, measured := conditioning(seat), detecting(frames), watching(frames), measuring()
	for _, stage := range []struct {
		name string
		pass pass
		less []pass
	}{
		{"emulated_chips", func(b *testing.B) { drain(b, newSeat(b, signalLength, rig.Options{})) }, nil},
		{"reading", reading(b, seat), nil},
		{"condition", conditioned, nil},
		{"qrs", detected, nil},
		{"appraisal", plain, []pass{conditioned, detected, watched, measured}},
		{"watch", watched, nil},
		{"hrv", measured, nil},
		{"waves", analysing(seat, pipeline.Options{Waves: true}), []pass{plain}},
		{"movement", analysing(seat, pipeline.Options{SeatMovement: true}), []pass{plain}},
		{"pipeline", analysing(seat, everything), nil},
		{"pipeline_12_leads", analysing(patch, everything), nil},
		{"leads", repairing(patch), nil},
		{"codec", coded, nil},
		{"commit", committing(b, seat), []pass{coded}},
	} {
		b.Run(stage.name, func(b *testing.B) {
			took := fastest(b, append([]pass{stage.pass}, stage.less...))
			for _, other := range took[1:] {
				took[0] -= other
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(took[0].Seconds()*1e6/signalLength.Seconds(), stageUnit)
		})
	}
	b.Run("pipeline_portable", func(b *testing.B) { withoutAVX2(b, "pipeline") })
}

// fastest returns the shortest time of each pass, which other programs disturb least.
func fastest(b *testing.B, passes []pass) []time.Duration {
	least := slices.Repeat([]time.Duration{math.MaxInt64}, len(passes))
	for b.Loop() {
		for i, run := range passes {
			began := time.Now()
			run(b)
			least[i] = min(least[i], time.Since(began))
		}
	}
	return least
}

// reading reads the first lead from a WFDB record in format 16.
func reading(b *testing.B, t tape) pass {
	var data []byte
	for _, c := range t.chunks {
		for _, mv := range c.ECG[0] {
			data = binary.LittleEndian.AppendUint16(data, uint16(int16(200*mv)))
		}
	}
	path := filepath.Join(b.TempDir(), "seat")
	header := fmt.Appendf(nil, "seat 1 %.0f\nseat.dat 16 200 16\n", t.info.RateHz)
	check(b, errors.Join(os.WriteFile(path+".hea", header, 0o600), os.WriteFile(path+".dat", data, 0o600)))
	return func(b *testing.B) {
		r, err := reader.Open(path+".hea", reader.Options{})
		check(b, err)
		drain(b, r)
		check(b, r.Close())
	}
}

func conditioning(t tape) pass {
	return func(*testing.B) {
		c := condition.New(t.info.ECG[0], t.info.RateHz)
		for i := range t.chunks {
			c.Push(t.chunks[i].ECG[0])
		}
	}
}

// observed returns copies of the first lead's frames.
func observed(b *testing.B, t tape) (frames []frontend.Frame) {
	cutter, leads := frontend.NewCutter(t.info, frontend.Contact{}), frontend.NewLeads(t.info)
	for i := range t.chunks {
		check(b, cutter.Load(&t.chunks[i]))
		for raw := cutter.Next(); raw != nil; raw = cutter.Next() {
			if each := leads.Push(raw); each != nil {
				f := each[0]
				f.ECG, f.Pressure, f.Marks = clone(f.ECG), clone(f.Pressure), slices.Clone(f.Marks)
				f.Levels = qrs.Levels{Typical: clone(f.Levels.Typical), Peak: clone(f.Levels.Peak), Beats: clone(f.Levels.Beats)}
				frames = append(frames, f)
			}
		}
	}
	return frames
}

func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

func detecting(frames []frontend.Frame) pass {
	return func(*testing.B) {
		d := qrs.New()
		for i := range frames {
			d.Push(frames[i].ECG)
		}
	}
}

func watching(frames []frontend.Frame) pass {
	return func(*testing.B) {
		p := rhythm.New(rhythm.Options{
			AsystoleS: 4, BradycardiaBPM: 40, TachycardiaBPM: 140, Leads: []sensors.Signal{{Unit: "mV"}},
			OnAlert: func(rhythm.Alert) {}, OnState: func(float64, rhythm.State) {}, OnBreathing: func(lifesigns.Rate) {},
		})
		for i := range frames {
			p.Push(frames[i : i+1])
		}
	}
}

// measuring takes two blocks of 5 minutes, as if all of the signal were usable.
func measuring() pass {
	var rr []hrv.Interval
	for endS, step := 0.0, 0; endS < signalLength.Seconds()/2; step++ {
		ms := 850 + 40*math.Sin(float64(step))
		endS += ms / 1000
		rr = append(rr, hrv.Interval{EndS: endS, MS: ms, NN: true})
	}
	return func(b *testing.B) {
		for range 2 {
			if _, ok := hrv.Measure(rr); !ok {
				b.Fatal("the block has no HRV")
			}
		}
	}
}

func analysing(t tape, opts pipeline.Options) pass {
	return func(b *testing.B) {
		p, err := pipeline.New(t.info, opts, func(pipeline.Event) {})
		for i := 0; i < len(t.chunks) && err == nil; i++ {
			err = p.Push(&t.chunks[i])
		}
		check(b, err)
		p.Close()
	}
}

func repairing(t tape) pass {
	return func(b *testing.B) {
		src, err := repair.New(new(t), repair.Options{})
		check(b, err)
		drain(b, src)
	}
}

// coding codes the lead, the reference and the forces, a commit at a time.
func coding(t tape) pass {
	signals := slices.Concat(t.info.ECG, []sensors.Signal{*t.info.Ref}, t.info.Force)
	var commits [][][]float64
	for chunks := range slices.Chunk(t.chunks, chunksPerCommit) {
		joined := make([][]float64, len(signals))
		for _, c := range chunks {
			for i, x := range slices.Concat(c.ECG, [][]float64{c.Ref}, c.Force) {
				joined[i] = append(joined[i], x...)
			}
		}
		commits = append(commits, joined)
	}
	return func(*testing.B) {
		var coder codec.Coder
		var code []byte
		for _, commit := range commits {
			for i, x := range commit {
				code = coder.Append(code[:0], x, signals[i].Resolution)
			}
		}
	}
}

// committing stores the samples and all events, without waiting for the disk.
func committing(b *testing.B, t tape) pass {
	events, at := make([][]pipeline.Event, len(t.chunks)), 0
	p, err := pipeline.New(t.info, everything, func(e pipeline.Event) { events[at] = append(events[at], e) })
	check(b, err)
	for at = range t.chunks {
		check(b, p.Push(&t.chunks[at]))
	}
	return func(b *testing.B) {
		w, err := store.Create(b.TempDir(), store.Header{Info: t.info}, store.Options{NoSync: true})
		for i := 0; i < len(t.chunks) && err == nil; i++ {
			err = w.AddSamples(&t.chunks[i])
			for _, e := range events[i] {
				err = errors.Join(err, w.AddEvent(e))
			}
			if (i+1)%chunksPerCommit == 0 {
				err = errors.Join(err, w.Commit())
			}
		}
		check(b, err)
		check(b, w.Close())
	}
}
