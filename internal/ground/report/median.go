package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// maxMedians keeps the drawings of a long flight to a page.
	maxMedians = 12
	// medianZoom enlarges ECG paper, as is usual for median beats.
	medianZoom = 2
)

// medians draws the blocks' median beats with their marks and figures.
type medians struct {
	*flight
	blocks []pipeline.Block
	// shiftsS holds the times of the postural ST shifts.
	shiftsS []float64
}

// A medianView is the beat of one block.
type medianView struct {
	pipeline.Block
	beatDrawing
	// Postural says that the ST level has stepped with the posture since the view before.
	Postural bool
}

func (m *medians) add(e pipeline.Event) {
	if p, ok := e.(pipeline.Posture); ok && p.STPostural {
		m.shiftsS = append(m.shiftsS, p.End)
	}
	if b, ok := e.(pipeline.Block); ok && b.Median != nil && len(b.Median.Samples) > 0 {
		b.RR = nil
		m.blocks = append(m.blocks, b)
	}
}

// A medianSheet is the beats that are shown, of so many, on one scale.
type medianSheet struct {
	*flight
	beatScale
	Views []medianView
	Of    int
}

// View is nil if no block has a median beat.
func (m *medians) View() *medianSheet {
	if len(m.blocks) == 0 {
		return nil
	}
	var shown []pipeline.Block
	var beats []*pipeline.MedianBeat
	for i, n := 0, min(len(m.blocks), maxMedians); i < n; i++ {
		b := m.blocks[i*(len(m.blocks)-1)/max(n-1, 1)]
		shown, beats = append(shown, b), append(beats, b.Median)
	}
	scale := newBeatScale(m.Calibrated(), beats)
	var views []medianView
	for i, b := range shown {
		v := medianView{Block: b, beatDrawing: scale.draw(b.Median)}
		v.Postural = i > 0 && slices.ContainsFunc(m.shiftsS, func(t float64) bool { return t > middle(shown[i-1]) && t <= middle(b) })
		views = append(views, v)
	}
	return &medianSheet{m.flight, scale, views, len(m.blocks)}
}

// middle parts a block so that its median has the shape of whichever side is longer.
func middle(b pipeline.Block) float64 { return (b.Start + b.End) / 2 }

// A beatScale is shared by median beats that stand side by side. It is in the
// millimetres of plain ECG paper.
type beatScale struct{ gain, baseline, height float64 }

// newBeatScale halves the usual gain until the tallest beat fits.
func newBeatScale(calibrated bool, beats []*pipeline.MedianBeat) beatScale {
	var lo, hi float64
	for _, b := range beats {
		lo, hi = min(lo, float64(slices.Min(b.Samples))), max(hi, float64(slices.Max(b.Samples)))
	}
	gain := gainFor(calibrated, lo, hi)
	for (hi-lo)*gain > reachMM-2*squareMM {
		gain /= 2
	}
	baseline := squareMM * math.Ceil((hi*gain+0.5)/squareMM)
	return beatScale{gain, baseline, baseline + math.Ceil(-lo*gain) + 4}
}

// ZoomedGain is that on the page.
func (c beatScale) ZoomedGain() float64 { return medianZoom * c.gain }

// A beatDrawing is a median beat with its marks.
type beatDrawing struct {
	Height, ZoomedHeight float64
	Trace, Ticks         string
	Names                []label
	// Figures are PR, QRS, QT, both QTc and ST.
	Figures [6]string
}

func (c beatScale) draw(m *pipeline.MedianBeat) beatDrawing {
	v := beatDrawing{Height: c.height, ZoomedHeight: medianZoom * c.height}
	x := func(s float64) float64 { return (s - m.Start) * mmPerS }
	y := func(s float64) float64 {
		i := dsp.Clamp(math.Round((s-m.Start)*m.RateHz), 0, float64(len(m.Samples)-1))
		return c.baseline - c.gain*float64(m.Samples[int(i)])
	}
	var trace, ticks path
	trace.move(0, y(m.Start))
	for i := range m.Samples {
		s := m.Start + float64(i)/m.RateHz
		trace.line(x(s), y(s))
	}
	marks := m.Marks.InOrder()
	for wave, name := range []string{"P", "QRS", "T"} {
		on, off := marks[3*wave], marks[3*wave+2]
		if on == nil || off == nil {
			continue
		}
		for _, s := range []float64{*on, *off} {
			ticks.move(x(s), y(s)-1.5)
			ticks.line(x(s), y(s)+1.5)
		}
		v.Names = append(v.Names, label{x((*on + *off) / 2), name})
	}
	v.Trace, v.Ticks = trace.String(), ticks.String()
	for i, ms := range []*float64{m.PRMS, &m.QRSMS, m.QTMS, m.QTcBazettMS, m.QTcFridericiaMS} {
		v.Figures[i] = figure("%.0f", ms)
	}
	v.Figures[5] = figure("%+.2f\u00a0mV", m.STMV)
	return v
}

func figure(format string, v *float64) string {
	if v == nil {
		return "–"
	}
	return fmt.Sprintf(format, *v)
}
