package console

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

func dialCabin(tb testing.TB, broker *crewtest.Broker) *Cabin {
	cabin, conn, err := Dial(crew.Options{URL: broker.URL}, nil)
	testenv.Must(tb, err)
	tb.Cleanup(func() { testenv.Must(tb, conn.Close()) })
	return cabin
}

func dialSeat(tb testing.TB, broker *crewtest.Broker, name crew.Seat) *seat.Reporter {
	reporter, err := seat.Dial(seat.Options{Seat: name}, crew.Options{URL: broker.URL})
	testenv.Must(tb, err)
	reporter.Begin(1)
	reporter.Observe(pipeline.Watch{State: pipeline.WatchWatching})
	return reporter
}

// raised returns an urgent alert with a strip of full size.
func raised(kind pipeline.AlertKind, evidence string) pipeline.Alert {
	strip := &pipeline.Strip{RateHz: 125, Unit: "mV", Samples: make([]float32, 1250)}
	for i := range strip.Samples {
		strip.Samples[i] = float32(i%31) / 29
	}
	return pipeline.Alert{T: 50, Kind: kind, State: pipeline.AlertRaised, Priority: pipeline.PriorityUrgent, Evidence: evidence, Strip: strip}
}

// TestPage goes through a flight in one browser, since starting one is dear.
func TestPage(t *testing.T) {
	broker := crewtest.Start(t, crewtest.Options{})
	tab := newTablet(t)
	cabin, otherConsole, access := dialCabin(t, broker), dialCabin(t, broker), Access{Token: testToken}
	addr, stopServer := serve(t, "127.0.0.1:0", cabin, access)
	patient := dialSeat(t, broker, "12A")

	t.Log("Only the right token signs in.")
	tab.do(chromedp.Navigate("http://"+addr), chromedp.SendKeys(chromedp.CSS("#token"), "a guess"))
	tab.tap("form button")
	tab.shows("#wrong", "not the token")
	tab.do(chromedp.SendKeys(chromedp.CSS("#token"), testToken))
	tab.tap("form button")
	tab.shows(".seat[data-seat='12A']", "12A")

	t.Log("The sound is off until a tap, and then an alert plays it.")
	tab.do(chromedp.Navigate("about:blank"), chromedp.Navigate("http://"+addr))
	tab.shows("#enable-sound", "Sound is OFF")
	tab.tap("#enable-sound")
	tab.shows("#test-sound", "Sound on")
	tab.await("OscillatorNode.prototype.start = function () { window.playedHz = this.frequency.value; AudioScheduledSourceNode.prototype.start.call(this) }")
	const hostile = `<img src=x onerror="document.title='hacked'"></span><script>alert(1)</script>`
	patient.Observe(raised(pipeline.AlertAsystole, hostile))
	tab.shows(".card.urgent", "No heartbeat found")
	tab.shows(".card .seat-name", "12A")
	tab.await("window.playedHz === 880")
	tab.await("document.querySelector('.card.drawn polyline').points.length === 1250")

	t.Log("What a seat says stays text.")
	tab.shows(".evidence", hostile)
	tab.await("document.querySelectorAll('main img, main script').length === 0")

	t.Log("An acknowledgement reaches the seat and the other console.")
	tab.tap(".acknowledge:enabled")
	tab.shows(".acknowledge", "✓ Acknowledged")
	select {
	case ack := <-patient.Acknowledgements():
		if ack.Kind != pipeline.AlertAsystole || ack.RaisedT != 50 {
			t.Errorf("the seat learnt of %+v", ack)
		}
	case <-time.After(crewtest.Patience):
		t.Fatal("the seat never learnt of the acknowledgement")
	}
	awaitCabin(t, otherConsole, func(u update) bool { return len(u.Alerts) == 1 && u.Alerts[0].Acknowledged })
	end := func(kind pipeline.AlertKind) {
		patient.Observe(pipeline.Alert{T: 60, Kind: kind, State: pipeline.AlertCleared, Priority: pipeline.PriorityUrgent})
	}
	end(pipeline.AlertAsystole)
	tab.lacks(".card")

	t.Log("An alert that nobody saw outlasts its end, and its seat.")
	patient.Observe(raised(pipeline.AlertFibrillation, ""))
	end(pipeline.AlertFibrillation)
	testenv.Must(t, patient.Close())
	tab.await("document.querySelector('#map .seat').title === 'Seat 12A: Urgent, offline'")
	tab.shows(".card .note", "ended before anyone acknowledged")
	tab.tap(".acknowledge:enabled")
	tab.lacks(".card")
	tab.shows("#map .seat.offline", "Offline")

	t.Log("Without the broker or the server, the page says so and no seat looks well.")
	cabin.Receive(watching("12B"))
	tab.shows("#map .seat.watched", "12B")
	broker.Stop()
	tab.shows("#lost", "server cannot reach the seats")
	tab.lacks("#map .seat.watched")
	stopServer()
	tab.shows("#lost", "tablet cannot reach the cabin server")
	broker.Restart()
	serve(t, addr, cabin, access)
	tab.lacks("#lost")
}

func awaitCabin(tb testing.TB, c *Cabin, holds func(update) bool) {
	tb.Helper()
	for deadline := time.After(crewtest.Patience); ; {
		u, changed := c.since(new(view))
		if holds(u) {
			return
		}
		select {
		case <-changed:
		case <-deadline:
			tb.Fatalf("the cabin stays at %+v", u)
		}
	}
}
