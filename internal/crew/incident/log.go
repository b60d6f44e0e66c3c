package incident

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
)

const (
	version = 1
	// maxIncidents bounds what a console holds in memory. Its file keeps all.
	maxIncidents = 20_000
	// maxMoments bounds one incident, whatever is tapped.
	maxMoments = 200
)

// An entry is a line of the file. Only a raising has a Subject, and a later one
// corrects its time.
type entry struct {
	Version  int    `json:"version"`
	Incident string `json:"incident"`
	Moment
	*Subject
	Dated bool `json:"dated,omitempty"`
	// Message is the ID of the seat's message that told of the step.
	Message crew.ID `json:"message,omitempty"`
}

// A Log holds incidents. Its zero value keeps them in memory only. No method
// waits for the disk, and none may be called at the same time as another.
type Log struct {
	// Simulated marks each new incident so, whatever its alert says.
	Simulated bool

	incidents []*Incident // the oldest first
	byID      map[string]*Incident
	bySeat    map[crew.Seat][]*Incident
	file      *appender
}

// Begin notes an alert that the log has not heard of.
func (l *Log) Begin(m crew.Alert, raisedAt time.Time, dated bool) *Incident {
	id := crew.NewSeries()
	subject := Subject{Seat: m.Seat, Kind: m.Kind, Priority: m.Priority, Flight: m.Flight, T: m.T, Simulated: l.Simulated || m.Simulated()}
	l.write(entry{Incident: id, Moment: Moment{Raised, raisedAt}, Subject: &subject, Dated: dated, Message: m.ID})
	l.trim()
	return l.byID[id]
}

// Redate corrects the time at which an incident was raised.
func (l *Log) Redate(in *Incident, raisedAt time.Time, dated bool) {
	l.write(entry{Incident: in.ID, Moment: Moment{Raised, raisedAt}, Subject: &in.Subject, Dated: dated})
}

// Note adds a step. message is that of the seat which told of it, if one did.
func (l *Log) Note(in *Incident, step Step, at time.Time, message crew.ID) {
	told := message != "" && slices.Contains(in.messages, message) && in.Has(step)
	if !told && len(in.Moments) < maxMoments {
		l.write(entry{Incident: in.ID, Moment: Moment{step, at}, Message: message})
	}
}

// NoteOnce adds a step unless the incident has it.
func (l *Log) NoteOnce(in *Incident, step Step, at time.Time) {
	if !in.Has(step) {
		l.Note(in, step, at, "")
	}
}

func (l *Log) write(e entry) {
	e.Version = version
	l.apply(e)
	if l.file != nil {
		line, _ := json.Marshal(e) // it fails only for a year past 9999
		l.file.add(line)
	}
}

func (l *Log) apply(e entry) {
	in := l.byID[e.Incident]
	if in == nil && e.Subject == nil {
		return // its raising was trimmed, or lost
	}
	if in == nil {
		in = &Incident{ID: e.Incident, Subject: *e.Subject}
		l.index(in)
	}
	if e.Step == Raised {
		in.RaisedAt, in.Dated = e.At, e.Dated
	} else {
		in.Moments = append(in.Moments, e.Moment)
	}
	if e.Message != "" {
		in.messages = append(in.messages, e.Message)
	}
}

func (l *Log) index(in *Incident) {
	if l.byID == nil {
		l.byID, l.bySeat = map[string]*Incident{}, map[crew.Seat][]*Incident{}
	}
	l.incidents = append(l.incidents, in)
	l.byID[in.ID] = in
	l.bySeat[in.Seat] = append(l.bySeat[in.Seat], in)
}

func (l *Log) trim() {
	for len(l.incidents) > maxIncidents {
		oldest := l.incidents[0]
		l.incidents, l.bySeat[oldest.Seat] = l.incidents[1:], l.bySeat[oldest.Seat][1:]
		delete(l.byID, oldest.ID)
	}
}

// All returns the incidents, the oldest first. The caller must not change them.
func (l *Log) All() []*Incident { return l.incidents }

// ByID returns an incident, or nil.
func (l *Log) ByID(id string) *Incident { return l.byID[id] }

// ContinuedBy returns the incident that m tells more of, or nil.
func (l *Log) ContinuedBy(m crew.Alert) *Incident {
	for _, in := range slices.Backward(l.bySeat[m.Seat]) {
		if in.Kind != m.Kind {
			continue
		}
		if in.continuedBy(m) {
			return in
		}
		break
	}
	return nil
}

// Episode returns the incidents that make one emergency with in, the oldest
// first: a tachycardia, say, and the fibrillation that it turned into.
func (l *Log) Episode(in *Incident) []*Incident {
	var episode []*Incident
	for _, next := range l.bySeat[in.Seat] {
		if next.Kind == crew.AlertTest {
			continue
		}
		if !next.followsAny(episode) {
			if slices.Contains(episode, in) {
				break
			}
			episode = nil
		}
		episode = append(episode, next)
	}
	if !slices.Contains(episode, in) {
		return []*Incident{in}
	}
	return episode
}
