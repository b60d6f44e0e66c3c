package console

import (
	"time"

	"github.com/seatecg/seatecg/internal/crew"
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
}

// A detail is what a page knows of a seat beside its status.
type detail struct {
	crew.Answer
	Turn       string `json:"turn,omitempty"`
	NoPressure bool   `json:"no_pressure,omitempty"`
	NotStoring bool   `json:"not_storing,omitempty"`
}

func (s *seatRecord) detail(now time.Time) detail {
	if s.status(now) == offline {
		return detail{Answer: s.answer}
	}
	return detail{s.answer, s.state.Turn, s.state.NoPressure, s.state.NotStoring}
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
}

// agedCard gives an age rather than a time, since a tablet's clock may be wrong.
type agedCard struct {
	card
	AgeMS int64 `json:"age_ms"`
}

// A view is what one page has been sent.
type view struct {
	seats   map[crew.Seat]string
	details map[crew.Seat]detail
	alerts  map[uint64]alert
}

// since brings v up to date. It returns the difference, and a channel that is
// closed on the next change. A seat that falls silent closes none, and is
// noticed at the next heartbeat.
func (c *Cabin) since(v *view) (update, <-chan struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	u := update{
		Whole: v.seats == nil, Run: c.run, Linked: c.linked, Simulated: c.opts.Simulated, Overflow: c.overflow,
		Seats: map[crew.Seat]string{}, Details: map[crew.Seat]detail{},
	}
	if u.Whole {
		*v = view{seats: map[crew.Seat]string{}, details: map[crew.Seat]detail{}, alerts: map[uint64]alert{}}
	}
	for name, s := range c.seats {
		if status := s.status(now); v.seats[name] != status {
			v.seats[name], u.Seats[name] = status, status
		}
		if d := s.detail(now); v.details[name] != d {
			v.details[name], u.Details[name] = d, d
		}
	}
	for key, a := range c.alerts {
		if c.hasCard(key) && v.alerts[key] != *a {
			v.alerts[key] = *a
			u.Alerts = append(u.Alerts, agedCard{a.card, now.Sub(a.raisedAt).Milliseconds()})
		}
	}
	for key := range v.alerts {
		if !c.hasCard(key) {
			delete(v.alerts, key)
			u.Gone = append(u.Gone, key)
		}
	}
	return u, c.changed
}
