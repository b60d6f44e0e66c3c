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

const leadII = 1

// material is what the net is taught from.
type material struct {
	people []*person
	noises tool.Noises
}

// A person is one record of LUDB. Its first and last beats have no marks.
type person struct {
	rateHz     float64
	leads      [12][]float64
	found      []float64     // the beats that the detector finds
	marks      []waves.Marks // the cardiologists' marks, timed from the start of the record
	fromS, toS float64       // the ends of the marked part
}

func loadMaterial(ctx context.Context, dir string) (m material, err error) {
	if m.people, err = tool.LoadAll(ctx, dir, "ludb", loadPerson); err != nil {
		return m, err
	}
	m.noises, err = tool.LoadNoises(ctx, dir)
	return m, err
}

func loadPerson(ctx context.Context, path string) (*person, error) {
	p := &person{}
	for i := range p.leads {
		r, err := corpus.Load(ctx, path, "ii", reader.Options{Channel: strconv.Itoa(i)})
		if err != nil {
			return nil, err
		}
		if p.leads[i], p.rateHz, err = r.ReadECG(ctx, math.Inf(1)); err != nil {
			return nil, err
		}
	}
	notes, err := wfdb.ReadAnnotations(strings.TrimSuffix(path, "hea")+"ii", p.rateHz)
	if err != nil {
		return nil, err
	}
	p.readMarks(notes)
	return p, tool.Analyze(ctx, p.leads[leadII], p.rateHz, pipeline.Options{NoGate: true}, func(e pipeline.Event) {
		if b, ok := e.(pipeline.Beat); ok {
			p.found = append(p.found, b.T)
		}
	})
}

// readMarks gives each QRS complex the P wave just before it and the T wave just after.
func (p *person) readMarks(notes []wfdb.Annotation) {
	var blank waves.Marks
	dsp.Fill(blank[:], math.NaN())
	next := blank
	for i := 1; i < len(notes)-1; i++ {
		if notes[i-1].Symbol != '(' || notes[i+1].Symbol != ')' {
			continue
		}
		wave := []float64{notes[i-1].T, notes[i].T, notes[i+1].T}
		switch symbol := notes[i].Symbol; {
		case symbol == 'p':
			copy(next[waves.POn:], wave)
		case symbol == 'N':
			copy(next[waves.QRSOn:], wave)
			p.marks, next = append(p.marks, next), blank
		case symbol == 't' && len(p.marks) > 0 && !p.marks[len(p.marks)-1].Has(waves.TOn):
			copy(p.marks[len(p.marks)-1][waves.TOn:], wave)
		}
	}
	if len(notes) > 0 {
		p.fromS, p.toS = notes[0].T, notes[len(notes)-1].T
	}
}
