package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/seatecg/seatecg/internal/corpus"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/ecg/rhythm"
	"github.com/seatecg/seatecg/internal/nn"
	"github.com/seatecg/seatecg/sensors"
)

func fitFibrillation(m material, scenes int) *nn.Net {
	examples := collect(1, scenes, func(rng *rand.Rand) (examples []nn.Example) {
		s, fibrillation := newMalignantScene(&m, rng)
		watch(s.ecg, s.rateHz, func(t float64, x []float32) float64 {
			window := corpus.Span{Start: t - rhythm.WindowS, End: t}
			yes := overlapS(fibrillation, window) > 0.9*rhythm.WindowS
			if yes || overlapS(fibrillation, window)+overlapS(s.unscored, window) == 0 && !s.racing(window) {
				examples = append(examples, nn.Example{X: slices.Clone(x), Yes: yes, Weight: 1})
			}
			return 0
		})
		return examples
	})
	log.Printf("%d examples", len(examples))
	return nn.Fit(examples, nn.Options{Hidden: []int{24, 8}, Epochs: 10, Decay: 0.1, Seed: 1})
}

func overlapS(spans corpus.Spans, with corpus.Span) (s float64) {
	for _, span := range spans {
		s += max(0, min(span.End, with.End)-max(span.Start, with.Start))
	}
	return s
}

// racing reports whether a window holds a fast ventricular tachycardia, which
// may be called flutter or not.
func (s *scene) racing(window corpus.Span) bool {
	const fastPerS = 2.3
	n := 0
	for _, b := range s.beats {
		if b.Symbol == 'V' && b.T > window.Start && b.T < window.End {
			n++
		}
	}
	return float64(n) > fastPerS*(window.End-window.Start)
}

// watch returns the times for which the rhythm watch, with a scorer, alerts to fibrillation.
func watch(ecg []float64, rateHz float64, scorer rhythm.Scorer) (alerted corpus.Spans) {
	w := rhythm.New(rhythm.Options{
		AsystoleS: 4, Scorer: scorer, OnState: func(float64, rhythm.State) {},
		OnAlert: func(a rhythm.Alert) {
			if a.Kind == rhythm.Fibrillation && a.Raised {
				alerted = append(alerted, corpus.Span{Start: a.T, End: math.Inf(1)})
			} else if a.Kind == rhythm.Fibrillation {
				alerted[len(alerted)-1].End = a.T
			}
		},
	})
	o, err := observe.New(sensors.Info{RateHz: rateHz, ECG: []sensors.Signal{{}}}, observe.Options{OnFrame: w.Push})
	if err == nil {
		err = o.Push(&sensors.Chunk{ECG: [][]float64{ecg}})
	}
	if err != nil {
		log.Fatal(err)
	}
	return alerted
}

// validateFibrillation watches each person with a net that has not seen them.
func validateFibrillation(m material, folds, scenes int) {
	const shortestS, withinS = 12, 10
	var episodes, timely, mistakes int
	for fold := range folds {
		rest, out := m.split(fold, folds)
		net := fitFibrillation(rest, scenes)
		for _, l := range out.malignant {
			alerted := watch(l.ecg, l.rateHz, func(_ float64, x []float32) float64 { return net.LogOdds(x) })
			for _, e := range l.fibrillation {
				if e.End-e.Start < shortestS {
					continue
				}
				if episodes++; overlapS(alerted, corpus.Span{Start: e.Start, End: e.Start + withinS}) > 0 {
					timely++
				} else {
					log.Printf("%s (first lead: %t): late or missed at %.0f s", l.Name, l.first, e.Start)
				}
			}
			for _, a := range alerted {
				if overlapS(l.Unscored, corpus.Span{Start: a.Start - withinS, End: a.Start + withinS}) == 0 {
					mistakes++
					log.Printf("%s (first lead: %t): false alert at %.0f s", l.Name, l.first, a.Start)
				}
			}
		}
	}
	fmt.Printf("people left out, both leads: %d of %d episodes alerted within %d s, and %d alerts in other rhythms\n", timely, episodes, withinS, mistakes)
}
