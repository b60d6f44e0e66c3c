package console

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// A technicalKind is a reason why passengers may go unwatched, or the cabin's
// equipment needs attention. It is never about a passenger's health.
type technicalKind string

const (
	brokerLost   technicalKind = "broker_lost"
	noSeats      technicalKind = "no_seats"
	seatsOffline technicalKind = "seats_offline"
	sensorFault  technicalKind = "sensor_fault"
	nameClash    technicalKind = "name_clash"
	notStoring   technicalKind = "not_storing"
	callsFailing technicalKind = "calls_failing"
	logFailing   technicalKind = "log_failing"
)

// technicalKinds is in the order of the cards, the worst first.
var technicalKinds = []technicalKind{brokerLost, noSeats, seatsOffline, sensorFault, nameClash, callsFailing, notStoring, logFailing}

const (
	// technicalDelay is longer than a seat's heartbeat, so that a console's start
	// or a broker's restart raises nothing.
	technicalDelay = 6 * time.Second
	// blindReminder is how long a tap silences the news that no seat is watched.
	blindReminder = 10 * time.Minute
	// maxMany is the number of seats that is many in any cabin. In a small one, a tenth is.
	maxMany = 10
)

// A technicalAlarm is one kind of fault, for all the seats that have it.
type technicalAlarm struct {
	since  time.Time
	lasted bool // for technicalDelay
	seats  []crew.Seat
	key    uint64 // is new each time that it begins to sound
	sounds bool
	// silenced holds the seats that had the fault at the last tap, and still have it.
	silenced   []crew.Seat
	silencedAt time.Time
}

type technicalCard struct {
	Key    uint64        `json:"key"`
	Kind   technicalKind `json:"kind"`
	Seats  []crew.Seat   `json:"seats"`
	Sounds bool          `json:"sounds"`
	AgeMS  int64         `json:"age_ms"`
}

// faults returns the kinds that hold now, each with its seats in the order of their rows.
func (c *Cabin) faults(now time.Time) map[technicalKind][]crew.Seat {
	faults := map[technicalKind][]crew.Seat{}
	for kind, holds := range map[technicalKind]bool{
		brokerLost:   !c.linked,
		noSeats:      c.linked && len(c.seats) == 0,
		callsFailing: c.callsRefused,
		logFailing:   c.incidents.Err() != nil,
	} {
		if holds {
			faults[kind] = []crew.Seat{}
		}
	}
	if !c.linked {
		return faults // what the seats last said is stale
	}
	for name, s := range c.seats {
		for _, kind := range s.faults(now) {
			faults[kind] = append(faults[kind], name)
		}
	}
	for _, seats := range faults {
		slices.SortFunc(seats, byRow)
	}
	return faults
}

func byRow(a, b crew.Seat) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

func (s *seatRecord) faults(now time.Time) (kinds []technicalKind) {
	if s.silent(now) {
		return []technicalKind{seatsOffline}
	}
	if s.state.Watch == pipeline.WatchSensorFault {
		kinds = append(kinds, sensorFault)
	}
	if s.state.NameClash {
		kinds = append(kinds, nameClash)
	}
	if s.state.NotStoring {
		kinds = append(kinds, notStoring)
	}
	return kinds
}

// updateTechnical brings the alarms up to date.
func (c *Cabin) updateTechnical(now time.Time) {
	faults := c.faults(now)
	for _, kind := range technicalKinds {
		seats, holds := faults[kind]
		if !holds {
			delete(c.technical, kind)
			continue
		}
		t := c.technical[kind]
		if t == nil {
			t = &technicalAlarm{since: now, key: c.newKey()}
			c.technical[kind] = t
		}
		t.seats = seats
		t.silenced = slices.DeleteFunc(t.silenced, func(name crew.Seat) bool {
			_, found := slices.BinarySearchFunc(seats, name, byRow)
			return !found
		})
		sounds := t.needsSound(kind, len(c.seats), now)
		if sounds && !t.sounds {
			t.key = c.newKey()
		}
		t.sounds = sounds
		t.lasted = now.Sub(t.since) >= technicalDelay
	}
}

// technicalCards returns the alarms that had lasted when they were last brought up to date.
func (c *Cabin) technicalCards(now time.Time) []technicalCard {
	cards := []technicalCard{}
	for _, kind := range technicalKinds {
		if t := c.technical[kind]; t != nil && t.lasted {
			cards = append(cards, technicalCard{t.key, kind, t.seats, t.sounds, ageMS(now, t.since)})
		}
	}
	return cards
}

// needsSound lets a few dead seats, which every cabin has, show without a sound.
func (t *technicalAlarm) needsSound(kind technicalKind, cabinSeats int, now time.Time) bool {
	unwatched := kind == seatsOffline || kind == sensorFault
	blind := kind == brokerLost || kind == noSeats || unwatched && len(t.seats) == cabinSeats
	many := min(max(1, (cabinSeats+9)/10), maxMany)
	fresh := len(t.seats) - len(t.silenced)
	switch {
	case fresh >= many:
		return true
	case blind:
		return fresh > 0 || now.Sub(t.silencedAt) >= blindReminder
	}
	return !unwatched && t.silencedAt.IsZero()
}

// silence reports whether an alarm has that key.
func (c *Cabin) silence(key uint64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, t := range c.technical {
		if t.key == key {
			t.silenced, t.silencedAt, t.sounds = slices.Clone(t.seats), time.Now(), false
			c.notify()
			return true
		}
	}
	return false
}

func (c *Cabin) serveSilence(w http.ResponseWriter, r *http.Request) {
	key, _ := strconv.ParseUint(r.PathValue("key"), 10, 64) // no alarm has key 0
	if !c.silence(key) {
		http.NotFound(w, r)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
