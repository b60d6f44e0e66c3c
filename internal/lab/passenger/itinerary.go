package passenger

import "math"

// Activity is what a passenger is busy with.
type Activity string

// The five activities of the paper.
const (
	Film  Activity = "film"
	Work  Activity = "work"
	Read  Activity = "read"
	Sleep Activity = "sleep"
	Eat   Activity = "eat"
)

// Movement is what a passenger's back is doing.
type Movement string

// Every movement but Still disturbs the signal.
const (
	Still      Movement = "still"
	Small      Movement = "small"    // of the arms or the head
	Shifting   Movement = "shifting" // into another posture
	Leaning    Movement = "leaning"  // forward, off the backrest, and back again
	Turbulence Movement = "turbulence"
	Trembling  Movement = "trembling"
	Rubbing    Movement = "scratching"
	Kicked     Movement = "kicked" // through the backrest, by the passenger behind

	// These come only in scenarios.
	Sagging    Movement = "sagging" // limp, into another posture against the backrest
	Convulsing Movement = "convulsing"
	Arriving   Movement = "arriving" // another person sits down
	Slumped    Movement = "slumped"  // off the backrest, for good
	Absent     Movement = "absent"   // out of the seat
	Luggage    Movement = "luggage"  // out of the seat, with a bag against the backrest
)

// ActivitySpan is a stretch of one activity, in seconds.
type ActivitySpan struct {
	Start, End float64
	Activity   Activity
}

// MovementSpan is a stretch of one movement, in seconds.
type MovementSpan struct {
	Start, End float64
	Movement   Movement
}

// A habit is how people behave during an activity.
type habit struct {
	// flightMinutes and stillShare are the paper's figures.
	flightMinutes, stillShare float64
	// stillS is the median length of a still run.
	stillS float64
	// A movement is Leaning or Shifting with these chances, and else Small.
	leaning, shifting float64
	// heartRate multiplies the resting rate, and variability its sways.
	heartRate, variability float64
}

var habits = map[Activity]habit{
	Film:  {flightMinutes: 176, stillShare: 0.89, stillS: 130, leaning: 0.05, shifting: 0.4, heartRate: 1, variability: 1},
	Work:  {flightMinutes: 57, stillShare: 0.41, stillS: 17, leaning: 0.25, shifting: 0.25, heartRate: 1.08, variability: 0.75},
	Read:  {flightMinutes: 117, stillShare: 0.68, stillS: 48, leaning: 0.12, shifting: 0.33, heartRate: 1.02, variability: 0.95},
	Sleep: {flightMinutes: 263, stillShare: 0.84, stillS: 150, leaning: 0.05, shifting: 0.65, heartRate: 0.9, variability: 1.25},
	Eat:   {flightMinutes: 89, stillShare: 0.34, stillS: 11, leaning: 0.35, shifting: 0.25, heartRate: 1.12, variability: 0.7},
}

const (
	// A round holds each activity once. The first is short, so that a flight
	// of an hour has them all.
	firstRoundS = 3300
	laterRoundS = 11 * 3600 / 3
	// paperMinutes is the sum of the habits' flightMinutes.
	paperMinutes = 702

	meanSmoothAirS = 5400
	shortestSpanS  = 2
	// quirkShare of the small movements are rhythmic, which makes about three an hour.
	quirkShare = 0.08
)

// itinerary decides what the passenger does next.
type itinerary struct {
	random, quirks random
	who            *person
	script         *script
	mishaps        *mishaps

	activity ActivitySpan
	movement MovementSpan

	round  [5]Activity
	begun  int // activities so far
	roughS float64
	// owedS is the movement that is due for the stillness so far. Paying it
	// off keeps even a short activity near its share.
	owedS float64
}

func newItinerary(seed uint64, who *person, s *script, m *mishaps) *itinerary {
	it := &itinerary{
		random:  newRandom(seed, itineraryStream),
		quirks:  newRandom(seed, quirkStream),
		who:     who,
		mishaps: m,
		script:  s,
		round:   [...]Activity{Film, Read, Sleep, Work, Eat},
	}
	it.forecast(0)
	return it
}

// forecast sets the time of the next turbulence.
func (it *itinerary) forecast(t float64) {
	it.roughS = t + 600 + meanSmoothAirS*it.random.ExpFloat64()
}

func (it *itinerary) nextActivity(t float64) ActivitySpan {
	place, roundS := it.begun%len(it.round), float64(laterRoundS)
	if it.begun < len(it.round) {
		roundS = firstRoundS
	}
	if place == 0 {
		// A round opens with a film, so that even a short flight has calm in it.
		rest := it.round[1:]
		it.random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	}
	it.begun++
	a := it.round[place]
	lengthS := roundS * habits[a].flightMinutes / paperMinutes * it.random.between(0.85, 1.15)
	it.activity = ActivitySpan{Start: t, End: onTick(t + lengthS), Activity: a}
	return it.activity
}

func (it *itinerary) nextMovement(t float64) MovementSpan {
	h, r := habits[it.activity.Activity], it.random
	var (
		m       Movement
		lengthS float64
	)
	switch draw := r.Float64(); {
	case t >= it.roughS:
		m, lengthS = Turbulence, r.scale(30, 180)
		it.forecast(t + lengthS)
	case it.owedS <= 0 && it.movement.Movement != Still:
		m, lengthS = Still, h.stillS*math.Exp(0.8*r.NormFloat64())
		lengthS = max(min(lengthS, it.activity.End-t, it.roughS-t, it.mishaps.moveByS(t)-t), shortestSpanS)
	case draw < h.leaning:
		m, lengthS = Leaning, r.scale(8, 40)
	case draw < h.leaning+h.shifting:
		m, lengthS = Shifting, r.scale(4, 14)
	case t >= settledS && it.quirks.chance(quirkShare):
		m, lengthS = it.quirk()
	default:
		m, lengthS = Small, r.scale(shortestSpanS, 9)
	}
	if m == Still {
		it.owedS += lengthS * it.who.restlessness * (1 - h.stillShare) / h.stillShare
	} else {
		it.owedS -= lengthS
	}
	it.movement = it.script.direct(MovementSpan{Start: t, End: onTick(t + lengthS), Movement: m}, it.movement.Movement, r)
	it.mishaps.plan(it.movement, it.activity.Activity)
	return it.movement
}

// quirk picks a rhythmic movement.
func (it *itinerary) quirk() (m Movement, lengthS float64) {
	r := it.quirks
	switch draw := r.Float64(); {
	case draw < 0.6:
		return Rubbing, r.scale(3, 15)
	case draw < 0.8:
		return Kicked, r.scale(4, 30)
	default:
		return Trembling, r.scale(8, 45)
	}
}

func onTick(t float64) float64 { return math.Round(t*tickHz) / tickHz }
