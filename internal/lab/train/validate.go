package train

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/appraisal"
)

// errOnePerson means that nobody can be left out.
var errOnePerson = errors.New("leaving one person out needs recordings of two people or more")

// A Validation tells how models did on people whom they had not seen.
type Validation struct {
	People int
	// All covers every step, and Activities those of each named activity.
	All        Outcome
	Activities []Outcome
	// ByPerson covers the steps of each person.
	ByPerson map[string]Outcome
	// Calibration sorts the steps by their probability, in fifths of its range.
	Calibration [5]Bin
}

// An Outcome holds seconds of good and bad time, by what became of them. The
// label is taken before its correction for chance hits.
type Outcome struct {
	Activity                                   string
	GoodKept, GoodDropped, BadKept, BadDropped float64
}

// A Bin compares the predicted number of good steps with the true one.
type Bin struct {
	Steps, Good int
	Predicted   float64
}

// Seconds returns all the time.
func (o Outcome) Seconds() float64 { return o.GoodKept + o.GoodDropped + o.BadKept + o.BadDropped }

// Sensitivity is the share of good time that was kept, in percent like the rest.
func (o Outcome) Sensitivity() float64 { return 100 * o.GoodKept / (o.GoodKept + o.GoodDropped) }

// Specificity is the share of bad time that was dropped.
func (o Outcome) Specificity() float64 { return 100 * o.BadDropped / (o.BadKept + o.BadDropped) }

// Accuracy is the share of time that was judged rightly.
func (o Outcome) Accuracy() float64 { return 100 * (o.GoodKept + o.BadDropped) / o.Seconds() }

// QualityIndex is the share of good time in the whole signal.
func (o Outcome) QualityIndex() float64 { return 100 * (o.GoodKept + o.GoodDropped) / o.Seconds() }

// KeptQualityIndex is the share of good time in what was kept.
func (o Outcome) KeptQualityIndex() float64 { return 100 * o.GoodKept / (o.GoodKept + o.BadKept) }

// Kept is the share of time that was kept.
func (o Outcome) Kept() float64 { return 100 * (o.GoodKept + o.BadKept) / o.Seconds() }

func (o *Outcome) add(s *appraisal.Example, kept bool) {
	good, bad := appraisal.StepS*s.GoodShare, appraisal.StepS*(1-s.GoodShare)
	if kept {
		o.GoodKept, o.BadKept = o.GoodKept+good, o.BadKept+bad
	} else {
		o.GoodDropped, o.BadDropped = o.GoodDropped+good, o.BadDropped+bad
	}
}

// LeaveOneOut judges each person's steps by a model fitted on all the others.
// It calls done, from any goroutine, after each fit.
func LeaveOneOut(ctx context.Context, tracks []*Track, opts Options, done func(people int)) (*Validation, error) {
	var people []string
	for _, t := range tracks {
		if !slices.Contains(people, t.recording.Person) {
			people = append(people, t.recording.Person)
		}
	}
	if len(people) < 2 {
		return nil, errOnePerson
	}
	models := make([]*appraisal.Model, len(people))
	g, ctx := errgroup.WithContext(ctx)
	g.SetLimit(runtime.GOMAXPROCS(0))
	for i, person := range people {
		g.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			others := slices.DeleteFunc(slices.Clone(tracks), func(t *Track) bool { return t.recording.Person == person })
			if models[i], err = Fit(others, opts, ""); err != nil {
				return fmt.Errorf("without %s: %w", person, err)
			}
			done(len(people))
			return nil
		})
	}
	if err := g.Wait(); err != nil {
		return nil, err
	}
	v := &Validation{People: len(people), ByPerson: map[string]Outcome{}}
	for _, t := range tracks {
		v.add(t, models[slices.Index(people, t.recording.Person)], opts)
	}
	return v, nil
}

func (v *Validation) add(t *Track, m *appraisal.Model, opts Options) {
	predict, own := m.Predictor(), v.ByPerson[t.recording.Person]
	for i := range t.examples {
		s, p := &t.examples[i], 0.0
		// The paper has its model alone, and no rules before it.
		if opts.Paper || s.RuledOut == "" {
			p = predict(&s.Step)
			bin := &v.Calibration[min(int(p*5), 4)]
			bin.Steps++
			bin.Predicted += p
			if s.GoodFor(opts) {
				bin.Good++
			}
		}
		v.All.add(s, p >= m.Threshold)
		own.add(s, p >= m.Threshold)
		activity := t.recording.ActivityAt(s.Start)
		if activity == "" {
			continue
		}
		at := slices.IndexFunc(v.Activities, func(o Outcome) bool { return o.Activity == activity })
		if at < 0 {
			at, v.Activities = len(v.Activities), append(v.Activities, Outcome{Activity: activity})
		}
		v.Activities[at].add(s, p >= m.Threshold)
	}
	v.ByPerson[t.recording.Person] = own
}
