package main

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/pipeline"
)

// A database is a folder of records with cardiologists' marks.
type database struct {
	folder, annotator string
	leads             int
	// scored is the lead that is compared with the marks.
	scored int
	// complete says that a wave without marks is not there, from the first mark to the last.
	complete bool
}

var (
	ludb = &database{folder: "ludb", annotator: "ii", leads: 12, scored: 1, complete: true}
	// Only some beats of qtdb are marked, with both leads in view, and mostly without the onset of T.
	qtdb = &database{folder: "qtdb", annotator: "q1c", leads: 2}
)

// material is what the net is taught from.
type material struct {
	people []*person
	noises tool.Noises
}

// A person is the marked part of one record, with some seconds on each side.
type person struct {
	*database
	rateHz     float64
	signals    [][]float64
	found      []float64     // the beats that the detector finds
	marks      []waves.Marks // the cardiologists' marks, timed from the start of the signals
	fromS, toS float64       // the ends of the marked part
}

func loadMaterial(ctx context.Context, dir string, databases ...*database) (m material, err error) {
	for _, d := range databases {
		people, err := tool.LoadAll(ctx, dir, d.folder, d.loadPerson)
		if err != nil {
			return m, err
		}
		m.people = append(m.people, people...)
	}
	m.noises, err = tool.LoadNoises(ctx, dir)
	return m, err
}

func (d *database) loadPerson(ctx context.Context, path string) (*person, error) {
	stem := strings.TrimSuffix(path, ".hea")
	p := &person{database: d, signals: make([][]float64, d.leads)}
	for i := range p.signals {
		r, err := corpus.Load(ctx, path, d.annotator, reader.Options{Channel: strconv.Itoa(i)})
		if err != nil {
			return nil, err
		}
		if p.signals[i], p.rateHz, err = r.ReadECG(ctx, math.Inf(1)); err != nil {
			return nil, err
		}
	}
	notes, err := wfdb.ReadAnnotations(stem+"."+d.annotator, p.rateHz)
	if err != nil {
		return nil, err
	}
	p.crop(notes)
	p.readMarks(notes)
	return p, tool.Analyze(ctx, p.signals[d.scored], p.rateHz, pipeline.Options{NoGate: true}, func(e pipeline.Event) {
		if b, ok := e.(pipeline.Beat); ok {
			p.found = append(p.found, b.T)
		}
	})
}

// crop drops what lies far from the notes, and moves their times to match.
func (p *person) crop(notes []wfdb.Annotation) {
	const marginS = 10
	if len(notes) == 0 {
		return
	}
	fromS, toS := max(math.Floor(notes[0].T)-marginS, 0), notes[len(notes)-1].T+marginS
	for i, signal := range p.signals {
		p.signals[i] = signal[int(fromS*p.rateHz):min(int(toS*p.rateHz), len(signal))]
	}
	for i := range notes {
		notes[i].T -= fromS
	}
	p.fromS, p.toS = notes[0].T, notes[len(notes)-1].T
}

// readMarks gives each QRS complex the P wave just before it and the T wave just after.
func (p *person) readMarks(notes []wfdb.Annotation) {
	var blank waves.Marks
	dsp.Fill(blank[:], math.NaN())
	next := blank
	for i := 1; i < len(notes)-1; i++ {
		if notes[i+1].Symbol != ')' {
			continue
		}
		wave := []float64{notes[i-1].T, notes[i].T, notes[i+1].T}
		if notes[i-1].Symbol != '(' {
			if p.complete || notes[i].Symbol != 't' {
				continue
			}
			wave[0] = math.NaN()
		}
		switch symbol := notes[i].Symbol; {
		case symbol == 'p':
			copy(next[waves.POn:], wave)
		case symbol == 'N':
			copy(next[waves.QRSOn:], wave)
			p.marks, next = append(p.marks, next), blank
		case symbol == 't' && len(p.marks) > 0 && !p.marks[len(p.marks)-1].Has(waves.TOff):
			copy(p.marks[len(p.marks)-1][waves.TOn:], wave)
		}
	}
}

// adjacent reports whether there are marked beats i and i+1, with no other between them.
func (p *person) adjacent(i int) bool {
	if i < 0 || i+1 >= len(p.marks) {
		return false
	}
	for _, t := range p.found {
		if t > p.marks[i][waves.QRSPeak]+corpus.MatchS && t < p.marks[i+1][waves.QRSPeak]-corpus.MatchS {
			return false
		}
	}
	return true
}
