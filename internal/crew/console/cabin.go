// Package console is the crew's end of the protocol: it keeps the state of a
// cabin from the seats' messages, and serves it as one page to the crew's tablets.
//
// The page follows a stream of server-sent events. It has no build step, and
// runs under a policy that allows neither inline code nor HTML made from text.
package console

import (
	"cmp"
	"container/list"
	"context"
	"crypto/rand"
	"encoding/binary"
	"log/slog"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/internal/crew/layout"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// MaxSeats bounds the seats that a cabin takes in by their state.
	MaxSeats = 1000
	// spareSeats are for alerts alone, so that a full map does not hide one.
	spareSeats = 200
	// logGap keeps a flood of bad messages, or of retries, out of the log.
	logGap = time.Minute
)

// Options configures a Cabin.
type Options struct {
	// Send takes a command to its seat, and to the other consoles.
	Send func(context.Context, crew.Message) error
	// Simulated makes the page say that the passengers are.
	Simulated bool
	// Log hears of the connection, and nothing about a passenger. It may be nil.
	Log *slog.Logger
	// Layout says which seats should report. Without one, the cabin is those that have.
	Layout layout.Layout
	// Incidents is the log to add to, which is the Cabin's from then on. Without
	// one, it keeps its own in memory.
	Incidents *incident.Log
	// RemindAfter is how long an acknowledgement silences an arrest that goes on.
	// It is DefaultRemindAfter if it is 0.
	RemindAfter time.Duration
	// ClockIsRight says whether the seats may be offered this machine's time now.
	// Without it they never are.
	ClockIsRight func() bool
}

// Cabin is what a console knows of the seats. It is a crew.Handler.
type Cabin struct {
	opts Options
	run  string // tells a page that the server has restarted

	mu               sync.Mutex
	seats            map[crew.Seat]*seatRecord
	byChange         list.List         // of the seats that have changed, the latest first
	revision         uint64            // counts the changes
	alerts           map[uint64]*alert // the alerts on show, by key
	lastKey          uint64
	incidents        *incident.Log
	technical        map[technicalKind]*technicalAlarm
	leg              leg
	callsRefused     bool
	linked, overflow bool
	changed          chan struct{} // closed and replaced on each change
	lossLogged       time.Time
	ignoredLogged    time.Time
}

type seatRecord struct {
	name     crew.Seat
	revision uint64        // the cabin's, at the seat's last change
	place    *list.Element // in Cabin.byChange, or nil
	expected bool          // the layout has it
	state    crew.State
	heardAt  time.Time
	rhythms  map[pipeline.AlertKind]*rhythm
	answer   crew.Answer // answers this console's last order, and has no Result while that is awaited
	// clock is the last fresh state of a flight, which dates that flight's alerts
	// even once the seat has restarted.
	clock     flightClock
	emergency emergency
	briefing  seatBriefing
	collects  bool // when it was last online
}

// The statuses of a seat that are not its own words.
const (
	offline     = "offline"
	missing     = "missing"     // it has never reported
	unconfirmed = "unconfirmed" // only the broker's memory says that it is online
)

// status is why the seat is silent, or why it is paused, or else the state of its watch.
func (s *seatRecord) status(now time.Time) string {
	switch {
	case s.heardAt.IsZero() && s.expected && len(s.rhythms) == 0:
		return missing
	case s.silent(now):
		return offline
	case s.state.Retained:
		return unconfirmed
	}
	return cmp.Or(string(s.state.Paused), string(s.state.Watch))
}

func (s *seatRecord) silent(now time.Time) bool {
	return !s.state.Online || now.Sub(s.heardAt) > s.state.Timeout()
}

func newSeatRecord(name crew.Seat) *seatRecord {
	return &seatRecord{name: name, rhythms: map[pipeline.AlertKind]*rhythm{}, briefing: seatBriefing{outdated: true}}
}

// NewCabin returns a cabin that has heard of no seat, and is not yet connected.
func NewCabin(opts Options) *Cabin {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	opts.RemindAfter = cmp.Or(opts.RemindAfter, DefaultRemindAfter)
	c := &Cabin{
		opts: opts, run: rand.Text(), lastKey: firstKey(),
		incidents: cmp.Or(opts.Incidents, &incident.Log{}), technical: map[technicalKind]*technicalAlarm{},
		seats: map[crew.Seat]*seatRecord{}, alerts: map[uint64]*alert{}, changed: make(chan struct{}),
	}
	c.incidents.Simulated = opts.Simulated
	for _, name := range opts.Layout.Watched() {
		c.seats[name] = newSeatRecord(name)
		c.seats[name].expected = true
	}
	return c
}

// firstKey starts each run's keys at a place of its own, so that a tap on a page
// that outlived a restart finds no alert, and not another seat's. Keys stay under
// 2^53, up to which JavaScript counts exactly.
func firstKey() uint64 {
	var b [8]byte
	rand.Read(b[:])
	return binary.LittleEndian.Uint64(b[:]) >> 12
}

func (c *Cabin) newKey() uint64 {
	c.lastKey++
	return c.lastKey
}

// Dial returns a cabin that follows a broker, and sends to it, until the connection is closed.
func Dial(broker crew.Options, opts Options) (*Cabin, *crew.Conn, error) {
	c := NewCabin(opts)
	conn, err := crew.DialConsole(broker, c)
	if err != nil {
		return nil, nil, err
	}
	c.opts.Send = conn.Publish
	return c, conn, nil
}

// Close closes the incident log.
func (c *Cabin) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.incidents.Close()
}

// Connected notes that the seats can be heard.
func (c *Cabin) Connected() {
	c.mu.Lock()
	c.linked = true
	c.notify()
	c.mu.Unlock()
	c.opts.Log.Info("connected to the seats")
}

// Disconnected notes that the seats cannot be heard.
func (c *Cabin) Disconnected(err error) {
	c.mu.Lock()
	news := due(&c.lossLogged) || c.linked
	c.linked = false
	c.notify()
	c.mu.Unlock()
	if news {
		c.opts.Log.Warn("no connection to the seats; still trying", "cause", err)
	}
}

// Ignored logs a message that was not valid.
func (c *Cabin) Ignored(err error) {
	c.mu.Lock()
	news := due(&c.ignoredLogged)
	c.mu.Unlock()
	if news {
		c.opts.Log.Warn("some messages are not valid; an alert among them is shown with what can be read", "first", err)
	}
}

func due(logged *time.Time) bool {
	if time.Since(*logged) < logGap {
		return false
	}
	*logged = time.Now()
	return true
}

// Receive takes in a message that has passed crew.Check, or was salvaged. A repeat changes nothing.
func (c *Cabin) Receive(m crew.Message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch m := m.(type) {
	case crew.Order:
		c.followOrder(m)
		return // only the seat can say what came of it
	case crew.FlightNumber:
		if m.Seat == crew.WholeCabin && !m.Retained {
			c.setLeg(m.Text)
		}
		return
	case crew.TimeOffer:
		return
	}
	s := c.admit(m)
	if s == nil {
		return
	}
	switch m := m.(type) {
	case crew.State:
		c.receiveState(s, m)
	case crew.Alert:
		if s.hasRoomFor(m.Kind) {
			c.receiveAlert(s, m)
		}
	case crew.Acknowledgement:
		if s.hasRoomFor(m.Kind) {
			c.receiveAcknowledgement(s.rhythm(m.Kind), m)
		}
	case crew.Sighting:
		if s.hasRoomFor(m.Kind) {
			c.receiveSighting(s.rhythm(m.Kind), m.ID)
		}
	case crew.Call:
		c.receiveCall(s, m)
	case crew.Live:
		s.receiveLive(m)
	}
	s.shareAcknowledgement()
	c.touch(s)
}

// ReceiveSalvaged shows an alert that could not be fully read.
func (c *Cabin) ReceiveSalvaged(a crew.Alert) { c.Receive(a) }

// admit returns the seat of m, or nil if there is no room for it.
func (c *Cabin) admit(m crew.Message) *seatRecord {
	name := crew.SeatOf(m)
	if s, ok := c.seats[name]; ok {
		return s
	}
	room := MaxSeats
	if _, isAlert := m.(crew.Alert); isAlert {
		room += spareSeats
	}
	if len(c.seats) < room {
		c.seats[name] = newSeatRecord(name)
	} else {
		c.overflow = true
	}
	c.notify()
	return c.seats[name]
}

func (c *Cabin) receiveState(s *seatRecord, state crew.State) {
	now := time.Now()
	status, detail := s.status(now), s.detail(now)
	c.followLeg(s, state, now)
	s.state, s.heardAt = state, now
	if state.Online {
		s.collects = state.Collects
	}
	if state.Online && !state.Retained && state.Flight != 0 {
		s.clock = flightClock{state.Flight, state.T, now}
	}
	for _, answer := range state.Answers {
		if answer.ID == s.answer.ID {
			s.answer = answer
		}
	}
	if s.status(now) != status || s.detail(now) != detail {
		c.notify()
	}
	for _, r := range s.rhythms {
		if r.shown != nil {
			c.confirm(s, r)
		}
		if state.Paused == crew.PauseDeclined {
			c.withdraw(r)
		}
	}
	if state.Paused == crew.PauseDeclined {
		s.forgetEmergency()
	}
}

// touch puts a seat into each page's next update, without asking for one.
func (c *Cabin) touch(s *seatRecord) {
	if s.place == nil {
		s.place = c.byChange.PushFront(s)
	}
	c.byChange.MoveToFront(s.place)
	c.revision++
	s.revision = c.revision
}

// notify asks for an update of each page.
func (c *Cabin) notify() {
	close(c.changed)
	c.changed = make(chan struct{})
}
