package passenger

import (
	"cmp"
	"math"
)

const (
	// calmS is the stillness before an onset.
	calmS = 20
	// bagWaitS runs from getting up until the bag is put down.
	bagWaitS = 30
	// spellS is how long tremor, scratching and kicks go on in their scenarios.
	spellS = 120
)

var never = math.Inf(1)

// A script is a scenario with all its times drawn.
type script struct {
	Fate
	scenario Scenario
	onsetS   float64
	// moves follow each other from the onset on. The passenger is still after the last.
	moves []MovementSpan
	// mishap has no Kind unless the scenario brings one.
	mishap MishapSpan
	// Nobody is in the seat from leavesS until arrivesS.
	leavesS, arrivesS float64
}

func newScript(opts Options) *script {
	s := &script{
		Fate:     Fate{RhythmS: never, HeartStopsS: never, BreathStopsS: never},
		scenario: opts.Scenario,
		onsetS:   onTick(max(cmp.Or(opts.Onset, DefaultOnset).Seconds(), tickS)),
		leavesS:  never,
		arrivesS: never,
	}
	r := newRandom(opts.Seed, scriptStream)
	switch {
	case s.scenario == "":
		s.onsetS = never
	case s.scenario.Arrest():
		s.writeArrest(r)
	case s.scenario.Emergency():
		s.Rhythm, s.RhythmS = arrhythmiaRhythms[s.scenario], s.onsetS
	default:
		s.writeHarmless(r)
	}
	return s
}

var arrhythmiaRhythms = map[Scenario]Rhythm{
	VentricularTachycardia: rhythmVT, Bradycardia: rhythmBradycardia, Tachycardia: rhythmSVT, Irregular: rhythmAF,
}

func (s *script) writeArrest(r random) {
	// The brain keeps the body upright for some seconds without blood, and breathing for longer.
	uprightS, breathingS := r.between(4, 8), r.between(10, 60)
	s.Gasps = r.chance(0.4)
	s.Rhythm, s.RhythmS = rhythmVF, s.onsetS
	if s.scenario == Asystole || s.scenario == Collapse {
		s.Rhythm = rhythmAsystole
	}
	switch s.scenario {
	case Collapse:
		s.mishap = MishapSpan{Start: s.onsetS, End: never, Kind: Pillow}
		s.RhythmS = onTick(s.onsetS + r.between(35, 45))
		s.move(Shifting, r.between(4, 6))
		s.move(Still, s.RhythmS+uprightS-s.endS())
		s.move(Sagging, upheavalS)
	case FallsBack:
		leaningS := r.between(8, 20)
		s.Rhythm, s.RhythmS = pick(r, rhythmVF, rhythmAsystole), onTick(s.onsetS+leaningS)
		s.move(Leaning, leaningS+uprightS+settleS)
	case Convulsion:
		s.Rhythm = pick(r, rhythmVF, rhythmAsystole)
		s.move(Still, uprightS)
		s.move(Convulsing, r.between(15, 30))
	default:
		s.move(Still, uprightS)
		s.faint(r)
	}
	s.HeartStopsS, s.BreathStopsS = s.RhythmS, s.RhythmS+breathingS
}

// faint picks how the body gives way. A reclined seat holds most people.
func (s *script) faint(r random) {
	switch way := r.Float64(); {
	case way < 0.5:
		s.move(Sagging, upheavalS)
	case way < 0.75:
		s.move(Convulsing, r.between(5, 12))
	default:
		s.move(Slumped, never)
	}
}

func (s *script) writeHarmless(r random) {
	befall := func(lengthS float64) {
		s.mishap = MishapSpan{Start: s.onsetS, End: onTick(s.onsetS + lengthS), Kind: s.scenario}
	}
	switch s.scenario {
	case Bag:
		s.leavesS = s.onsetS
		s.move(Absent, bagWaitS)
		s.move(Luggage, never)
	case PassengerChange:
		s.move(Absent, r.between(15, 45))
		s.leavesS, s.arrivesS = s.onsetS, s.endS()
		s.move(Arriving, r.between(4, 8))
	case Pillow, Slide:
		befall(never)
		s.move(pick(r, Small, Shifting), r.between(3, 6))
	case Coat:
		befall(never)
		s.move(Leaning, r.between(8, 15))
	case Rail, Fade:
		befall(r.between(60, 120))
	case Apnoea:
		befall(r.between(30, 60))
	case Tremor:
		s.move(Trembling, spellS)
	case Scratching:
		s.move(Rubbing, spellS)
	case Kicks:
		s.move(Kicked, spellS)
	}
}

// move adds a movement after those so far.
func (s *script) move(m Movement, lengthS float64) {
	startS := s.endS()
	s.moves = append(s.moves, MovementSpan{Start: startS, End: onTick(startS + lengthS), Movement: m})
}

// endS returns the end of the movements so far.
func (s *script) endS() float64 {
	if len(s.moves) == 0 {
		return s.onsetS
	}
	return s.moves[len(s.moves)-1].End
}

// calmFromS is when the ordinary flight gives way to the script.
func (s *script) calmFromS() float64 { return s.onsetS - calmS }

func (s *script) vacant(t float64) bool { return t >= s.leavesS && t < s.arrivesS }

func (s *script) rhythmAt(t float64) Rhythm {
	if t < s.RhythmS {
		return rhythmSinus
	}
	return s.Rhythm
}

// rhythmChange returns the rhythm that begins on the tick at t, if one does.
func (s *script) rhythmChange(t float64) (RhythmChange, bool) {
	return RhythmChange{T: t, Rhythm: s.rhythmAt(t)}, s.Rhythm != "" && (t == 0 || t == s.RhythmS)
}

// direct returns what the passenger does in place of the planned movement.
func (s *script) direct(planned MovementSpan, last Movement, r random) MovementSpan {
	t := planned.Start
	switch {
	case planned.End < s.calmFromS():
		return planned
	case s.scenario == Restless && t >= s.onsetS:
		m, lengthS := fidget(last, r)
		return MovementSpan{Start: t, End: onTick(t + lengthS), Movement: m}
	case s.scenario == Restless:
		return MovementSpan{Start: t, End: s.onsetS, Movement: Still}
	}
	for _, next := range s.moves {
		switch {
		case next.Movement == Still || next.Start < t:
		case next.Start == t:
			return next
		default:
			return MovementSpan{Start: t, End: next.Start, Movement: Still}
		}
	}
	return MovementSpan{Start: t, End: never, Movement: Still}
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
