package main

import (
	"context"
	"math"
	"strconv"
	"time"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

// A lead is one ECG in memory, with its true beats.
type lead struct {
	*corpus.Recording
	database string
	person   int
	first    bool // it is the first lead of its record
	ecg      []float64
	rateHz   float64
	// ventricular lists the beats that are.
	ventricular []int
}

func (l *lead) durationS() float64 { return float64(len(l.ecg)) / l.rateHz }

// material is what scenes are made of.
type material struct {
	long, short, simulated []lead
	tool.Noises
	handheld []lead
	// Only the net for ventricular waves is fitted on these.
	malignant []malignantLead
	// artifact is cut from the handheld strips, for the net of hindsight.
	artifact corpus.Noise
	// paced holds the people of ludb who have a pacemaker, for the net of the classes.
	paced []lead
}

func loadMaterial(ctx context.Context, dir string) (m material, err error) {
	if m.long, err = loadLeads(ctx, dir, "mitdb", "atr", 2); err != nil {
		return m, err
	}
	if m.short, err = loadLeads(ctx, dir, "ludb", "ii", 12); err != nil {
		return m, err
	}
	if m.Noises, err = tool.LoadNoises(ctx, dir); err != nil {
		return m, err
	}
	const passengers, firstSeed = 16, 2000 // seeds that no published figure uses
	for i := range passengers {
		r, err := corpus.Simulate(ctx, uint64(firstSeed+i), time.Hour)
		if err != nil {
			return m, err
		}
		l := lead{Recording: r, person: i}
		if l.ecg, l.rateHz, err = r.ReadECG(ctx, math.Inf(1)); err != nil {
			return m, err
		}
		m.simulated = append(m.simulated, l)
	}
	return m, nil
}

func loadLeads(ctx context.Context, dir, folder, annotator string, channels int) (leads []lead, err error) {
	paths, err := tool.Headers(dir, folder)
	if err != nil {
		return nil, err
	}
	for person, path := range paths {
		for channel := range channels {
			l := lead{database: folder, person: person, first: channel == 0}
			if l.Recording, err = corpus.Load(ctx, path, annotator, reader.Options{Channel: strconv.Itoa(channel)}); err != nil {
				return nil, err
			}
			if l.ecg, l.rateHz, err = l.ReadECG(ctx, math.Inf(1)); err != nil {
				return nil, err
			}
			for i, b := range l.Beats {
				if b.Symbol == 'V' {
					l.ventricular = append(l.ventricular, i)
				}
			}
			leads = append(leads, l)
		}
	}
	return leads, nil
}

// split returns the material without one fold of the people and of each noise,
// and that fold.
func (m material) split(fold, folds int) (rest, out material) {
	rest.short, rest.simulated, rest.handheld, rest.paced = m.short, m.simulated, m.handheld, m.paced
	rest.long, out.long = tool.Split(m.long, func(l lead) int { return l.person }, fold, folds)
	rest.malignant, out.malignant = tool.Split(m.malignant, func(l malignantLead) int { return l.person }, fold, folds)
	cut := func(n corpus.Noise) (rest, out corpus.Noise) {
		from, to := fold*len(n.Samples)/folds, (fold+1)*len(n.Samples)/folds
		kept := append(append([]float64(nil), n.Samples[:from]...), n.Samples[to:]...)
		return corpus.Noise{Samples: kept, RateHz: n.RateHz}, corpus.Noise{Samples: n.Samples[from:to], RateHz: n.RateHz}
	}
	rest.Motion, out.Motion = cut(m.Motion)
	rest.Muscle, out.Muscle = cut(m.Muscle)
	rest.Baseline, out.Baseline = cut(m.Baseline)
	return rest, out
}
