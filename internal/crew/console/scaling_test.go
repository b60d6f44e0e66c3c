//go:build unix

package console

import (
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/internal/crew/layout"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/internal/lab/testenv/scaling"
	"github.com/seatecg/seatecg/pipeline"
)

// BenchmarkScaling takes the console's core, without a broker or a browser, to ten
// times its seats and its incidents.
func BenchmarkScaling(b *testing.B) {
	for _, seats := range []int{fullCabin / scaling.Factor, fullCabin} {
		b.Run(fmt.Sprintf("seats_%d_to_%d", seats, scaling.Factor*seats), func(b *testing.B) {
			scaling.Check(b, func() { alertEverySeat(b, seats) }, func() { alertEverySeat(b, scaling.Factor*seats) })
		})
	}
	b.Run("incidents_2000_to_20000", func(b *testing.B) {
		small, large := storedLog(b, 2000), storedLog(b, 20_000)
		scaling.Check(b, func() { reviewLog(b, small) }, func() { reviewLog(b, large) })
	})
}

// alertEverySeat has each seat report, alert, be acknowledged and recover, while a page follows each message.
func alertEverySeat(b *testing.B, seats int) {
	b.Helper()
	// Only a layout admits more than MaxSeats.
	var rows layout.Layout
	for row := range (seats + 9) / 10 {
		rows = append(rows, layout.Row{Number: row + 1, Places: "ABCDEFGHJK"[:min(10, seats-10*row)]})
	}
	c := NewCabin(Options{Layout: rows})
	c.Connected()
	var page view
	updatePage := func(sweptAt time.Time) {
		page.sweptAt = sweptAt
		u, _ := c.since(&page)
		testenv.Must(b, json.NewEncoder(io.Discard).Encode(u))
	}
	// Sweeps come by the clock, whatever the cabin's size. Here one follows each round.
	toEach := func(message func(crew.Seat) crew.Message) {
		for i := range seats {
			c.Receive(message(seatName(i)))
			updatePage(time.Now().Add(time.Hour))
		}
		updatePage(time.Time{})
	}
	toEach(func(name crew.Seat) crew.Message { return watching(name) })
	toEach(func(name crew.Seat) crew.Message { return inSeat(name, asystole(1, pipeline.AlertRaised)) })
	toEach(func(name crew.Seat) crew.Message {
		return crew.Acknowledgement{Seat: name, Kind: pipeline.AlertAsystole, ID: "s-1"}
	})
	toEach(func(name crew.Seat) crew.Message { return inSeat(name, asystole(2, pipeline.AlertCleared)) })
	if n := len(c.incidents.All()); n != seats || len(c.alerts) > 0 {
		b.Fatalf("%d incidents and %d cards in %d seats", n, len(c.alerts), seats)
	}
}

func inSeat(name crew.Seat, a crew.Alert) crew.Alert {
	a.Seat = name
	return a
}

// storedLog returns the folder of a log in which one seat has alerted once a second.
func storedLog(b *testing.B, incidents int) (dir string) {
	b.Helper()
	dir = b.TempDir()
	log, _, err := incident.Open(dir)
	testenv.Must(b, err)
	for i := range incidents {
		at := time.Now().Add(time.Duration(i-incidents) * time.Second)
		log.Note(log.Begin(asystole(uint64(i), pipeline.AlertRaised), at, true), incident.Cleared, at, "")
	}
	testenv.Must(b, log.Close())
	return dir
}

// reviewLog reads a log, opens a page, gives an outcome and writes the table.
func reviewLog(b *testing.B, dir string) {
	b.Helper()
	log, _, err := incident.Read(dir)
	testenv.Must(b, err)
	c := NewCabin(Options{Incidents: log})
	c.note(whole(c).Incidents[0].ID, "fine")
	testenv.Must(b, log.WriteCSV(io.Discard))
}
