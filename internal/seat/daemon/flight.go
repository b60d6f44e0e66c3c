package daemon

import (
	"cmp"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// flight is the recording that a Service has under way.
type flight struct {
	*recording
	file    *flightFile
	sitting *sitting
	origin  int64      // the source's sample that is the flight's sample 0
	written chan error // gives the outcome once the file is closed
	dropped int64      // the samples that the sampler had dropped before this flight
	status  FlightStatus
	counted StorageHealth
	// unanswered holds the time of each alert that may be an arrest and stands unacknowledged.
	unanswered map[pipeline.AlertKind]float64
}

// begin makes every stage anew, so that nothing learned from one passenger
// reaches the next.
func (s *Service) begin(cause string) error {
	f := &flight{origin: s.next, dropped: s.sampler.dropped.Load(), written: make(chan error, 1), unanswered: map[pipeline.AlertKind]float64{}}
	opts, info := s.opts.Flight, s.src.Info()
	// The oscillator drifts, and may not have been there to be timed at the start.
	info.RateHz = cmp.Or(s.src.Health().RateHz, info.RateHz)
	info.Samples = max(0, info.Samples-f.origin)
	opts.Started, opts.briefing = time.Now(), s.currentBriefing()
	opts.Identity.FlightNumber = opts.briefing.read().flightNumber
	opts.OnEvent = func(e pipeline.Event) {
		f.note(e)
		if s.opts.Flight.OnEvent != nil {
			s.opts.Flight.OnEvent(e)
		}
	}
	var err error
	if f.recording, err = newStages(info, opts); err != nil {
		return err
	}
	s.begun++
	if s.opts.StoreNothing {
		f.file = &flightFile{id: s.begun}
		f.announce(f.file)
	} else if f.file, err = f.open(); err != nil {
		return err
	}
	f.status.ID = f.file.ID()
	f.sitting, _, _ = s.keeper.passenger()
	s.keeper.opened(f.file.ID(), f.sitting)
	go func() { f.written <- f.batcher.writeTo(f.file, func() {}) }()
	s.flight = f
	s.log.Info("flight started", "id", f.file.ID(), "cause", cause, "path", f.file.Path(), "rate_hz", info.RateHz)
	return nil
}

func (f *flight) note(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Quality:
		f.status.DurationS = e.End
		if e.Usable {
			f.status.UsableS += e.End - e.Start
		}
	case pipeline.Alert:
		delete(f.unanswered, e.Kind)
		if e.State == pipeline.AlertRaised && crew.MayBeArrest(e) {
			f.unanswered[e.Kind] = e.T
		}
	case pipeline.Acknowledgement:
		if f.unanswered[e.Kind] == e.RaisedT {
			delete(f.unanswered, e.Kind)
		}
	}
}

// end ends the flight, if there is one. The disk is waited for elsewhere, so
// that the next flight can begin even if it has stalled.
func (s *Service) end(cause string) {
	f := s.flight
	if f == nil {
		return
	}
	s.leaveBriefing()
	f.takeAcknowledgements()
	f.pipeline.Close()
	f.pipeline = nil // Its megabytes must not wait for the disk beside those of the next flight.
	if f.opts.Crew != nil {
		f.opts.Crew.End()
	}
	closed, dropped := make(chan struct{}), s.sampler.dropped.Load()-f.dropped
	s.flight, s.lastClosed = nil, closed
	s.publish()
	s.closing.Go(func() {
		defer close(closed)
		f.batcher.close()
		if err := <-f.written; err != nil {
			s.log.Warn("a flight is not stored whole", "id", f.file.ID(), "err", err)
		}
		s.closed(f, f.result(dropped), cause)
	})
}

func (s *Service) closed(f *flight, result Result, cause string) {
	result.ID, result.Path = f.file.ID(), f.file.Path()
	if w := f.file.writer; w != nil && w.ID() != result.ID {
		// The disk made the file late, and another flight had taken the id that was foreseen.
		s.keeper.renumber(result.ID, w.ID(), f.sitting)
		result.ID, result.Path = w.ID(), w.Path()
	}
	s.keeper.closed(result.ID)
	s.mu.Lock()
	s.count(f, f.batcher.health())
	s.mu.Unlock()
	if loss := result.Loss(); loss != "" {
		s.log.Warn(loss, "id", result.ID)
	}
	s.log.Info("flight ended", "id", result.ID, "cause", cause, "duration_s", result.Summary.DurationS, "gap_s", result.Summary.GapS)
	if s.opts.OnEnd != nil {
		s.opts.OnEnd(result)
	}
}
