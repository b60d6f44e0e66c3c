package passenger

import (
	"math"
	"testing"
)

// walk visits the itinerary at the start of each movement of a flight.
func walk(seed uint64, seconds float64, visit func(it *itinerary, lengthS float64)) {
	s := newScript(Options{})
	it := newItinerary(seed, newPerson(seed), s, newMishaps(seed, s))
	for t := 0.0; t < seconds; t = it.movement.End {
		if t >= it.activity.End {
			it.nextActivity(it.activity.End)
		}
		m := it.nextMovement(t)
		visit(it, min(m.End, seconds)-t)
	}
}

func TestFlightsResembleThePaper(t *testing.T) {
	const people = 100
	totalS, stillS, runs := map[Activity]float64{}, map[Activity]float64{}, map[Activity]float64{}
	for seed := range uint64(people) {
		walk(seed, 702*60, func(it *itinerary, lengthS float64) {
			a, m := it.activity.Activity, it.movement.Movement
			totalS[a] += lengthS
			if m == Still {
				stillS[a] += lengthS
				if lengthS >= 120 {
					runs[a]++
				}
			}
		})
	}
	allRuns := 0.0
	for _, paper := range []struct {
		activity         Activity
		minutes, percent float64
	}{{Film, 176, 89}, {Work, 57, 41}, {Read, 117, 68}, {Sleep, 263, 84}, {Eat, 89, 34}} {
		a := paper.activity
		minutes, percent := totalS[a]/60/people, 100*stillS[a]/totalS[a]
		t.Logf("%-5s %3.0f min, %2.0f %% still, %2.0f still runs of 2 min", a, minutes, percent, runs[a]/people)
		if math.Abs(minutes/paper.minutes-1) > 0.1 || math.Abs(percent-paper.percent) > 3 {
			t.Errorf("the paper has %+v", paper)
		}
		allRuns += runs[a] / people
	}
	if allRuns < 57 || allRuns > 100 {
		t.Errorf("%.0f still runs of 2 minutes, where the paper kept 57", allRuns)
	}
}

func TestAnHourHasEveryActivityAndCalmRuns(t *testing.T) {
	for seed := range uint64(200) {
		seen, runs := map[Activity]bool{}, 0
		walk(seed, 3600, func(it *itinerary, lengthS float64) {
			a, m := it.activity.Activity, it.movement.Movement
			seen[a] = true
			if m == Still && lengthS >= 130 {
				runs++
			}
		})
		if len(seen) != 5 || runs < 3 {
			t.Errorf("seed %d: %d still runs of over 2 minutes in %v", seed, runs, seen)
		}
	}
}
