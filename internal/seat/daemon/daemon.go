package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// Options says where and how a flight is recorded.
type Options struct {
	// DataDir is the folder of flights.
	DataDir  string
	Pipeline pipeline.Options
	// Identity, Started and Settings are stored in the flight's header.
	Identity store.Identity
	Started  time.Time
	Settings string
	// Unpaced is for a source on a virtual clock, which can wait and can be
	// played again: full queues hold it back instead of dropping samples, and
	// the disk is synced only at the end.
	Unpaced bool
	// Simulated makes the status and each alert say that nobody real is watched.
	Simulated bool
	// OnStart, if set, is told the flight's id and file before the first sample.
	OnStart func(id int, path string)
	// OnEvent, if set, is given each event, on the goroutine that called Run.
	// It must not change the event. While it runs, samples queue up.
	OnEvent func(pipeline.Event)
	// Crew, if set, hears of the flight.
	Crew Crew

	// briefing is set by a Service, and synchronised by a test, in place of the kernel.
	briefing     *briefingBox
	synchronised func() bool
}

// Crew is the way to the cabin. None of its methods may block.
type Crew interface {
	Begin(flight int)
	// Observe is given each event between Begin and End.
	Observe(pipeline.Event)
	End()
	// Acknowledgements are stored among the events, with the time of their arrival.
	Acknowledgements() <-chan pipeline.Acknowledgement
}

// Result describes the flight that was recorded.
type Result struct {
	ID      int
	Path    string
	Summary pipeline.Summary
	// DroppedSamples were neither analysed nor stored, because analysis fell
	// behind. They are among the Summary's gaps.
	DroppedSamples int64
	// UnstoredSamples and UnstoredEvents were analysed, but the disk fell
	// behind. The samples are gaps in the stored signal.
	UnstoredSamples, UnstoredEvents int64
}

// Loss says what the flight lacks because the machine fell behind, if anything.
func (r Result) Loss() string {
	if r.DroppedSamples+r.UnstoredSamples+r.UnstoredEvents == 0 {
		return ""
	}
	return fmt.Sprintf("the machine or its disk fell behind: %d samples were not analysed, and %d samples and %d events were analysed but not stored",
		r.DroppedSamples, r.UnstoredSamples, r.UnstoredEvents)
}

// Run records src as a new flight until it ends or ctx is cancelled, neither of
// which is an error. Then, and also when the source fails, it flushes the
// pipeline, stores the summary and closes the flight. A failing disk ends only
// an unpaced run. The Result is filled in whenever a flight was created.
func Run(ctx context.Context, src sensors.Source, opts Options) (Result, error) {
	r, err := newRecording(src, opts)
	if err != nil {
		return Result{}, err
	}
	w, err := r.open()
	if err != nil {
		return Result{}, err
	}
	if opts.Crew != nil {
		defer opts.Crew.End()
	}
	result, err := r.run(ctx, w)
	result.ID, result.Path = w.ID(), w.Path()
	return result, err
}

// flightWriter is the part of store.Writer that a recording needs.
type flightWriter interface {
	AddSamples(*sensors.Chunk) error
	AddEvent(pipeline.Event) error
	Commit() error
	Close() error
}

// recording is the stages of one flight.
type recording struct {
	sampler          *sampler // nil in a Service, whose one sampler outlasts the flights
	pipeline         *pipeline.Pipeline
	batcher          *batcher
	summary          pipeline.Summary
	opts             Options
	acknowledgements <-chan pipeline.Acknowledgement
}

func newRecording(src sensors.Source, opts Options) (*recording, error) {
	r, err := newStages(src.Info(), opts)
	if err == nil {
		r.sampler = newSampler(src, opts.Unpaced, queuedChunks)
	}
	return r, err
}

// newStages makes the stages that follow sampling.
func newStages(info sensors.Info, opts Options) (*recording, error) {
	r := &recording{opts: opts, batcher: newBatcher(info, opts.Unpaced)}
	var err error
	if r.pipeline, err = pipeline.New(info, opts.Pipeline, r.emit); err != nil {
		return nil, err
	}
	if opts.Crew != nil {
		r.acknowledgements = opts.Crew.Acknowledgements()
	}
	return r, nil
}

// open creates the flight's file, and tells those who listen of it.
func (r *recording) open() (*flightFile, error) {
	model, err := json.Marshal(r.pipeline.Model())
	if err != nil {
		return nil, fmt.Errorf("encode the quality model: %w", err)
	}
	header := store.Header{Started: r.opts.Started, Identity: r.opts.Identity, Info: r.batcher.info, Model: model, Settings: r.opts.Settings}
	w, err := createFlight(r.opts.DataDir, header, r.opts.Unpaced)
	if err != nil {
		return nil, err
	}
	w.labeller = newLabeller(r.opts)
	r.announce(w)
	return w, nil
}

func (r *recording) announce(w *flightFile) {
	if r.opts.OnStart != nil {
		r.opts.OnStart(w.ID(), w.Path())
	}
	if r.opts.Crew != nil {
		r.opts.Crew.Begin(w.ID())
	}
}

func (r *recording) push(c *sensors.Chunk) error {
	if err := r.pipeline.Push(c); err != nil {
		return err
	}
	r.batcher.addSamples(c)
	r.takeAcknowledgements()
	r.batcher.hurry()
	r.showLive()
	return nil
}

func (r *recording) emit(e pipeline.Event) {
	if alert, ok := e.(pipeline.Alert); ok && r.opts.Simulated {
		alert.Evidence = crew.SimulatedWords + alert.Evidence
		e = alert
	}
	r.batcher.addEvent(e) // first, so that an alert is stored before it is told
	if r.opts.Crew != nil {
		r.opts.Crew.Observe(e)
	}
	if s, ok := e.(pipeline.Summary); ok {
		r.summary = s
	}
	if r.opts.OnEvent != nil {
		r.opts.OnEvent(e)
	}
}

// takeAcknowledgements emits those that are waiting.
func (r *recording) takeAcknowledgements() {
	for len(r.acknowledgements) > 0 {
		ack := <-r.acknowledgements
		ack.T = float64(r.batcher.end) / r.batcher.info.RateHz
		r.emit(ack)
	}
}

// run shuts down in the order of the data, each stage emptying its queue, so
// that whatever was sampled is stored.
func (r *recording) run(ctx context.Context, w flightWriter) (Result, error) {
	ctx, stopSampling := context.WithCancel(ctx)
	defer stopSampling()

	var sampleErr, analyseErr, storeErr error
	var wg sync.WaitGroup
	wg.Go(func() { sampleErr = r.sampler.run(ctx) })
	wg.Go(func() { storeErr = r.batcher.writeTo(w, stopSampling) })

	for c := range r.sampler.queue {
		if analyseErr == nil {
			if analyseErr = r.push(c); analyseErr != nil {
				stopSampling()
			}
		}
		r.sampler.recycle(c)
	}
	r.takeAcknowledgements()
	r.pipeline.Close()
	r.batcher.close()
	wg.Wait()

	return r.result(r.sampler.dropped.Load()), errors.Join(sampleErr, analyseErr, storeErr)
}

func (r *recording) result(droppedSamples int64) Result {
	h := r.batcher.health()
	return Result{Summary: r.summary, DroppedSamples: droppedSamples, UnstoredSamples: h.UnstoredSamples, UnstoredEvents: h.UnstoredEvents}
}
