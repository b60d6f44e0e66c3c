package console

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/seatecg/seatecg/pipeline"
)

// A streamWriter is the server's end of a page's stream.
type streamWriter struct {
	*httptest.ResponseRecorder
	pipe *io.PipeWriter
}

func (w streamWriter) Write(b []byte) (int, error)    { return w.pipe.Write(b) }
func (streamWriter) SetWriteDeadline(time.Time) error { return nil }

// stream follows the cabin as a page does. It returns a function that gives the next update.
func (b *bench) stream() (next func() update) {
	ctx, cancel := context.WithCancel(b.t.Context())
	r, w := io.Pipe()
	go b.serveEvents(streamWriter{httptest.NewRecorder(), w}, httptest.NewRequestWithContext(ctx, http.MethodGet, "/events", nil))
	b.t.Cleanup(func() {
		cancel()
		_ = r.Close() // a pipe always closes
		time.Sleep(updateGap)
	})
	lines := bufio.NewScanner(r)
	return func() (u update) {
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				b.expect("error", json.Unmarshal([]byte(data), &u), nil)
				break
			}
		}
		synctest.Wait()
		return u
	}
}

func TestAnAlertDoesNotWaitForASweep(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		for i := range 3 {
			b.Receive(watching(seatName(i)))
		}
		next := b.stream()
		b.expect("seats", len(next().Seats), 3)

		// The seat that alerts is neither the first nor the last to be heard from.
		b.Receive(watching("1B"))
		b.Receive(asystole(1, pipeline.AlertRaised))
		b.Receive(watching("1C"))
		u := next()
		b.expect("cards", len(u.Alerts), 1)
		b.expect("time", time.Since(b.began), "10ms")

		u = next()
		b.expect("cards again", len(u.Alerts), 0)
		b.expect("incidents", len(u.Incidents), 1)
		b.expect("time", time.Since(b.began), "200ms")

		next()
		b.expect("time of an idle update", time.Since(b.began), "2.2s")
	})
}
