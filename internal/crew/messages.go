package crew

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/seatecg/seatecg/pipeline"
)

// Bounds on a message.
const (
	maxEvidenceBytes = 500
	maxStripSamples  = 5000
	maxStripS        = 60
	maxAcknowledged  = 16
	// MaxHeartbeat is the longest that a seat may leave between two States.
	MaxHeartbeat = time.Minute
	// missedHeartbeats make a seat count as offline.
	missedHeartbeats = 3
)

// Message is a State, an Alert, a Live or a command, always as a value. A
// command's resource starts with "command/", which is all that subscriptions and
// the broker's ACL know of it. A new one needs a type, and a case in Codec.Decode.
type Message interface {
	// address gives the seat, and the levels of the topic below it.
	address() (seat Seat, resource string)
	check() error
}

// SeatOf returns the seat that m is from or for.
func SeatOf(m Message) Seat {
	seat, _ := m.address()
	return seat
}

// State is a seat's heartbeat. It is also sent on each change, and as the last will.
type State struct {
	Seat   Seat `json:"seat"`
	Online bool `json:"online"`
	// The other fields are set only while the seat is online. Watch may be a
	// word that this version does not know.
	Watch pipeline.WatchState `json:"watch,omitempty"`
	// HeartbeatS is the longest time to the next State.
	HeartbeatS float64 `json:"heartbeat_s,omitempty"`
	// Flight and T give the age of an Alert of the same flight.
	Flight int     `json:"flight,omitempty"`
	T      float64 `json:"t,omitempty"`
	// Acknowledged lists the raised alerts whose Acknowledgement the seat has.
	Acknowledged []ID `json:"acknowledged,omitempty"`
	Status
	// Turn is drawn anew at each start, flight, pause and Order that was tried.
	Turn    string   `json:"turn,omitempty"`
	Answers []Answer `json:"answers,omitempty"`
	// NameClash says that another seat is using this one's name.
	NameClash bool `json:"name_clash,omitempty"`
	// These two ask for a FlightNumber and a TimeOffer, which an older seat would log as invalid.
	TakesFlightNumber bool `json:"takes_flight_number,omitempty"`
	WantsTime         bool `json:"wants_time,omitempty"`
	Delivery          `json:"-"`
}

// Timeout is the silence after s that makes its seat count as offline.
func (s State) Timeout() time.Duration {
	return time.Duration(missedHeartbeats * s.HeartbeatS * float64(time.Second))
}

// AlertInterrupted is the state of an alert that was still raised when its
// flight ended or its daemon died. Nobody knows that the passenger recovered,
// so it stands until its own ID is acknowledged.
const AlertInterrupted pipeline.AlertState = "interrupted"

// AlertTest is the kind of the alarm that checks the way from a seat to the tablets.
// Its priority is advisory, so that no receiver takes it for an emergency.
const AlertTest pipeline.AlertKind = "test"

// Alert is the latest word on one kind of rhythm in one seat.
type Alert struct {
	ID     ID   `json:"id"`
	Seat   Seat `json:"seat"`
	Flight int  `json:"flight"`
	pipeline.Alert
	// Clears is, on a cleared Alert, the ID of the one that it ends.
	Clears ID `json:"clears,omitempty"`
	// Withdrawn says that the passenger has declined: a receiver must drop the
	// strip and the evidence that it has of this kind.
	Withdrawn bool `json:"withdrawn,omitempty"`
	// WasAcknowledged says, on an interrupted or cleared Alert, that the crew had
	// acknowledged the one that it follows.
	WasAcknowledged bool `json:"was_acknowledged,omitempty"`
	Delivery        `json:"-"`
}

// SimulatedWords begin the evidence of an alert about a simulated passenger.
const SimulatedWords = "REHEARSAL with a simulated passenger. "

// Simulated reports whether the evidence says that the passenger is.
func (a Alert) Simulated() bool { return strings.HasPrefix(a.Evidence, SimulatedWords) }

// Open reports whether a is raised or interrupted.
func (a Alert) Open() bool { return a.State != pipeline.AlertCleared }

// Bare returns a as it stands once it is withdrawn.
func (a Alert) Bare() Alert {
	a.Strip, a.Evidence, a.Withdrawn = nil, "", true
	return a
}

// MayBeArrest reports whether the passenger's life may hang on a. That holds for
// a collapse too, which is only a warning because the ECG does not confirm it.
func MayBeArrest(a pipeline.Alert) bool {
	return a.Priority == pipeline.PriorityUrgent || a.Kind == pipeline.AlertCollapse
}

// Acknowledgement says that the crew has seen a raised or interrupted Alert.
// The seat and every console receive it.
type Acknowledgement struct {
	Seat Seat               `json:"seat"`
	Kind pipeline.AlertKind `json:"kind"`
	// ID is that of the Alert.
	ID       ID `json:"id"`
	Delivery `json:"-"`
}

const (
	stateResource       = "state"
	alertResource       = "alert/"
	commandResource     = "command/"
	acknowledgeResource = commandResource + "acknowledge/"
)

func (s State) address() (Seat, string) { return s.Seat, stateResource }
func (a Alert) address() (Seat, string) { return a.Seat, alertResource + string(a.Kind) }
func (a Acknowledgement) address() (Seat, string) {
	return a.Seat, acknowledgeResource + string(a.Kind)
}

var (
	wordPattern = regexp.MustCompile(`^[a-z_]{1,32}$`)
	kinds       = append(pipeline.AlertKinds(), AlertTest)
	states      = []pipeline.AlertState{pipeline.AlertRaised, pipeline.AlertCleared, AlertInterrupted}
	priorities  = []pipeline.Priority{pipeline.PriorityUrgent, pipeline.PriorityWarning, pipeline.PriorityAdvisory}
)

func (s State) check() error {
	switch {
	case (s.Online || s.Watch != "") && !wordPattern.MatchString(string(s.Watch)):
		return errors.New("watch is not a word")
	case !(s.HeartbeatS >= 0 && s.HeartbeatS <= MaxHeartbeat.Seconds()), s.Online && s.HeartbeatS == 0:
		return fmt.Errorf("heartbeat_s is not above 0 and at most %g", MaxHeartbeat.Seconds())
	case !finite(s.T):
		return errors.New("t is not a number")
	case len(s.Acknowledged) > maxAcknowledged, slices.ContainsFunc(s.Acknowledged, func(id ID) bool { return !id.Valid() }):
		return fmt.Errorf("acknowledged is not a list of at most %d ids", maxAcknowledged)
	case s.Paused != "" && !wordPattern.MatchString(string(s.Paused)):
		return errors.New("paused is not a word")
	case s.Turn != "" && !turnPattern.MatchString(s.Turn):
		return errors.New("turn is not up to 16 small letters and digits")
	case len(s.Answers) > MaxAnswers, slices.ContainsFunc(s.Answers, Answer.malformed):
		return fmt.Errorf("answers is not a list of at most %d ids with their results", MaxAnswers)
	}
	return checkFlightNumber(s.FlightNumber)
}

func (a Alert) check() error {
	switch {
	case !slices.Contains(kinds, a.Kind):
		return fmt.Errorf("kind %.20q is unknown", a.Kind)
	case !slices.Contains(states, a.State):
		return fmt.Errorf("state %.20q is unknown", a.State)
	case !slices.Contains(priorities, a.Priority):
		return fmt.Errorf("priority %.20q is unknown", a.Priority)
	case !finite(a.T):
		return errors.New("t is not a number")
	case a.Clears != "" && !a.Clears.Valid():
		return fmt.Errorf("clears %.40q is not SERIES-NUMBER", a.Clears)
	case len(a.Evidence) > maxEvidenceBytes:
		return fmt.Errorf("evidence is longer than %d bytes", maxEvidenceBytes)
	}
	return errors.Join(Acknowledgement{Kind: a.Kind, ID: a.ID}.check(), checkStrip(a.Strip))
}

func checkStrip(s *pipeline.Strip) error {
	switch {
	case s == nil:
		return nil
	case !(s.RateHz > 0) || !finite(s.RateHz) || !finite(s.Start):
		return errors.New("the strip has no start or rate")
	case len(s.Samples) > maxStripSamples || float64(len(s.Samples)) > maxStripS*s.RateHz:
		return fmt.Errorf("the strip is longer than %d samples or %d s", maxStripSamples, maxStripS)
	case s.Unit != "" && s.Unit != "mV":
		return fmt.Errorf("the strip's unit %.20q is unknown", s.Unit)
	case slices.ContainsFunc(s.Samples, func(x float32) bool { return !finite(float64(x)) }):
		return errors.New("a sample of the strip is not a number")
	}
	return nil
}

func (a Acknowledgement) check() error {
	switch {
	case !wordPattern.MatchString(string(a.Kind)): // a salvaged alert may be of any kind
		return fmt.Errorf("kind %.20q is not a word", a.Kind)
	case !a.ID.Valid():
		return fmt.Errorf("id %.40q is not SERIES-NUMBER", a.ID)
	}
	return nil
}

// Check says why a receiver would refuse m, if it would.
func Check(m Message) error {
	if n, ok := m.(FlightNumber); ok && n.Seat == WholeCabin {
		return n.check()
	}
	if seat := SeatOf(m); !seat.valid() {
		return fmt.Errorf("%.20q is not a seat", seat)
	}
	return m.check()
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
