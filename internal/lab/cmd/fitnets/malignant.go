package main

import (
	"context"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

// A malignantLead has its rhythms marked. Its Unscored time is whatever may pass
// for ventricular waves, those waves themselves included.
type malignantLead struct {
	lead
	database                  string
	fibrillation, tachycardia timespan.Spans
}

// loadForWaves adds to the material what only the net for ventricular waves is fitted on.
func (m *material) loadForWaves(ctx context.Context, dir string) (err error) {
	for _, database := range []struct {
		name     string
		channels int
	}{{"vfdb", 2}, {"cudb", 1}} {
		paths, err := tool.Headers(dir, database.name)
		if err != nil {
			return err
		}
		for i := range database.channels * len(paths) {
			person, channel := i/database.channels, i%database.channels
			l := malignantLead{database: database.name}
			if l.lead, err = readLead(ctx, paths[person], channel); err != nil {
				return err
			}
			l.person = person
			notes, err := wfdb.ReadAnnotations(strings.TrimSuffix(paths[person], "hea")+"atr", l.rateHz)
			if err != nil {
				return err
			}
			l.mark(notes)
			m.malignant = append(m.malignant, l)
		}
	}
	if err := m.loadHandheld(ctx, dir); err != nil {
		return err
	}
	others, err := loadLeads(ctx, dir, "qtdb", "atr", 2)
	m.long = append(m.long, others...)
	return err
}

// readLead returns a lead without its beats. A lost sample holds the one before.
func readLead(ctx context.Context, path string, channel int) (l lead, err error) {
	open := func() (corpus.Source, error) {
		return reader.Open(path, reader.Options{Channel: strconv.Itoa(channel)})
	}
	l = lead{Recording: &corpus.Recording{Name: filepath.Base(path), Open: open}, first: channel == 0}
	l.ecg, l.rateHz, err = l.ReadECG(ctx, math.Inf(1))
	held := 0.0
	for i, v := range l.ecg {
		if !math.IsNaN(v) {
			held = v
		}
		l.ecg[i] = held
	}
	return l, err
}

// mark takes the rhythms from the annotations. Where beats are marked too, a
// fast run of them may be a ventricular tachycardia that nobody named.
func (l *malignantLead) mark(notes []wfdb.Annotation) {
	const runBeats, fastPerS = 4, 2.1
	var changes []wfdb.Annotation
	var beats []float64
	for _, note := range notes {
		if note.Symbol == '+' {
			changes = append(changes, note)
		} else if note.IsBeat() {
			beats = append(beats, note.T)
		}
	}
	changes = append(changes, wfdb.Annotation{T: float64(len(l.ecg)) / l.rateHz})
	var unscored []timespan.Span
	for i, next := range changes[1:] {
		span := timespan.Span{Start: changes[i].T, End: next.T}
		switch strings.Trim(changes[i].Aux, "(\x00") {
		case "VF", "VFIB", "VFL":
			l.fibrillation = l.fibrillation.Add(span.Start, span.End)
		case "VT":
			l.tachycardia = l.tachycardia.Add(span.Start, span.End)
		case "HGEA", "ASYS", "NOISE", "?":
		default:
			continue
		}
		unscored = append(unscored, span)
	}
	for i := runBeats; i < len(beats); i++ {
		if from := beats[i-runBeats]; (beats[i]-from)*fastPerS < runBeats {
			unscored = append(unscored, timespan.Span{Start: from, End: beats[i]})
		}
	}
	l.Unscored = timespan.Union(unscored)
}
