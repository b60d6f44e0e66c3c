package rig

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// A tampered source lets a test at each chunk before its reader sees it.
type tampered struct {
	sensors.Source
	tamper func(*sensors.Chunk)
}

func (s tampered) Read(ctx context.Context, c *sensors.Chunk) error {
	err := s.Source.Read(ctx, c)
	if err == nil {
		s.tamper(c)
	}
	return err
}

// An outcome is what the pipeline made of a flight on a rig.
type outcome struct {
	raised   []pipeline.Alert
	contacts []pipeline.Contact
	states   []pipeline.WatchState
	ecgOnly  []pipeline.Quality
	summary  pipeline.Summary
	health   sensors.Health
}

// fly analyses a world through a rig, and calls inject after each chunk with its end in seconds.
func fly(t *testing.T, world sensors.Source, inject func(r *Rig, s float64)) (o outcome) {
	t.Helper()
	r, err := New(world, Options{})
	if err != nil {
		t.Fatal(err)
	}
	src := tampered{r, func(c *sensors.Chunk) { inject(r, float64(c.End())/r.Info().RateHz) }}
	err = pipeline.Run(t.Context(), src, pipeline.Options{}, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Alert:
			if e.State == pipeline.AlertRaised {
				e.Strip = nil
				o.raised = append(o.raised, e)
			}
		case pipeline.Contact:
			o.contacts = append(o.contacts, e)
		case pipeline.Watch:
			o.states = append(o.states, e.State)
		case pipeline.Quality:
			if e.ECGOnly {
				o.ecgOnly = append(o.ecgOnly, e)
			}
		case pipeline.Summary:
			o.summary = e
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	o.health = r.Health()
	return o
}

func noFault(*Rig, float64) {}

func TestArrestIsRaisedWhateverBefallsTheForces(t *testing.T) {
	for _, kind := range []pipeline.AlertKind{pipeline.AlertAsystole, pipeline.AlertFibrillation} {
		world := func() sensors.Source {
			return passenger.New(passenger.Options{Seed: 1, Duration: 4 * time.Minute, Scenario: passenger.Scenario(kind)})
		}
		sound := fly(t, world(), noFault)
		if len(sound.raised) == 0 || sound.raised[0].Kind != kind || len(sound.ecgOnly) > 0 {
			t.Fatalf("with sound sensors: %+v", sound)
		}
		wantArrest := func(t *testing.T, o outcome) {
			t.Helper()
			if len(o.raised) == 0 || o.raised[0].Kind != kind || o.raised[0].T > sound.raised[0].T+2 {
				t.Errorf("raised %+v, want %+v", o.raised, sound.raised[0])
			}
		}
		t.Run(string(kind)+", chip unplugged", func(t *testing.T) {
			o := fly(t, world(), func(r *Rig, s float64) { r.referees[1].(*chips.ADS1115).Unplugged = s > 20 })
			wantArrest(t, o)
			if len(o.ecgOnly) == 0 || o.ecgOnly[0].Start < 19 || o.ecgOnly[0].Start > 21 || !slices.ContainsFunc(o.ecgOnly, func(q pipeline.Quality) bool { return q.Usable }) {
				t.Errorf("%d steps from the ECG alone, want them from 20 s on, and some usable", len(o.ecgOnly))
			}
			if s := o.summary; s.GapS != 0 || !strings.Contains(strings.Join(s.Warnings, " "), "judged from the ECG alone") {
				t.Errorf("the summary is %+v", s)
			}
		})
		for name, newtons := range map[string]float64{"broken": 0, "shorted": 1e6} {
			for k := range sensors.ForceSensors {
				if k > 0 && testing.Short() {
					break
				}
				t.Run(string(kind)+", one "+name, func(t *testing.T) {
					o := fly(t, tampered{world(), func(c *sensors.Chunk) { dsp.Fill(c.Force[k], newtons) }}, noFault)
					wantArrest(t, o)
					if len(o.contacts) != len(sound.contacts) || o.health.Force.State != sensors.StateDeadSensor {
						t.Errorf("P%d: contact %v, want %v; %+v", k+1, o.contacts, sound.contacts, o.health)
					}
				})
			}
		}
	}
}

func TestStuckChipAndFrozenRecordAreNoArrest(t *testing.T) {
	world := func() sensors.Source {
		return passenger.New(passenger.Options{Seed: 1, Duration: 2 * time.Minute, Scenario: "asystole", Onset: time.Minute})
	}
	want := fly(t, world(), noFault).raised
	for name, o := range map[string]outcome{
		"stuck": fly(t, world(), func(r *Rig, s float64) {
			if r.ecg.Inject(chips.Mended); s > 20 && s < 30 {
				r.ecg.Inject(chips.Stuck)
			}
		}),
		"frozen": fly(t, func() sensors.Source {
			w := world()
			return tampered{w, func(c *sensors.Chunk) {
				if s := float64(c.Start) / w.Info().RateHz; s > 20 && s < 30 {
					dsp.Fill(c.ECG[0], 0)
				}
			}}
		}(), noFault),
	} {
		if !slices.Contains(o.states, pipeline.WatchSensorFault) || o.summary.GapS < 8 || o.health.LastFault != sensors.StateStuck {
			t.Errorf("%s: the states %v, a gap of %g s, and %+v", name, o.states, o.summary.GapS, o.health)
		}
		if len(want) != 1 || len(o.raised) != 1 || o.raised[0].T < want[0].T-1 || o.raised[0].T > want[0].T+1 {
			t.Errorf("%s: raised %+v, want only the true arrest that follows, %+v", name, o.raised, want)
		}
	}
}
