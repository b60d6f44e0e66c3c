package console

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// liveAt returns a second of ECG at 2 Hz, whose samples are its time.
func liveAt(t float64) crew.Live {
	strip := &pipeline.Strip{Start: t - 1, RateHz: 2, Unit: "mV", Samples: []float32{float32(t), float32(t)}}
	return crew.Live{Seat: "1A", Flight: 1, T: t, HeartRateBPM: &t, Strip: strip}
}

func TestTheLiveViewLastsAsLongAsTheAlert(t *testing.T) {
	declined := *patient()
	declined.Paused = crew.PauseDeclined
	for _, end := range []crew.Message{asystole(2, pipeline.AlertCleared), asystole(2, crew.AlertInterrupted), declined} {
		onBench(t, Options{}, func(b *bench) {
			get := func() string {
				return strings.TrimSpace(b.request(http.MethodGet, fmt.Sprintf("/alerts/%d/live", b.card().Key), "").Body.String())
			}
			b.Receive(liveAt(99))
			b.Receive(asystole(1, pipeline.AlertRaised))
			b.expect("live", b.card().Live, false)
			b.Receive(liveAt(101))
			b.Receive(liveAt(103))
			b.wait(2 * time.Second)
			b.expect("view", get(), `{"age_ms":2000,"heart_rate_bpm":103,"strip":{"start":93,"rate_hz":2,"unit":"mV","samples":[`+
				strings.Repeat("null,", 14)+`101,101,null,null,103,103]}}`)
			b.Receive(end)
			b.Receive(liveAt(104))
			b.expect("view", get(), "404 page not found")
		})
	}
}

// flyEmergency has a tachycardia turn into a fibrillation, which a shock ends.
func flyEmergency(b *bench) (id string) {
	fast, fibrillation := asystole(1, pipeline.AlertRaised), asystole(3, pipeline.AlertRaised)
	fast.Kind, fast.Strip = pipeline.AlertVentricularTachycardia, &pipeline.Strip{RateHz: 125}
	fibrillation.Kind, fibrillation.T = pipeline.AlertFibrillation, 120
	end := func(a crew.Alert, n uint64) {
		a.ID, a.Clears, a.State = crew.NewID("s", n), a.ID, pipeline.AlertCleared
		b.Receive(a)
	}
	b.Receive(fast)
	b.post("/alerts/shown", fmt.Sprintf("[%d]", b.card().Key))
	for second := range 20 {
		b.Receive(liveAt(float64(200 + second)))
		b.wait(time.Second)
	}
	b.tap()
	end(fast, 2)
	b.Receive(fibrillation)
	b.tap()
	id = b.card().Incident
	b.wait(time.Minute)
	b.post("/incidents/"+id+"/actions/shock", "")
	end(fibrillation, 4)
	return id
}

func TestAHandoverTellsTheWholeEmergencyForAnHour(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		id := flyEmergency(b)
		h, _ := b.handover(id)
		b.expect("timeline", h.Timeline, "[{80000 raised ventricular_tachycardia} {80000 shown ventricular_tachycardia} "+
			"{60000 acknowledged ventricular_tachycardia} {60000 cleared ventricular_tachycardia} "+
			"{60000 raised fibrillation} {60000 acknowledged fibrillation} {0 shock fibrillation} {0 cleared fibrillation}]")
		b.expect("rates", []float64{*h.Rates[0].HeartRateBPM, *h.Rates[1].HeartRateBPM}, "[200 210]")
		b.wait(time.Hour - time.Second)
		h, _ = b.handover(id)
		b.expect("strip", h.Alerts[0].Strip != nil, true)
		b.wait(time.Second)
		h, _ = b.handover(id)
		b.expect("strip or rates", h.Alerts[0].Strip != nil || len(h.Rates) > 0, false)
	})
}

func TestADeclineEmptiesTheHandover(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		id, declined := flyEmergency(b), patient()
		declined.Paused = crew.PauseDeclined
		b.Receive(*declined)
		h, _ := b.handover(id)
		b.expect("withdrawn, and empty", h.Withdrawn && h.Alerts[0].Strip == nil && len(h.Rates) == 0, true)
	})
}

func TestIncidentsOutliveTheConsoleUntilTheyHaveAnOutcome(t *testing.T) {
	dir := t.TempDir()
	restart := func(b *bench) {
		testenv.Must(t, b.Close())
		log, _, err := incident.Open(dir)
		testenv.Must(t, err)
		b.Cabin = NewCabin(Options{Send: b.send, Incidents: log})
	}
	onBench(t, Options{}, func(b *bench) {
		restart(b)
		id := flyEmergency(b)
		restart(b)
		again := retained(asystole(4, pipeline.AlertCleared), 0)
		again.Kind, again.Clears = pipeline.AlertFibrillation, "s-3"
		b.Receive(again)
		b.expect("cards", len(whole(b.Cabin).Alerts), 0)
		b.expect("awaiting an outcome", len(whole(b.Cabin).Incidents), 2)
		b.expect("status", b.request(http.MethodPost, "/incidents/"+id+"/outcome/shock", "").Code, http.StatusNotFound)
		b.post("/incidents/"+id+"/outcome/medical", "")
		restart(b)
		b.expect("awaiting an outcome", len(whole(b.Cabin).Incidents), 0)
		table := b.request(http.MethodGet, "/incidents.csv", "").Body.String()
		b.expect("rows with the outcome medical", strings.Count(table, ",medical,"), 2)
		b.expect("20 s to acknowledge", strings.Contains(table, ",20.0,"), true)
		testenv.Must(t, b.Close())
	})
}
