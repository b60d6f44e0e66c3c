package console

import (
	"bufio"
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

const fullCabin = 850

// BenchmarkFullCabin times alerts from a seat's decision to the page's stream.
// Each seat has its own connection and heartbeat, and raises one alert a round.
func BenchmarkFullCabin(b *testing.B) {
	b.Run("100_a_second", func(b *testing.B) { benchmarkCabin(b, 10*time.Millisecond) })
	b.Run("all_at_once", func(b *testing.B) { benchmarkCabin(b, 0) })
}

func benchmarkCabin(b *testing.B, gap time.Duration) {
	b.Helper()
	broker := crewtest.Start(b, crewtest.Options{})
	cabin := dialCabin(b, broker)
	addr, _ := serve(b, "127.0.0.1:0", cabin, Access{})
	seats := make([]*seat.Reporter, fullCabin)
	for i := range seats {
		seats[i] = dialSeat(b, broker, seatName(i))
		b.Cleanup(func() { testenv.Must(b, seats[i].Close()) })
	}
	awaitCabin(b, cabin, func(u update) bool { return u.Linked && len(u.Seats) == fullCabin })
	arrivals := follow(b, addr)

	alert := raised(pipeline.AlertAsystole, "")
	var decided []time.Time
	var delays []time.Duration
	for b.Loop() {
		waiting, start := map[string]int{}, time.Now()
		for i, s := range seats {
			// A late decision counts from when it was due, so a stall cannot hide itself.
			due := start.Add(time.Duration(i) * gap)
			time.Sleep(time.Until(due))
			alert.Evidence = strconv.Itoa(len(decided))
			waiting[alert.Evidence], decided = len(decided), append(decided, due)
			s.Observe(alert)
		}
		for deadline := time.After(crewtest.Patience); len(waiting) > 0; {
			select {
			case a := <-arrivals:
				if n, ok := waiting[a.evidence]; ok {
					delete(waiting, a.evidence)
					delays = append(delays, a.at.Sub(decided[n]))
				}
			case <-deadline:
				b.Fatalf("%d of %d alerts were lost", len(waiting), fullCabin)
			}
		}
	}
	slices.Sort(delays)
	for unit, percent := range map[string]int{"p50-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(delays[(len(delays)*percent+99)/100-1].Seconds()*1000, unit)
	}
	b.ReportMetric(float64(len(delays)), "alerts")
	b.ReportMetric(0, "ns/op")
}

type arrival struct {
	evidence string
	at       time.Time
}

// follow reads the stream as a page does, and gives each alert in it.
func follow(b *testing.B, addr string) <-chan arrival {
	b.Helper()
	response, err := http.Get("http://" + addr + "/events")
	testenv.Must(b, err)
	arrivals := make(chan arrival, 4*fullCabin)
	var reader sync.WaitGroup
	b.Cleanup(func() {
		testenv.Must(b, response.Body.Close())
		reader.Wait()
	})
	reader.Go(func() {
		lines := bufio.NewScanner(response.Body)
		lines.Buffer(nil, 1<<20)
		for lines.Scan() {
			var u update
			if data, ok := bytes.CutPrefix(lines.Bytes(), []byte("data: ")); ok && json.Unmarshal(data, &u) == nil {
				for _, a := range u.Alerts {
					arrivals <- arrival{a.Evidence, time.Now()}
				}
			}
		}
	})
	return arrivals
}
