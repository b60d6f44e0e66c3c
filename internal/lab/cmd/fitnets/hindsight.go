package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/nn"
)

func runHindsight(ctx context.Context, m material, data string, folds, scenes int) error {
	others, err := loadLeads(ctx, data, "qtdb", "atr", 2)
	if err != nil {
		return err
	}
	if err := m.loadHandheld(ctx, data); err != nil {
		return err
	}
	if folds > 1 {
		validateHindsight(m, others, folds, scenes)
		return nil
	}
	m.long, m.artifact = append(m.long, others...), artifactOf(m.handheld)
	return tool.Ship("internal/ecg/qrs/hindsight.json", nn.Model{FittedOn: hindsightFittedOn, Net: fitHindsight(m, scenes)})
}

// fitHindsight fits the net for a detector that has heard its signal before. The
// first net would trust its templates too far, since they may be of the very
// artifacts that they then match. As there, each round runs on the net of the last.
func fitHindsight(m material, scenes int) (net *nn.Net) {
	var examples []nn.Example
	scorer := qrs.Shipped()
	for round, plan := range []struct{ scenes, epochs int }{{scenes / 4, 4}, {scenes, 8}} {
		examples = append(examples, collect(uint64(round), plan.scenes, func(rng *rand.Rand) []nn.Example {
			return newScene(&m, rng).stripExamples(scorer)
		})...)
		log.Printf("round %d: %d examples", round+1, len(examples))
		net = nn.Fit(examples, nn.Options{Hidden: []int{32, 32}, Epochs: plan.epochs, Decay: 0.02, Seed: 1})
		scorer = qrs.ScoreBy(net)
	}
	return net
}

// stripExamples cuts the scene into strips, and labels the candidates of one pass over each.
func (s *scene) stripExamples(scorer qrs.Scorer) (examples []nn.Example) {
	const shortestS = 6
	for fromS := 0.0; fromS < s.durationS()-shortestS; {
		lengthS := s.logUniform(shortestS, frontend.OpeningS)
		strip := s.cut(fromS, fromS+lengthS)
		fromS += lengthS
		frames := conditioned(strip.ecg, strip.rateHz)
		var seen []sighting
		d := qrs.InHindsightWith(frames, func(t float64, x []float32) float64 {
			seen = append(seen, sighting{t, scorer(t, x), slices.Clone(x)})
			return seen[len(seen)-1].logOdds
		}, 1+s.rng.IntN(qrs.HindsightPasses))
		seen = nil // those of the earlier passes
		detect(d, frames, strip.durationS())
		examples = append(examples, strip.label(seen)...)
	}
	return examples
}

// validateHindsight scores noisy strips of people whom the first net has not seen,
// with a second that has seen neither them nor their noise.
func validateHindsight(m material, people []lead, folds, scenes int) {
	const stripsPerLead = 40
	causal, revised := byPerson{}, byPerson{}
	for i := range m.handheld {
		m.handheld[i].person = i
	}
	for fold := range folds {
		person := func(l lead) int { return l.person }
		rest, out := m.split(fold, folds)
		restPeople, outPeople := tool.Split(people, person, fold, folds)
		restStrips, outStrips := tool.Split(m.handheld, person, fold, folds)
		rest.long, rest.artifact, out.artifact = slices.Concat(m.long, restPeople), artifactOf(restStrips), artifactOf(outStrips)
		scorer, rng := qrs.ScoreBy(fitHindsight(rest, scenes)), rand.New(rand.NewPCG(99, uint64(fold)))
		for _, l := range slices.Repeat(outPeople, stripsPerLead) {
			s := noisyStrip(&out, &l, rng)
			frames := conditioned(s.ecg, s.rateHz)
			count := func(d *qrs.Detector) corpus.Counts {
				truth := corpus.Recording{Beats: s.beats, Unscored: s.unscored}
				return truth.Match(detect(d, frames, s.durationS())).Count(corpus.Always)
			}
			causal.add(l.person, count(qrs.New()))
			revised.add(l.person, count(qrs.InHindsightWith(frames, scorer, qrs.HindsightPasses)))
		}
	}
	fmt.Println("noisy strips of 10 s, people and noise left out:")
	fmt.Println("  as they come:", causal)
	fmt.Println("  in hindsight:", revised)
}

// noisyStrip returns 10 s of a lead, with noise throughout or louder noise in a part.
func noisyStrip(m *material, l *lead, rng *rand.Rand) *scene {
	const stripS = 10
	s := &scene{rng: rng}
	s.excerpt(l)
	s.stretch(s.logUniform(0.7, 1.1))
	s.height = corpus.QRSHeight(s.ecg, s.rateHz, s.beats)
	if s.chance(0.5) {
		s.addNoise(m, 0, 3*stripS, s.uniform(-6, 9))
	} else {
		fromS := stripS + s.uniform(-3, 7)
		s.addNoise(m, fromS, fromS+s.uniform(3, stripS), s.uniform(-12, 3))
	}
	return s.cut(stripS, 2*stripS)
}
