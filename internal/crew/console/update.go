package console

import (
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/layout"
	"github.com/seatecg/seatecg/pipeline"
)

// An update is one event of the stream: what a page does not yet know.
type update struct {
	// Whole is set on a stream's first update, which replaces all that the page has.
	Whole     bool                 `json:"whole,omitempty"`
	Run       string               `json:"run"`
	Linked    bool                 `json:"linked"`
	Simulated bool                 `json:"simulated,omitempty"`
	Overflow  bool                 `json:"overflow,omitempty"`
	Seats     map[crew.Seat]string `json:"seats,omitempty"`
	Details   map[crew.Seat]detail `json:"details,omitempty"`
	Alerts    []agedCard           `json:"alerts,omitempty"`
	Gone      []uint64             `json:"gone,omitempty"`
	Layout    layout.Layout        `json:"layout,omitempty"`
	// FlightNumber is the leg's, in every update.
	FlightNumber string `json:"flight_number,omitempty"`
	// Technical is always the whole list.
	Technical []technicalCard `json:"technical"`
	// Incidents is the whole list too, and nil unless it has changed.
	Incidents []agedReview `json:"incidents,omitzero"`
}

// A detail is what a page knows of a seat beside its status.
type detail struct {
	crew.Answer
	Turn         string     `json:"turn,omitempty"`
	NoPressure   bool       `json:"no_pressure,omitempty"`
	NotStoring   bool       `json:"not_storing,omitempty"`
	NameClash    bool       `json:"name_clash,omitempty"`
	Recording    bool       `json:"recording,omitempty"`
	FlightNumber string     `json:"flight_number,omitempty"`
	Collection   collection `json:"collection,omitempty"`
}

func (s *seatRecord) detail(now time.Time) detail {
	if s.silent(now) {
		return detail{Answer: s.answer, Collection: s.collection(now)}
	}
	return detail{
		Answer: s.answer, Turn: s.state.Turn,
		NoPressure: s.state.NoPressure, NotStoring: s.state.NotStoring, NameClash: s.state.NameClash,
		Recording: s.recording(now), FlightNumber: s.state.FlightNumber, Collection: s.collection(now),
	}
}

// A card is an alert as a page has it. The strip is fetched apart, to keep the stream light.
type card struct {
	Key          uint64              `json:"key"`
	Seat         crew.Seat           `json:"seat"`
	Kind         pipeline.AlertKind  `json:"kind"`
	Priority     pipeline.Priority   `json:"priority"`
	State        pipeline.AlertState `json:"state"`
	Evidence     string              `json:"evidence"`
	Acknowledged bool                `json:"acknowledged"`
	Withdrawn    bool                `json:"withdrawn,omitempty"`
	Incident     string              `json:"incident"`
	// AnsweredBefore marks an interrupted alert that was acknowledged while it was raised.
	AnsweredBefore bool `json:"answered_before,omitempty"`
	Called         bool `json:"called,omitempty"`
}

// A presentCard is a card with what changes by time alone.
type presentCard struct {
	card
	Reminder bool `json:"reminder,omitempty"`
	Earlier  bool `json:"earlier,omitempty"`
	Live     bool `json:"live,omitempty"`
	// AgeUnknown says that the alert may be older than it is said to be.
	AgeUnknown bool `json:"age_unknown,omitempty"`
	raisedAt   time.Time
}

func (c *Cabin) present(a *alert, now time.Time) presentCard {
	return presentCard{
		card: a.card, Reminder: c.needsReminder(a, now), Earlier: a.earlier(now),
		Live:       a.watchable() && !c.seats[a.Seat].emergency.liveAt.IsZero(),
		AgeUnknown: !a.incident.Dated, raisedAt: a.incident.RaisedAt,
	}
}

func ageMS(now, then time.Time) int64 { return max(0, now.Sub(then).Milliseconds()) }

// agedCard gives an age rather than a time, since a tablet's clock may be wrong.
type agedCard struct {
	presentCard
	AgeMS int64 `json:"age_ms"`
}
