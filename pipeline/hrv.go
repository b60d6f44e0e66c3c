package pipeline

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/hrv"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// minNNShare is the share of intervals that must be normal-to-normal. Each
	// lone ectopic beat costs two, so this lets one beat in five be ectopic. In made-up
	// series SDNN and RMSSD held there, HF was off by 37 % and the others by 6 to 17 %.
	minNNShare = 0.6
	// maxSupraventricularShare bounds the beats of class S. In a new person about a
	// third of them pass for normal, and beyond this share those spoil most blocks.
	maxSupraventricularShare = 0.05
	// maxIrregularity bounds the median change from one interval to the next,
	// over the median interval. Breathing seldom gives 0.1, and atrial
	// fibrillation about 0.2.
	maxIrregularity = 0.13
	maxPacedShare   = 0.5
)

func newBlock(start, end float64, beats []blockBeat) Block {
	block := Block{Start: start, End: end, RR: make([]Interval, 0, len(beats))}
	rr := make([]hrv.Interval, 0, len(beats))
	for i := 1; i < len(beats); i++ {
		a, b := beats[i-1], beats[i]
		rr = append(rr, hrv.Interval{EndS: b.T, MS: round(1000*(b.T-a.T), 1), NN: a.Kind == BeatNormal && b.Kind == BeatNormal})
	}
	excludeEarlyBeats(rr)
	excludePauses(rr)
	for _, v := range rr {
		block.RR = append(block.RR, Interval{v.EndS, v.MS, v.NN})
	}
	block.Reason = unfitRhythm(beats, rr)
	if block.Reason != "" {
		return block
	}
	m, ok := hrv.Measure(rr)
	if !ok {
		block.Reason = "too few normal beats"
		return block
	}
	if hingesOnDoubt(m, beats, rr) {
		block.Reason = "the result would hinge on beats that may be ectopic"
		return block
	}
	block.HRV = &HRV{
		MeanNNMS: round(m.MeanNNMS, 2), SDNNMS: round(m.SDNNMS, 2), RMSSDMS: round(m.RMSSDMS, 2), PNN50Percent: round(m.PNN50Percent, 2),
		SD1MS: round(m.SD1MS, 2), SD2MS: round(m.SD2MS, 2), LFMS2: round(m.LFMS2, 2), HFMS2: round(m.HFMS2, 2),
		LFHF: defined(m.LFHF, 3), DFAAlpha1: defined(m.DFAAlpha1, 3), SampleEntropy: defined(m.SampleEntropy, 3),
	}
	return block
}

// hingesOnDoubt reports whether SDNN or RMSSD would be another without the beats that
// only just passed for normal. One ectopic beat that is missed can double RMSSD.
func hingesOnDoubt(m hrv.Measures, beats []blockBeat, rr []hrv.Interval) bool {
	const share, leastMS = 0.1, 5 // the accuracy that HRV is held to
	sure := slices.Clone(rr)
	for i := range sure {
		sure[i].NN = rr[i].NN && !beats[i].doubtful && !beats[i+1].doubtful
	}
	agree := func(ms, sureMS float64) bool { return math.Abs(ms-sureMS) <= max(leastMS, share*sureMS) }
	s, ok := hrv.MeasureInTime(sure)
	return !ok || !agree(m.SDNNMS, s.SDNNMS) || !agree(m.RMSSDMS, s.RMSSDMS)
}

// flightHRV adds up the blocks that have HRV.
type flightHRV struct{ hrv.Flight }

func (f *flightHRV) add(b Block) {
	if b.HRV == nil {
		return
	}
	for _, v := range b.RR {
		f.Add(hrv.Interval{EndS: v.T, MS: v.MS, NN: v.NN})
	}
}

func (f *flightHRV) measures() *FlightHRV {
	sdnnMS := f.SDNNMS()
	if math.IsNaN(sdnnMS) {
		return nil
	}
	sdannMS, segments := f.SDANNMS()
	return &FlightHRV{NNS: round(f.NNS(), 1), SDNNMS: round(sdnnMS, 2), SDANNMS: defined(sdannMS, 2), Segments: segments}
}

// defined rounds a measure, or returns nil if it has no value.
func defined(v float64, decimals int) *float64 {
	if !isFinite(v) {
		return nil
	}
	return new(round(v, decimals))
}

// excludeEarlyBeats unmarks both intervals of a beat that comes early and is followed
// by a wait, whatever its class. The sinus node speeds up and slows down over several
// beats, so the limit follows the block's own changes, and spares a lively rhythm.
func excludeEarlyBeats(rr []hrv.Interval) {
	// With people left out of the classes' net, 3 to 5 and 0.08 to 0.12 do as well.
	const usualChanges, leastShare = 4, 0.12
	lengthMS, changeMS := usualInterval(rr)
	limitMS := max(usualChanges*changeMS, leastShare*lengthMS)
	for i := 1; i+1 < len(rr); i++ {
		if min(rr[i-1].MS, rr[i+1].MS)-rr[i].MS > limitMS {
			rr[i].NN, rr[i+1].NN = false, false
		}
	}
}

// usualInterval returns the median length of the NN intervals that follow another,
// and their median change from it. Both are 0 if there are none.
func usualInterval(rr []hrv.Interval) (lengthMS, changeMS float64) {
	lengths, changes := make([]float64, 0, len(rr)), make([]float64, 0, len(rr))
	for i := 1; i < len(rr); i++ {
		if rr[i].NN && rr[i-1].NN {
			lengths, changes = append(lengths, rr[i].MS), append(changes, math.Abs(rr[i].MS-rr[i-1].MS))
		}
	}
	return dsp.Median(lengths), dsp.Median(changes)
}

// excludePauses unmarks an interval that is far longer than both its neighbours:
// a beat was blocked or missed there, and it is no sinus interval.
func excludePauses(rr []hrv.Interval) {
	const pause = 1.45
	for i := range rr {
		neighbour := 0.0
		for _, j := range [...]int{i - 1, i + 1} {
			if j >= 0 && j < len(rr) {
				neighbour = math.Max(neighbour, rr[j].MS)
			}
		}
		if rr[i].MS > pause*neighbour {
			rr[i].NN = false
		}
	}
}

// unfitRhythm says why HRV would mean nothing, if that is so.
func unfitRhythm(beats []blockBeat, rr []hrv.Interval) string {
	var paced, ectopic, supraventricular, nn float64
	for i, v := range rr {
		if beats[i].Class == ClassP {
			paced++
		}
		if beats[i].Class == ClassS {
			supraventricular++
		}
		if beats[i].Kind == BeatEctopic {
			ectopic++
		}
		if v.NN {
			nn++
		}
	}
	lengthMS, changeMS := usualInterval(rr)
	switch n := float64(len(rr)); {
	case paced > maxPacedShare*n:
		return "a pacemaker sets the rhythm"
	case changeMS > maxIrregularity*lengthMS:
		return "the rhythm is irregular throughout, as in atrial fibrillation"
	case nn < minNNShare*n:
		return fmt.Sprintf("only %.0f %% of the intervals lie between normal beats; %.0f %% of the beats are ectopic", math.Floor(100*nn/n), 100*ectopic/n)
	case supraventricular > maxSupraventricularShare*n:
		return fmt.Sprintf("%.0f %% of the beats are supraventricular ectopic, and more may pass for normal", math.Ceil(100*supraventricular/n))
	}
	return ""
}
