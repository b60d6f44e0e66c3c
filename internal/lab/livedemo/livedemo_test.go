package livedemo

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/pipeline"
)

func TestLiveCabinHasOneScenarioAndSomePillows(t *testing.T) {
	for seats, want := range map[int]map[passenger.Scenario]int{
		1:    {passenger.Collapse: 1},
		11:   {passenger.Collapse: 1, "": 10},
		24:   {passenger.Collapse: 1, passenger.Pillow: 2, "": 21},
		1000: {passenger.Collapse: 1, passenger.Pillow: 83, "": 916},
	} {
		cast, watched := castOf(seats, passenger.Collapse)
		got := map[passenger.Scenario]int{}
		for _, who := range cast {
			got[who.Scenario]++
		}
		if diff := cmp.Diff(want, got); diff != "" || cast[watched].Scenario != passenger.Collapse {
			t.Errorf("of %d seats, the one to watch plays %q\n%s", seats, cast[watched].Scenario, diff)
		}
	}
}

func TestTheNextPassengerIsWell(t *testing.T) {
	for name, want := range map[string]int{"stays": 1, "leaves": 0} {
		src := newSource(passenger.Options{Seed: 1, RateHz: rateHz, Duration: time.Minute, Scenario: passenger.Asystole, Onset: Onset}, math.Inf(1))
		src.vacated.Store(name == "leaves")
		raised, durationS := 0, 0.0
		err := pipeline.Run(t.Context(), src, pipeline.Options{}, func(e pipeline.Event) {
			if a, ok := e.(pipeline.Alert); ok && a.Kind == pipeline.AlertAsystole && a.State == pipeline.AlertRaised {
				raised++
			} else if s, ok := e.(pipeline.Summary); ok {
				durationS = s.DurationS
			}
		})
		if err != nil || raised != want || durationS != 60 {
			t.Errorf("if the ill passenger %s: %d alerts in %g s, want %d in 60 s; error %v", name, raised, durationS, want, err)
		}
	}
}

func TestASeatTouchesNoFolder(t *testing.T) {
	dir := t.TempDir()
	theirs := map[string]string{"flight-000001.db": "a flight", "passenger.json": `{"version":1,"consent":"declined"}`}
	for name, content := range theirs {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	synctest.Test(t, func(t *testing.T) {
		var ids []int
		flight := daemon.Options{DataDir: dir, OnStart: func(id int, _ string) { ids = append(ids, id) }}
		d, err := New(Options{Seats: 1, Speed: 1, Passenger: passenger.Options{Duration: 10 * time.Second}, Service: daemon.ServiceOptions{Flight: flight, EmptyAfter: time.Hour}})
		if err != nil {
			t.Fatal(err)
		}
		flown := make(chan error)
		go func() { flown <- d.Fly(t.Context()) }()
		seat := d.services[0]
		err = errors.Join(seat.Do(t.Context(), daemon.CommandDecline), seat.Do(t.Context(), daemon.CommandConsent), <-flown)
		if err != nil || !slices.Equal(ids, []int{1, 2}) {
			t.Errorf("the flights were %v, want 1 and 2; error %v", ids, err)
		}
	})
	left := map[string]string{}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		content, _ := os.ReadFile(filepath.Join(dir, e.Name()))
		left[e.Name()] = string(content)
	}
	if diff := cmp.Diff(theirs, left); diff != "" {
		t.Error(diff)
	}
}
