//go:build unix

package export

import (
	"io"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/internal/lab/testenv/scaling"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// BenchmarkScaling takes each format to ten times the length, and to ten times the findings.
func BenchmarkScaling(b *testing.B) {
	const length, everyS = 72 * time.Minute, 8
	ill := illFlight(b, length, everyS)
	writers := map[string]format{"html": HTML, "waves": Waves, "watch": Watch}
	maps.Copy(writers, formats)
	compare := func(b *testing.B, small, large *Flight) {
		b.Helper()
		for _, name := range slices.Sorted(maps.Keys(writers)) {
			b.Run(name, func(b *testing.B) {
				write := func(flight *Flight) {
					_, err := writers[name](b.Context(), flight, Options{Labels: true}, io.Discard)
					testenv.Must(b, err)
				}
				scaling.Check(b, func() { write(small) }, func() { write(large) })
			})
		}
	}
	b.Run("length", func(b *testing.B) { compare(b, ill, illFlight(b, scaling.Factor*length, everyS)) })
	b.Run("findings", func(b *testing.B) { compare(b, illFlight(b, length, scaling.Factor*everyS), ill) })
}

// illFlight beats once a second. Every so many seconds it has a ventricular run, an
// alert that is acknowledged and cleared, and an unusable step. Its rate is low, so
// that the samples do not hide what the findings cost.
func illFlight(b *testing.B, length time.Duration, everyS int) *Flight {
	b.Helper()
	const rateHz, blockS = 125, 120
	var events []pipeline.Event
	var rr []pipeline.Interval
	for s := range int(length.Seconds()) {
		t := float64(s)
		beat := pipeline.Beat{T: t, Kind: pipeline.BeatNormal, Class: pipeline.ClassN, Family: 1}
		if s%everyS < 3 {
			beat = pipeline.Beat{T: t, Kind: pipeline.BeatEctopic, Class: pipeline.ClassV, Family: 2}
		}
		events = append(events, beat, pipeline.Waves{T: t})
		rr = append(rr, pipeline.Interval{T: t, MS: 1000})
		if s%everyS == 3 {
			const kind = pipeline.AlertVentricularTachycardia
			events = append(events,
				pipeline.Episode{Start: t - 3, End: t - 1, Kind: pipeline.EpisodeVentricularRun, Beats: 3, RateBPM: 60},
				pipeline.Alert{T: t, Kind: kind, State: pipeline.AlertRaised, Priority: pipeline.PriorityUrgent},
				pipeline.Acknowledgement{T: t + 1, Kind: kind, RaisedT: t},
				pipeline.Alert{T: t + 2, Kind: kind, State: pipeline.AlertCleared},
			)
		}
		if len(rr) == blockS {
			events, rr = append(events, pipeline.Block{Start: rr[0].T, End: t, RR: rr, Reason: "too many ectopic beats"}), nil
		}
	}
	return script{
		Header:  store.Header{Info: sensors.Info{RateHz: rateHz, ECG: seatInfo("ECG").ECG}},
		samples: int64(length.Seconds() * rateHz),
		value:   func(_ int, n int64) float64 { return math.Abs(float64(n%rateHz-60)) * 100 * chipStepMV },
		steps: func(step int) (float64, pipeline.Reason, bool) {
			if step%(everyS*10/8) == 5 {
				return 0.1, pipeline.ReasonNoise, true
			}
			return allUsable(step)
		},
		events: events,
	}.store(b)
}
