package report

import (
	"slices"

	"github.com/seatecg/seatecg/pipeline"
)

// leadWaves draws every lead's median beat, in the fullest strip and in that with the longest QTc.
type leadWaves struct {
	*flight
	Strips           int
	fullest, longest pipeline.LeadWaves
	qtcsMS           []float64
}

func (l *leadWaves) add(e pipeline.Event) {
	strip, ok := e.(pipeline.LeadWaves)
	if !ok {
		return
	}
	strip.Leads = slices.DeleteFunc(slices.Clone(strip.Leads), func(b pipeline.LeadBeat) bool { return len(b.Samples) == 0 })
	if len(strip.Leads) == 0 {
		return
	}
	l.Strips++
	if len(strip.Leads) > len(l.fullest.Leads) {
		l.fullest = strip
	}
	if qtc := strip.QTcFridericiaMS; qtc != nil {
		l.qtcsMS = append(l.qtcsMS, *qtc)
		if l.longest.QTcFridericiaMS == nil || *qtc > *l.longest.QTcFridericiaMS {
			l.longest = strip
		}
	}
}

// A qtcRange sums up the strips that have a QTc.
type qtcRange struct{ ShortestMS, MedianMS, LongestMS float64 }

// QTc is nil unless several strips have one.
func (l *leadWaves) QTc() *qtcRange {
	if len(l.qtcsMS) < 2 {
		return nil
	}
	sorted := slices.Sorted(slices.Values(l.qtcsMS))
	last := len(sorted) - 1
	return &qtcRange{sorted[0], (sorted[last/2] + sorted[(last+1)/2]) / 2, sorted[last]}
}

// A stripSheet is the leads of one strip, on one scale.
type stripSheet struct {
	pipeline.LeadWaves
	beatScale
	Title string
	Views []leadBeatView
	// Missing names the leads that have no median beat.
	Missing []string
}

type leadBeatView struct {
	pipeline.LeadBeat
	beatDrawing
}

// Sheets has the strips that are drawn.
func (l *leadWaves) Sheets() []stripSheet {
	sheets := []stripSheet{l.newSheet("First strip with the most leads", l.fullest)}
	if l.longest.QTcFridericiaMS != nil && l.longest.Start != l.fullest.Start {
		sheets = append(sheets, l.newSheet("Strip with the longest QTc", l.longest))
	}
	return sheets
}

func (l *leadWaves) newSheet(title string, strip pipeline.LeadWaves) stripSheet {
	var beats []*pipeline.MedianBeat
	for i := range strip.Leads {
		beats = append(beats, &strip.Leads[i].MedianBeat)
	}
	sheet := stripSheet{LeadWaves: strip, beatScale: newBeatScale(l.Calibrated(), beats), Title: title}
	for _, b := range strip.Leads {
		sheet.Views = append(sheet.Views, leadBeatView{b, sheet.draw(&b.MedianBeat)})
	}
	for _, signal := range l.Info.ECG {
		if !slices.ContainsFunc(strip.Leads, func(b pipeline.LeadBeat) bool { return b.Lead == signal.Name }) {
			sheet.Missing = append(sheet.Missing, signal.Name)
		}
	}
	return sheet
}
