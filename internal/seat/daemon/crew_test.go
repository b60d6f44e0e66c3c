package daemon

import (
	"slices"
	"testing"
	"testing/synctest"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// listener is a Crew that keeps what it hears.
type listener struct {
	acknowledgements chan pipeline.Acknowledgement
	events           []pipeline.Event
}

func (*listener) Begin(int)                                           {}
func (*listener) End()                                                {}
func (l *listener) Observe(e pipeline.Event)                          { l.events = append(l.events, e) }
func (l *listener) Acknowledgements() <-chan pipeline.Acknowledgement { return l.acknowledgements }

func TestAlertsAndAcknowledgementsAreCommittedAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		crew := &listener{acknowledgements: make(chan pipeline.Acknowledgement, 1)}
		src := &source{samples: 8 * rateHz, chunk: 25, paced: true}
		r, err := newRecording(src, Options{Crew: crew})
		testenv.Must(t, err)
		r.emit(pipeline.Alert{Kind: pipeline.AlertAsystole})
		src.onRead = func(next int64) {
			if synctest.Wait(); next == 600 {
				crew.acknowledgements <- pipeline.Acknowledgement{Kind: pipeline.AlertAsystole, RaisedT: 1}
			}
		}
		d := &disk{t: t}
		_, err = r.run(t.Context(), d)
		testenv.Must(t, err)

		if want := []int64{0, 500, 625, 1000, 1000}; !slices.Equal(d.ends, want) || d.kept != 1000 {
			t.Errorf("%d samples in commits that end at %v, want %v", d.kept, d.ends, want)
		}
		ack := pipeline.Acknowledgement{T: 5, Kind: pipeline.AlertAsystole, RaisedT: 1}
		if !slices.Contains(d.events, pipeline.Event(ack)) || len(crew.events) != len(d.events) {
			t.Errorf("stored %+v, of which the crew heard %d", d.events, len(crew.events))
		}
	})
}
