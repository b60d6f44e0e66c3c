package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/nn"
	"github.com/seatecg/seatecg/sensors"
)

// fitBeats fits in rounds, because the features depend on what the detector has
// learned, and so on the net. The first round's detector is told the truth; each
// later one runs on the net of the round before, and so shows it its own mistakes.
func fitBeats(m material, scenes int) (net *nn.Net) {
	var examples []nn.Example
	for round, plan := range []struct{ scenes, epochs int }{{scenes / 5, 3}, {scenes / 2, 4}, {scenes, 10}} {
		if round == 1 {
			examples = nil
		}
		examples = append(examples, collect(uint64(round), plan.scenes, func(rng *rand.Rand) []nn.Example {
			return newScene(&m, rng).examples(net)
		})...)
		log.Printf("round %d: %d examples", round+1, len(examples))
		net = nn.Fit(examples, nn.Options{Hidden: []int{32, 32}, Epochs: plan.epochs, Decay: 0.02, Seed: 1})
	}
	return net
}

// collect gathers the examples of seeded scenes, on every core.
func collect(seed uint64, scenes int, examples func(*rand.Rand) []nn.Example) []nn.Example {
	perScene := make([][]nn.Example, scenes)
	var wg sync.WaitGroup
	for worker, workers := 0, runtime.GOMAXPROCS(0); worker < workers; worker++ {
		wg.Go(func() {
			for i := worker; i < scenes; i += workers {
				perScene[i] = examples(rand.New(rand.NewPCG(seed, uint64(i))))
			}
		})
	}
	wg.Wait()
	return slices.Concat(perScene...)
}

// A sighting is a candidate as a scorer met it.
type sighting struct {
	t, logOdds float64
	x          []float32
}

// sureS is how near its beat a candidate must lie. Further off, a match may be chance.
const sureS = 0.09

// examples runs the detector over the scene, with the truth in place of a net that is nil.
func (s *scene) examples(net *nn.Net) []nn.Example {
	// Now and then the detector is first misled into taking P or T waves for the
	// beats, so that the net learns the way back.
	misledS, misledBy := 0.0, s.uniform(-0.25, -0.15)
	if s.chance(0.25) {
		misledS = s.uniform(2, 12)
	}
	if s.chance(0.3) {
		misledBy = s.uniform(0.2, 0.35)
	}
	var seen []sighting
	d := qrs.NewWith(func(t float64, x []float32) float64 {
		if _, offS := s.nearestBeat(t - misledBy); t < misledS {
			return math.Copysign(5, sureS-offS)
		}
		c := sighting{t, -5, slices.Clone(x)}
		if net != nil {
			c.logOdds = net.LogOdds(x)
		} else if _, offS := s.nearestBeat(t); offS < sureS {
			c.logOdds = 5
		}
		seen = append(seen, c)
		return c.logOdds
	})
	detect(d, conditioned(s.ecg, s.rateHz), s.durationS())
	return s.label(seen)
}

// label makes examples of the scene's candidates. The nearest to each beat is that beat.
func (s *scene) label(seen []sighting) (examples []nn.Example) {
	const (
		easyOdds  = 7
		easyShare = 0.2
		// Scenes hold far more artifact than a flight does, which would teach
		// the net to distrust any beat that is new to it.
		ventricularWeight = 3
	)
	nearestS := slices.Repeat([]float64{math.Inf(1)}, len(s.beats)+1)
	for _, c := range seen {
		beat, offS := s.nearestBeat(c.t)
		nearestS[beat] = min(nearestS[beat], offS)
	}
	for _, c := range seen {
		beat, offS := s.nearestBeat(c.t)
		e := nn.Example{X: c.x, Yes: offS < sureS && offS < nearestS[beat]+0.02, Weight: 1}
		if s.unscored.Contains(c.t) || c.t > s.durationS()-0.1 || !e.Yes && offS < corpus.MatchS && offS == nearestS[beat] {
			continue
		}
		if math.Abs(c.logOdds) > easyOdds && e.Yes == (c.logOdds > 0) {
			e.Weight = 1 / easyShare
			if !s.chance(easyShare) {
				continue
			}
		}
		if e.Yes && s.beats[beat].Symbol == 'V' {
			e.Weight *= ventricularWeight
		}
		examples = append(examples, e)
	}
	return examples
}

func (s *scene) nearestBeat(t float64) (index int, offS float64) {
	after, _ := slices.BinarySearchFunc(s.beats, t, compareTime)
	offS = math.Inf(1)
	for i := max(after-1, 0); i < min(after+1, len(s.beats)); i++ {
		if off := math.Abs(s.beats[i].T - t); off < offS {
			index, offS = i, off
		}
	}
	return index, offS
}

// conditioned returns the frames of an ECG, and enough after its end to decide its last beat.
func conditioned(ecg []float64, rateHz float64) (frames []condition.Frame) {
	c := condition.New(sensors.Signal{}, rateHz)
	padded := slices.Concat(ecg, slices.Repeat(ecg[len(ecg)-1:], int(3*rateHz)))
	for frame, from := 1, 0; from < len(padded)-int(rateHz/2); frame++ {
		to := int(math.Ceil(float64(frame) * condition.FrameS * rateHz))
		if f := c.Push(padded[from:to]); f != nil {
			frames = append(frames, *f)
		}
		from = to
	}
	return frames
}

// detect returns the times of the beats that a detector finds before endS.
func detect(d *qrs.Detector, frames []condition.Frame, endS float64) (beats []float64) {
	for i := range frames {
		for _, m := range d.Push(&frames[i]) {
			if m.Beat && m.T < endS {
				beats = append(beats, m.T)
			}
		}
	}
	return beats
}

// validateBeats scores each person with a net that has seen neither them nor
// the stretch of noise that is added to them.
func validateBeats(ctx context.Context, m material, folds, scenes int) error {
	clean, noisy := byPerson{}, byPerson{}
	for fold := range folds {
		rest, out := m.split(fold, folds)
		scorer := qrs.ScoreBy(fitBeats(rest, scenes))
		for _, l := range out.long {
			if !l.first {
				continue
			}
			bursts, err := l.WithBursts(ctx, []corpus.Noise{out.Motion, out.Motion, out.Muscle}, 1)
			if err != nil {
				return err
			}
			ecg, _, err := bursts.ReadECG(ctx, math.Inf(1))
			if err != nil {
				return err
			}
			count := func(ecg []float64) corpus.Counts {
				return l.Match(detect(qrs.NewWith(scorer), conditioned(ecg, l.rateHz), l.durationS())).Count(corpus.Always)
			}
			a, b := count(l.ecg), count(ecg)
			log.Printf("%s: %d false negatives, %d false positives, RR error %.2f ms; with bursts %d and %d", l.Name, a.FN, a.FP, a.RRErrorMS(), b.FN, b.FP)
			clean.add(l.person, a)
			noisy.add(l.person, b)
		}
	}
	fmt.Println("people left out:", clean)
	fmt.Println("with bursts of noise left out:", noisy)
	return nil
}

// byPerson holds the counts of each person, and prints their total and spread.
type byPerson map[int]corpus.Counts

func (b byPerson) add(person int, c corpus.Counts) {
	c.Add(b[person])
	b[person] = c
}

func (b byPerson) String() string {
	var all corpus.Counts
	var each []float64
	for _, c := range b {
		all.Add(c)
		each = append(each, c.F1())
	}
	slices.Sort(each)
	return fmt.Sprintf("F1 %.2f %%, in the median person %.2f and in the worst %.2f; RR error %.2f ms", all.F1(), each[len(each)/2], each[0], all.RRErrorMS())
}
