package main

import (
	"fmt"
	"log"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
	"github.com/seatecg/seatecg/internal/ecg/rhythm"
	"github.com/seatecg/seatecg/internal/num/nn"
	"github.com/seatecg/seatecg/internal/num/timespan"
	"github.com/seatecg/seatecg/sensors"
)

func fitFibrillation(m material, scenes int) *nn.Net {
	examples := collect(1, scenes, func(rng *rand.Rand) (examples []nn.Example) {
		s, ventricular := newWavesScene(&m, rng)
		watch(s.ecg, s.rateHz, func(t float64, x []float32) float64 {
			window := timespan.Span{Start: t - rhythm.WindowS, End: t}
			insideS := overlapS(ventricular, window)
			yes := insideS > 0.65*rhythm.WindowS && ventricular.Contains(t)
			if yes || insideS+overlapS(s.unscored, window) == 0 && !s.racing(window) {
				examples = append(examples, nn.Example{X: slices.Clone(x), Yes: yes, Weight: 1})
			}
			// The watch learns the usual beats only while it sees no waves. It is told
			// the truth, as a good net would tell it.
			if yes {
				return 1
			}
			return -1
		})
		return examples
	})
	log.Printf("%d examples", len(examples))
	return nn.Fit(examples, nn.Options{Hidden: []int{32, 12}, Epochs: 16, Decay: 0.1, Seed: 1})
}

func overlapS(spans timespan.Spans, with timespan.Span) (s float64) {
	for _, span := range spans {
		s += max(0, min(span.End, with.End)-max(span.Start, with.Start))
	}
	return s
}

// racing reports whether a window holds a run of ventricular beats, which may be
// fast and long enough for an alert or not.
func (s *scene) racing(window timespan.Span) bool {
	const fastPerS = 2.1
	n := 0
	for _, b := range s.beats {
		if b.Symbol == 'V' && b.T > window.Start && b.T < window.End {
			n++
		}
	}
	return float64(n) > fastPerS*(window.End-window.Start)
}

// watch returns the times for which the rhythm watch, with a scorer, alerts to
// ventricular waves.
func watch(ecg []float64, rateHz float64, scorer rhythm.Scorer) (alerted timespan.Spans) {
	info, standing := sensors.Info{RateHz: rateHz, ECG: []sensors.Signal{{}}}, false
	w := rhythm.New(rhythm.Options{
		Leads: info.ECG, AsystoleS: 4, TachycardiaBPM: 140, Scorer: scorer,
		OnState: func(float64, rhythm.State) {}, OnBreathing: func(lifesigns.Rate) {},
		OnAlert: func(a rhythm.Alert) {
			if a.Kind != rhythm.Fibrillation && a.Kind != rhythm.VentricularTachycardia || a.Raised == standing {
				return
			}
			standing = a.Raised
			if a.Raised {
				alerted = append(alerted, timespan.Span{Start: a.T, End: math.Inf(1)})
			} else {
				alerted[len(alerted)-1].End = a.T
			}
		},
	})
	cutter, leads := frontend.NewCutter(info, frontend.Contact{}), frontend.NewLeads(info)
	if err := cutter.Load(&sensors.Chunk{ECG: [][]float64{ecg}}); err != nil {
		log.Fatal(err)
	}
	for raw := cutter.Next(); raw != nil; raw = cutter.Next() {
		if frames := leads.Push(raw); frames != nil {
			w.Push(frames)
		}
	}
	return alerted
}

// A tally counts how the episodes of one database were alerted.
type tally struct {
	episodes, within10S, within30S int
	lastingS, coveredS             float64
	mistakes                       int
}

// validateFibrillation watches each person with a net that has not seen them.
func validateFibrillation(m material, folds, scenes int) {
	tallies := map[string]*tally{"vfdb": {}, "cudb": {}}
	for fold := range folds {
		rest, out := m.split(fold, folds)
		net := fitFibrillation(rest, scenes)
		for _, l := range out.malignant {
			if l.first {
				tallies[l.database].add(&l, watch(l.ecg, l.rateHz, func(_ float64, x []float32) float64 { return net.LogOdds(x) }))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(tallies)) {
		t := tallies[name]
		fmt.Printf("%s, people left out: of %d episodes of fibrillation, %d alerted within 10 s and %d within 30 s; %.1f %% of their time covered; %d alerts in other rhythms\n",
			name, t.episodes, t.within10S, t.within30S, 100*t.coveredS/t.lastingS, t.mistakes)
	}
}

func (t *tally) add(l *malignantLead, alerted timespan.Spans) {
	const shortestS, marginS = 15, 15
	for _, e := range l.fibrillation {
		if e.End-e.Start < shortestS {
			continue
		}
		t.episodes++
		if overlapS(alerted, timespan.Span{Start: e.Start, End: e.Start + 10}) > 0 {
			t.within10S++
		} else {
			log.Printf("%s: late or missed at %.0f s", l.Name, e.Start)
		}
		if overlapS(alerted, timespan.Span{Start: e.Start, End: min(e.End, e.Start+30)}) > 0 {
			t.within30S++
		}
		lasting := timespan.Span{Start: e.Start + shortestS, End: e.End}
		t.lastingS += lasting.End - lasting.Start
		t.coveredS += overlapS(alerted, lasting)
		if bareS := lasting.End - lasting.Start - overlapS(alerted, lasting); bareS > 1 {
			log.Printf("%s: no alert stands for %.0f s of the episode at %.0f s", l.Name, bareS, e.Start)
		}
	}
	for _, a := range alerted {
		if overlapS(l.Unscored, timespan.Span{Start: a.Start - marginS, End: a.Start + marginS}) == 0 {
			t.mistakes++
			log.Printf("%s: false alert at %.0f s", l.Name, a.Start)
		}
	}
}
