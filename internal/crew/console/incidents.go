package console

import (
	"bytes"
	"net/http"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// reviewFor is how long the page asks for an outcome, which is about one flight.
	reviewFor = 12 * time.Hour
	// maxReviews bounds the incidents without a card that the page asks about.
	maxReviews = 50
)

// A review is an incident that has a card, or still lacks its outcome.
type review struct {
	ID         string             `json:"id"`
	Seat       crew.Seat          `json:"seat"`
	Kind       pipeline.AlertKind `json:"kind"`
	AgeUnknown bool               `json:"age_unknown,omitempty"`
	Open       bool               `json:"open"`
	Outcome    incident.Step      `json:"outcome,omitempty"`

	incident *incident.Incident
	raisedAt time.Time
	moments  int // makes a new action count as a change
}

type agedReview struct {
	review
	AgeMS   int64           `json:"age_ms"`
	Actions []incident.Step `json:"actions"`
}

// reviews returns the newest first.
func (c *Cabin) reviews(now time.Time) (reviews []review) {
	onShow := make(map[*incident.Incident]bool, len(c.alerts))
	for _, a := range c.alerts {
		onShow[a.incident] = true
	}
	closed := 0
	for _, in := range slices.Backward(c.incidents.All()) {
		if in.Priority == pipeline.PriorityAdvisory {
			continue
		}
		open := onShow[in]
		if !open && (closed >= maxReviews || now.Sub(in.LastActive()) >= reviewFor || in.Outcome() != "") {
			continue
		}
		if !open {
			closed++
		}
		reviews = append(reviews, review{in.ID, in.Seat, in.Kind, !in.Dated, open, in.Outcome(), in, in.RaisedAt, len(in.Moments)})
	}
	return reviews
}

func aged(reviews []review, now time.Time) []agedReview {
	list := make([]agedReview, len(reviews))
	for i, r := range reviews {
		list[i] = agedReview{r, ageMS(now, r.raisedAt), []incident.Step{}}
		for _, m := range r.incident.Among(incident.Actions...) {
			list[i].Actions = append(list[i].Actions, m.Step)
		}
	}
	return list
}

// note adds what the crew has tapped, and reports whether there is such an incident.
// An outcome answers for the whole emergency, which is to take one tap.
func (c *Cabin) note(id string, step incident.Step) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	tapped := c.incidents.ByID(id)
	if tapped == nil {
		return false
	}
	isOutcome := slices.Contains(incident.Outcomes, step)
	for _, in := range c.incidents.Episode(tapped) {
		if in == tapped || isOutcome {
			c.incidents.Note(in, step, time.Now(), "")
		}
	}
	c.notify()
	return true
}

func (c *Cabin) serveOutcome(w http.ResponseWriter, r *http.Request) {
	c.serveStep(w, r, incident.Outcomes)
}

func (c *Cabin) serveAction(w http.ResponseWriter, r *http.Request) {
	c.serveStep(w, r, incident.Actions)
}

func (c *Cabin) serveStep(w http.ResponseWriter, r *http.Request, allowed []incident.Step) {
	step := incident.Step(r.PathValue("step"))
	if !slices.Contains(allowed, step) || !c.note(r.PathValue("id"), step) {
		http.NotFound(w, r)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

func (c *Cabin) serveLog(w http.ResponseWriter, _ *http.Request) {
	var table bytes.Buffer // so that a slow tablet does not hold the lock
	c.mu.Lock()
	_ = c.incidents.WriteCSV(&table) // a buffer takes everything
	c.mu.Unlock()
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="incidents.csv"`)
	_, _ = table.WriteTo(w) // the browser reports a download that is cut short
}
