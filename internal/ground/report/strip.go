package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	mmPerS  = 25
	mmPerMV = 10
	// rowS is what fits across a page beside its caption.
	rowS = 5
	// pulseMM is the room for the calibration pulse, before the trace.
	pulseMM = 10
	// squareMM is a large square of ECG paper. Rows are a whole number of them high.
	squareMM = 5
	// reachMM is how far a trace may go from the baseline before it is cut off.
	reachMM = 35
	// countsMM is the height given to a trace that has no unit.
	countsMM = 15
	// stepsPerMM lets a trace be written in small whole numbers.
	stepsPerMM = 20
)

// A strip is ECG on ECG paper, in rows that share a baseline and a height.
type strip struct {
	Rows             []stripRow
	Baseline, Height float64
	// MMPerSample and MMPerStep scale the paths of the rows.
	MMPerSample, MMPerStep float64
	Calibrated, Clipped    bool
	// Lead names the lead, where there are several.
	Lead string
}

type stripRow struct {
	StartS float64
	Path   string
	// Marks are the kinds of the beats.
	Marks []label
}

var beatLetters = map[pipeline.BeatKind]string{pipeline.BeatNormal: "N", pipeline.BeatEctopic: "E", pipeline.BeatUnknown: "?"}

// newStrip draws s, or returns nil if it is empty. The beats may be nil.
func newStrip(s pipeline.Strip, beats []pipeline.Beat) *strip {
	perRow := int(math.Round(rowS * s.RateHz))
	if len(s.Samples) < 2 || perRow < 1 {
		return nil
	}
	out := &strip{Lead: s.Lead, Calibrated: s.Unit == "mV", MMPerSample: mmPerS / s.RateHz, MMPerStep: 1.0 / stepsPerMM}
	lo, hi := min(float64(slices.Min(s.Samples)), 0), max(float64(slices.Max(s.Samples)), 0)
	gain := gainFor(out.Calibrated, lo, hi)
	out.Clipped = max(hi, -lo)*gain > reachMM
	out.Baseline, out.Height = rowSize(hi*gain, -lo*gain)

	for from := 0; from < len(s.Samples)-1; from += perRow {
		row := stripRow{StartS: s.Start + float64(from)/s.RateHz}
		row.Path = trace(s.Samples[from:min(from+perRow+1, len(s.Samples))], gain)
		for _, b := range beats {
			if at := b.T - row.StartS; at >= 0 && at < rowS {
				row.Marks = append(row.Marks, label{pulseMM + at*mmPerS, beatLetters[b.Kind]})
			}
		}
		out.Rows = append(out.Rows, row)
	}
	return out
}

// gainFor returns the millimetres per unit of a trace that ranges from lo to hi.
func gainFor(calibrated bool, lo, hi float64) float64 {
	if !calibrated && hi > lo {
		return countsMM / (hi - lo)
	}
	return mmPerMV
}

// rowSize leaves room above a trace for the pulse and letters, and below it for a line of text.
func rowSize(upMM, downMM float64) (baseline, height float64) {
	squares := func(mm float64) float64 { return squareMM * math.Ceil(mm/squareMM) }
	baseline = squares(dsp.Clamp(upMM, mmPerMV, reachMM) + 3)
	return baseline, baseline + squares(dsp.Clamp(downMM, 0, reachMM)+2)
}

// trace writes samples as a path in samples and steps. Lost samples are exactly
// 0, and a long run of them lifts the pen, so that a gap is not drawn as an arrest.
func trace(samples []float32, mmPerUnit float64) string {
	const lostRun = 25
	var d []byte
	var level int64
	var down bool
	for i := 0; i < len(samples); i++ {
		zeros := 0
		for i+zeros < len(samples) && samples[i+zeros] == 0 {
			zeros++
		}
		if zeros >= lostRun {
			i, down = i+zeros-1, false
			continue
		}
		y := int64(math.Round(-stepsPerMM * dsp.Clamp(float64(samples[i])*mmPerUnit, -reachMM, reachMM)))
		if down {
			d = strconv.AppendInt(append(d, " 1 "...), y-level, 10)
		} else {
			d = strconv.AppendInt(append(d, 'M'), int64(i), 10)
			d = append(strconv.AppendInt(append(d, ' '), y, 10), "l0 0"...)
		}
		level, down = y, true
	}
	return string(d)
}

// grid draws lines every so many millimetres, over the largest row.
func grid(every float64) string {
	const width, height = pulseMM + rowS*mmPerS, 2 * (reachMM + squareMM)
	var p path
	for at := 0.0; at <= width; at += every {
		p.move(at, 0)
		p.line(at, height)
		if at <= height {
			p.move(0, at)
			p.line(width, at)
		}
	}
	return p.String()
}
