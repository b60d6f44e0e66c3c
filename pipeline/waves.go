package pipeline

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/clean"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// fibrillationMarginS is kept free of marks on each side of the steps at which
	// the watch suspects fibrillation, because it needs some seconds to tell.
	fibrillationMarginS = 6
	// leastMedianBeats is the fewest beats of one shape that stand for a block.
	leastMedianBeats = 30
)

// A waveStage cuts out each beat of the first lead, for its marks, its block's median, and posture.
type waveStage struct {
	emit       func(Event)
	unit       string // of the first lead
	leads      []*waves.Lead
	cleaner    cleaner // or nil
	tracker    *waves.Tracker
	delineator *waves.Delineator
	posture    *postureStage

	beat       waves.Beat
	times      []float64   // of the beats in the tracker
	held       []Waves     // until fibrillation is ruled out
	normal     waves.Stack // of the usable run, and in no block yet
	quietUntil float64
}

func newWaveStage(info sensors.Info, cleaning Cleaning, references *clean.References, emit func(Event)) *waveStage {
	unit := info.ECG[0].Unit
	w := &waveStage{
		emit: emit, unit: unit, leads: waves.NewLeads(info.RateHz, len(info.ECG)), cleaner: cleaning.newCleaner(references),
		delineator: waves.NewDelineator(waves.Shipped()), posture: newPostureStage(unit, emit),
	}
	w.tracker = waves.NewTracker(w.delineator, w.hold)
	return w
}

func (w *waveStage) addRaw(raw *frontend.Raw) {
	if w == nil {
		return
	}
	for i, lead := range w.leads {
		lead.Push(raw.ECG[i])
	}
}

func (w *waveStage) addFrame(f *frontend.Frame) {
	if w == nil {
		return
	}
	for _, lead := range w.leads {
		lead.EndAt(f.NowS)
	}
	w.posture.addFrame(f)
}

// endRun forgets the beats that no block has taken. A run lasts while any lead is usable.
func (w *waveStage) endRun() {
	if w != nil {
		w.normal.Clear()
	}
}

// addStep takes a step whose beats are reported, or else are not wanted.
func (w *waveStage) addStep(s *appraisal.Step, usable, wanted, fibrillating bool) {
	if w == nil {
		return
	}
	lost := s.RuledOut == appraisal.Gap
	if fibrillating {
		w.tracker.Flush()
		w.held, w.quietUntil = w.held[:0], s.End+fibrillationMarginS
	}
	wanted = wanted && s.Start >= w.quietUntil
	if wanted {
		for _, b := range s.Beats {
			w.addBeat(b, usable)
		}
	}
	if !wanted || lost || s.NoBeats {
		w.tracker.Flush()
	}
	if lost || fibrillating {
		w.posture.detector.Break()
	}
	if lost && w.cleaner != nil {
		w.cleaner.Reset()
	}
	w.release(s.End - fibrillationMarginS)
}

func (w *waveStage) addBeat(b appraisal.Beat, usable bool) {
	// A beat like no other was bent by noise, and its scatter would hide a change.
	showsPosture := w.posture.admits(b.Class) && usable && b.Family != 0
	if !w.leads[0].Cut(&w.beat, b.T) {
		return
	}
	if b.Kind == qrs.Normal && usable {
		w.normal.Add(&w.beat)
	}
	if showsPosture {
		w.posture.addBeat(b.T, &w.beat)
	}
	if b.Kind == qrs.Normal && w.cleaner != nil {
		w.cleaner.Clean(&w.beat)
	}
	w.times = append(w.times, b.T)
	w.tracker.Add(&w.beat)
}

func (w *waveStage) hold(b *waves.Beat, m waves.Marks) {
	w.held = append(w.held, Waves{round(w.times[0], 4), newMarks(b.T, m), b.Cleaned})
	w.times = slices.Delete(w.times, 0, 1)
}

func (w *waveStage) release(untilS float64) {
	n := 0
	for ; n < len(w.held) && w.held[n].T <= untilS; n++ {
		w.emit(w.held[n])
	}
	w.held = slices.Delete(w.held, 0, n)
}

func (w *waveStage) close() {
	if w == nil {
		return
	}
	w.tracker.Flush()
	w.release(math.Inf(1))
	w.posture.detector.Break()
}

func newMarks(fromS float64, m waves.Marks) Marks {
	times := new(waves.Marks)
	at := func(p waves.Point) *float64 {
		if !m.Has(p) {
			return nil
		}
		times[p] = round(fromS+m[p], 3)
		return &times[p]
	}
	return Marks{
		at(waves.POn), at(waves.PPeak), at(waves.POff),
		at(waves.QRSOn), at(waves.QRSPeak), at(waves.QRSOff),
		at(waves.TOn), at(waves.TPeak), at(waves.TOff),
	}
}

// median returns the median beat of the block that has just been cut, or nil.
func (w *waveStage) median(block Block) *MedianBeat {
	beat, count := w.normal.TakeMedian(block.End)
	if count < leastMedianBeats || len(block.RR) == 0 {
		return nil
	}
	rrS := 0.0
	for _, v := range block.RR {
		rrS += v.MS / 1000 / float64(len(block.RR))
	}
	beat.BeforeS, beat.AfterS = rrS, rrS
	return newMedianBeat(&beat, w.delineator.Mark(&beat), count, w.unit)
}

// newMedianBeat describes the median of count beats. It returns nil if that has no QRS complex.
func newMedianBeat(beat *waves.Beat, m waves.Marks, count int, unit string) *MedianBeat {
	if !m.Has(waves.QRSOn) {
		return nil
	}
	median, level := newIntervals(m, beat.BeforeS), beat.Isoelectric(&m)
	median.Beats = count
	median.Start = waves.TimeOf(0)
	median.RateHz = waves.RateHz
	median.Samples = make([]float32, waves.Len)
	for i, v := range beat.Samples {
		v -= level
		if unit == "mV" {
			v = round(v, 3) // counts may have any scale
		}
		median.Samples[i] = float32(v)
	}
	if unit == "mV" {
		median.STMV = new(roundMV(beat.At(m[waves.QRSOff]+waves.STAfterS) - level))
	}
	return median
}

// newIntervals returns what follows from the marks alone, which must have a QRS complex.
func newIntervals(m waves.Marks, rrS float64) *MedianBeat {
	ms := func(s float64) *float64 {
		if math.IsNaN(s) {
			return nil
		}
		return new(round(1000*s, 0))
	}
	qtS := m[waves.TOff] - m[waves.QRSOn]
	return &MedianBeat{
		Marks: newMarks(0, m), RRMS: *ms(rrS),
		PRMS: ms(m[waves.QRSOn] - m[waves.POn]), QRSMS: *ms(m[waves.QRSOff] - m[waves.QRSOn]),
		QTMS: ms(qtS), QTcBazettMS: ms(qtS / math.Sqrt(rrS)), QTcFridericiaMS: ms(qtS / math.Cbrt(rrS)),
	}
}
