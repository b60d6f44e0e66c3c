package control

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// Monitoring serves /metrics and /healthz. It takes no commands, and does not
// tell a refusal from an empty seat.
func Monitoring(status func() daemon.Status) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector(status), collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, DisableCompression: true}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if faults := status().Faults; len(faults) > 0 {
			http.Error(w, strings.Join(faults, "\n"), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	return mux
}

// collector reads the status once per scrape, so the loop does no work for metrics.
type collector func() daemon.Status

// Describe lists nothing, which lets the set of metrics vary.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	add := func(name string, value float64, help string) {
		kind := prometheus.GaugeValue
		if strings.HasSuffix(name, "_total") {
			kind = prometheus.CounterValue
		}
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("seatecg_"+name, help, nil, nil), kind, value)
	}
	s := c()
	add("samples_total", float64(s.Samples), "ECG samples on the time line, lost or not.")
	add("lost_samples_total", float64(s.LostSamples), "ECG samples that never reached analysis.")
	add("unstored_samples_total", float64(s.Storage.UnstoredSamples), "Samples that were analysed but not stored.")
	add("ecg_restarts_total", float64(s.Sensors.Restarts), "Restarts of the ECG chip after a fault.")
	add("recording", oneIf(s.Phase == daemon.PhaseRecording), "Whether a flight is under way.")
	add("faults", float64(len(s.Faults)), "The number of faults that /healthz lists.")
	add("analysis_queue_chunks", float64(s.QueuedChunks), "Chunks of samples that wait for analysis.")
	add("storage_queue_commits", float64(s.Storage.Queued), "Commits that wait for the disk.")
	if s.Flight.DurationS > 0 {
		add("usable_ratio", s.Flight.UsableS/s.Flight.DurationS, "The share of this flight whose signal is usable.")
		add("commit_seconds", s.Storage.CommitS, "The time that the last commit took.")
	}
	if s.Broker != daemon.BrokerNone {
		add("broker_connected", oneIf(s.Broker == daemon.BrokerConnected), "Whether messages reach the broker.")
	}
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
