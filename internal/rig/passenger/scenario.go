package passenger

import (
	"cmp"
	"math"
	"time"
)

// Scenario is what befalls the passenger at the onset. The empty one is an
// ordinary flight.
type Scenario string

// The first five are emergencies. The others only look like one to a careless monitor.
const (
	Asystole     Scenario = "asystole"
	Fibrillation Scenario = "fibrillation" // coarse, of the ventricles
	Bradycardia  Scenario = "bradycardia"  // about 30 a minute
	Tachycardia  Scenario = "tachycardia"  // about 170 a minute
	Irregular    Scenario = "irregular"    // atrial fibrillation
	Restless     Scenario = "restless"     // healthy, and never still for long
	Bag          Scenario = "bag"          // the person leaves, and a bag takes the seat
)

// Scenarios lists them all.
var Scenarios = []Scenario{Asystole, Fibrillation, Bradycardia, Tachycardia, Irregular, Restless, Bag}

// DefaultOnset is when a scenario begins unless Options gives another time.
const DefaultOnset = 40 * time.Second

const (
	// calmS is the stillness before an onset.
	calmS = 20
	// slumpS runs from an arrest until the back leaves the electrodes.
	slumpS = 15
	// vacantS runs from getting up until the bag is put down.
	vacantS = 30
	// lastBreathS is how long breathing takes to fade.
	lastBreathS = 3
)

// Rhythm is a heart rhythm, by its name in WFDB annotations.
type Rhythm string

const sinusRhythm Rhythm = "N"

var rhythms = map[Scenario]Rhythm{
	Asystole: "ASYS", Fibrillation: "VF", Bradycardia: "SBR", Tachycardia: "SVTA", Irregular: "AFIB",
}

// RhythmChange is the start of a rhythm, in seconds.
type RhythmChange struct {
	T      float64
	Rhythm Rhythm
}

// A script is a scenario with its time.
type script struct {
	scenario Scenario
	onsetS   float64
}

func newScript(opts Options) script {
	return script{opts.Scenario, onTick(max(cmp.Or(opts.Onset, DefaultOnset).Seconds(), tickS))}
}

// playing returns the scenario from its onset on, and none before.
func (s script) playing(t float64) Scenario {
	if t < s.onsetS {
		return ""
	}
	return s.scenario
}

// lifeless reports whether the seat holds no beating heart and no breath at t.
func (s script) lifeless(t float64) bool {
	now := s.playing(t)
	return now == Asystole || now == Fibrillation || now == Bag
}

// rhythmChange returns the rhythm that begins on the tick at t, if one does.
func (s script) rhythmChange(t float64) (RhythmChange, bool) {
	if t != 0 && t != s.onsetS {
		return RhythmChange{}, false
	}
	rhythm, ok := rhythms[s.scenario]
	if t == 0 {
		rhythm = sinusRhythm
	}
	return RhythmChange{T: t, Rhythm: rhythm}, ok
}

// direct returns what the passenger does in place of the planned movement.
func (s script) direct(planned MovementSpan, last Movement, r random) MovementSpan {
	t, forever := planned.Start, math.Inf(1)
	until := func(endS float64, m Movement) MovementSpan {
		return MovementSpan{Start: t, End: onTick(endS), Movement: m}
	}
	if s.scenario == "" || planned.End < s.onsetS-calmS {
		return planned
	}
	switch s.scenario {
	case Asystole, Fibrillation:
		if t < s.onsetS {
			return until(s.onsetS+slumpS, Still)
		}
		return until(forever, Slumped)
	case Restless:
		if t < s.onsetS {
			return until(s.onsetS, Still)
		}
		m, lengthS := fidget(last, r)
		return until(t+lengthS, m)
	case Bag:
		switch {
		case t < s.onsetS:
			return until(s.onsetS, Still)
		case last != Absent:
			return until(t+vacantS, Absent)
		}
		return until(forever, Luggage)
	default:
		return until(forever, Still)
	}
}

// fidget picks a restless person's next movement, which differs from the last.
func fidget(last Movement, r random) (m Movement, lengthS float64) {
	choices := [...]struct {
		movement            Movement
		shortestS, longestS float64
	}{{Still, shortestSpanS, 9}, {Small, shortestSpanS, 6}, {Shifting, 4, 8}, {Leaning, 8, 16}}
	for {
		if c := choices[r.IntN(len(choices))]; c.movement != last {
			return c.movement, r.scale(c.shortestS, c.longestS)
		}
	}
}
