package rhythm

import "strings"

// A sign is a way in which an ECG shows an arrest.
type sign uint8

const (
	silenceSign sign = iota // a quiet line where beats should be
	wavesSign               // fibrillation, flutter or ventricular tachycardia
	signs
)

// certain is the evidence at which a sign raises its urgent alert. The evidence
// is the strength of the sign plus the weight of each witness that speaks.
//
// Silence reaches certain at Options.AsystoleS, and gains 1 in each of the next 6 s.
// Waves reach it 5 to 6 s after their onset, and at most 40 if they go on. So a
// weight of -6 delays an alert, -20 rules out asystole, and -40 rules out both.
const certain = 12

// A witness is something that bears on whether a sign comes from the heart.
type witness uint8

const (
	// These say how a lead's heartbeat was lost.
	sudden witness = iota
	obscured
	neverBeat
	faded
	moved
	upset
	crept
	pickupChanged
	// These say what else the ECG shows.
	marching
	otherLead
	// These say what the forces show.
	layStill
	shaking
	breathes
	breathless
	slidOff
	nobody
	witnessCount
)

// witnesses holds what each one weighs for each sign, and its words in an alert.
// A lost contact explains a flat line fully, but hardly ever gives fibrillation.
var witnesses = [witnessCount]struct {
	weights [signs]float64
	words   string
}{
	sudden:        {[signs]float64{0, 3}, "It followed trusted beats at once."},
	obscured:      {[signs]float64{-6, -4}, "The beats before it were hard to read."},
	neverBeat:     {[signs]float64{-40, -16}, "No heartbeat had been seen before."},
	faded:         {[signs]float64{-20, -4}, "The beats had faded."},
	moved:         {[signs]float64{-20, -10}, "The ECG was lost in a movement."},
	upset:         {[signs]float64{-20, -10}, "The signal had jumped, or met its limit."},
	crept:         {[signs]float64{-20, 0}, "The baseline had crept away."},
	pickupChanged: {[signs]float64{-20, -6}, "The hum or the noise had changed."},
	marching:      {[signs]float64{0, -40}, "The usual beats march through the waves."},
	otherLead:     {[signs]float64{-40, -40}, "Another lead shows a heartbeat."},
	layStill:      {[signs]float64{0, 0}, "The back lay still."},
	shaking:       {[signs]float64{0, -40}, "The backrest shakes in step with the waves."},
	breathes:      {[signs]float64{-10, -30}, "Breathing goes on."},
	breathless:    {[signs]float64{0, 20}, "Breathing has stopped."},
	slidOff:       {[signs]float64{3, 6}, "Then the back slid off the seat."},
	nobody:        {[signs]float64{-80, -80}, "The load shows no sign of being a person."},
}

// A testimony is a set of witnesses that speak.
type testimony uint32

// doubts are the ways of losing a heartbeat that point to the electrode.
const doubts testimony = 1<<neverBeat | 1<<faded | 1<<moved | 1<<upset | 1<<crept | 1<<pickupChanged

func (t testimony) has(w witness) bool { return t&(1<<w) != 0 }

// add lets a witness speak if it has seen what it stands for.
func (t *testimony) add(w witness, seen bool) {
	if seen {
		*t |= 1 << w
	}
}

// weight returns what the witnesses add to the strength of a sign.
func (t testimony) weight(s sign) (sum float64) {
	for w := range witnessCount {
		if t.has(w) {
			sum += witnesses[w].weights[s]
		}
	}
	return sum
}

// tell returns a finding, followed by what each witness said.
func (t testimony) tell(finding string) string {
	sentences := []string{finding}
	for w := range witnessCount {
		if t.has(w) {
			sentences = append(sentences, witnesses[w].words)
		}
	}
	return strings.Join(sentences, " ")
}
