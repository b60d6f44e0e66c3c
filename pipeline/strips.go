package pipeline

import (
	"math"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// stripS is the length of a resting ECG. A waves.Lead reaches that far back, so
	// only the times of the beats need be kept.
	stripS = 10
	// stripEveryS is about the time that QT takes to follow a change of rate.
	stripEveryS = 60
	// leastStripBeats is the fewest beats of one shape that stand for a lead: those
	// that a strip holds whole at 30 a minute.
	leastStripBeats = 4
)

// A stripStage takes a strip of all leads once a minute, and marks their median beats.
type stripStage struct {
	emit       func(Event)
	delineator *waves.Delineator
	leads      []stripLead
	stack      waves.Stack // empty between strips, and kept for its memory

	open         bool
	startS, endS float64 // of the strip's first and last beat
	nextS        float64 // from which a beat opens a strip
	// linked says that the time since endS was usable. Only such intervals are summed.
	linked                bool
	intervalsS, intervals float64
}

type stripLead struct {
	sensors.Signal
	signal *waves.Lead
	// times are those of the strip's normal beats, where this lead was usable.
	times []float64
}

// newStripStage returns nil if there is only one lead.
func newStripStage(signals []sensors.Signal, w *waveStage) *stripStage {
	if len(signals) == 1 {
		return nil
	}
	s := &stripStage{emit: w.emit, delineator: w.delineator}
	for i, signal := range signals {
		s.leads = append(s.leads, stripLead{Signal: signal, signal: w.leads[i]})
	}
	return s
}

// addStep takes the beats of a step on the common time line. The chooser says on
// which leads they count, unless the gate is off.
func (s *stripStage) addStep(q Quality, beats []appraisal.Beat, c *chooser, noGate, fibrillating bool) {
	if s == nil {
		return
	}
	if fibrillating {
		s.open, s.nextS = false, max(s.nextS, q.End+fibrillationMarginS)
	}
	if !q.Usable && !noGate || q.Reason == ReasonGap {
		beats, s.linked = nil, false
	}
	for _, b := range beats {
		if b.T < s.nextS {
			continue
		}
		s.extendTo(b.T)
		for i := range s.leads {
			if b.Kind == qrs.Normal && (noGate || c.leads[i].verdict.Usable) {
				s.leads[i].times = append(s.leads[i].times, b.T)
			}
		}
	}
	if q.End >= s.startS+stripS {
		s.close()
	}
}

// extendTo makes the beat at time t the strip's last, and its first too if none is open.
func (s *stripStage) extendTo(t float64) {
	if !s.open {
		s.open, s.startS, s.intervalsS, s.intervals = true, t, 0, 0
		for i := range s.leads {
			s.leads[i].times = s.leads[i].times[:0]
		}
	} else if s.linked {
		s.intervalsS += t - s.endS
		s.intervals++
	}
	s.endS, s.linked = t, true
}

// close tells the open strip. If no lead has enough beats, the next beat opens another.
func (s *stripStage) close() {
	if s == nil || !s.open {
		return
	}
	s.open = false
	if s.intervals == 0 {
		return
	}
	if e := s.measure(s.intervalsS / s.intervals); len(e.Leads) > 0 {
		s.nextS = s.startS + stripEveryS
		s.emit(e)
	}
}

func (s *stripStage) measure(rrS float64) LeadWaves {
	var (
		beat    waves.Beat
		medians = make([]waves.Beat, 0, len(s.leads))
		leads   []*stripLead
		counts  []int
	)
	for i := range s.leads {
		l := &s.leads[i]
		for _, t := range l.times {
			if l.signal.Cut(&beat, t) {
				s.stack.Add(&beat)
			}
		}
		// Among so few beats, a shape that most do not share may be noise.
		if median, count := s.stack.TakeMedian(math.Inf(1)); count >= leastStripBeats && 2*count > len(l.times) {
			median.BeforeS, median.AfterS = rrS, rrS
			medians, leads, counts = append(medians, median), append(leads, l), append(counts, count)
		}
	}
	each, together := s.delineator.MarkTogether(medians)
	if !together.Has(waves.QRSOn) {
		return LeadWaves{}
	}
	all := newIntervals(together, rrS)
	e := LeadWaves{
		Start: round(s.startS, 4), End: round(s.endS, 4), Marks: all.Marks, RRMS: all.RRMS,
		PRMS: all.PRMS, QRSMS: all.QRSMS, QTMS: all.QTMS, QTcBazettMS: all.QTcBazettMS, QTcFridericiaMS: all.QTcFridericiaMS,
	}
	for i, l := range leads {
		if median := newMedianBeat(&medians[i], each[i], counts[i], l.Unit); median != nil {
			e.Leads = append(e.Leads, LeadBeat{l.Name, *median})
		}
	}
	return e
}
