package console

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/pipeline"
)

// A handover is one seat's emergency, for a doctor who joins it.
type handover struct {
	Seat      crew.Seat       `json:"seat"`
	Now       time.Time       `json:"now"`
	Simulated bool            `json:"simulated,omitempty"`
	Withdrawn bool            `json:"withdrawn,omitempty"`
	Alerts    []handoverAlert `json:"alerts"`
	Timeline  []happening     `json:"timeline"`
	Rates     []agedRates     `json:"rates"`
	Latest    *liveView       `json:"latest,omitempty"`
}

type handoverAlert struct {
	Kind       pipeline.AlertKind `json:"kind"`
	AgeMS      int64              `json:"age_ms"`
	AgeUnknown bool               `json:"age_unknown,omitempty"`
	Evidence   string             `json:"evidence"`
	Strip      *pipeline.Strip    `json:"strip,omitempty"`
	Outcome    incident.Step      `json:"outcome,omitempty"`
}

type happening struct {
	AgeMS int64              `json:"age_ms"`
	What  incident.Step      `json:"what"`
	Kind  pipeline.AlertKind `json:"kind"`
}

type agedRates struct {
	AgeMS int64 `json:"age_ms"`
	rates
}

func (c *Cabin) handover(id string) (handover, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	asked, now := c.incidents.ByID(id), time.Now()
	if asked == nil {
		return handover{}, false
	}
	s := cmp.Or(c.seats[asked.Seat], newSeatRecord(asked.Seat))
	episode := c.incidents.Episode(asked)
	h := handover{Seat: asked.Seat, Now: now, Simulated: c.opts.Simulated, Rates: []agedRates{}}
	for _, in := range episode {
		o, _ := s.emergency.onsetOf(in.ID)
		h.Alerts = append(h.Alerts, handoverAlert{in.Kind, ageMS(now, in.RaisedAt), !in.Dated, o.evidence, o.strip, in.Outcome()})
		h.Timeline = append(h.Timeline, happening{ageMS(now, in.RaisedAt), incident.Raised, in.Kind})
		for _, m := range in.Moments {
			h.Timeline = append(h.Timeline, happening{ageMS(now, m.At), m.Step, in.Kind})
		}
	}
	slices.SortStableFunc(h.Timeline, func(a, b happening) int { return cmp.Compare(b.AgeMS, a.AgeMS) })

	// The seat's present passenger may not be this episode's.
	inEpisode := func(a *alert) bool { return slices.Contains(episode, a.incident) }
	standing := s.hasAlert(func(a *alert) bool { return inEpisode(a) && a.watchable() })
	h.Withdrawn = s.state.Paused == crew.PauseDeclined || s.hasAlert(func(a *alert) bool { return inEpisode(a) && a.Withdrawn })
	if view, ok := s.liveView(now); ok && standing {
		h.Latest = &view
	}
	from, until := episode[0].RaisedAt, endOf(episode)
	for _, r := range s.emergency.readings {
		if !r.at.Before(from) && (standing || !r.at.After(until)) {
			h.Rates = append(h.Rates, agedRates{ageMS(now, r.at), r.rates})
		}
	}
	return h, true
}

// endOf returns when the last of an episode's alerts stopped being raised.
func endOf(episode []*incident.Incident) (end time.Time) {
	for _, in := range episode {
		for _, m := range in.Among(incident.Cleared, incident.Interrupted) {
			if m.At.After(end) {
				end = m.At
			}
		}
	}
	return end
}

func (c *Cabin) serveHandover(w http.ResponseWriter, r *http.Request) {
	h, ok := c.handover(r.PathValue("id"))
	if !ok {
		http.NotFound(w, r)
		return
	}
	writeJSON(w, h)
}
