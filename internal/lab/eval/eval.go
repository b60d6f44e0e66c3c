// Package eval scores the whole pipeline on a recording whose true beats are
// known, beat by beat as ANSI/AAMI EC57 does, before and after the gate.
package eval

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/timespan"
	"github.com/seatecg/seatecg/pipeline"
)

// A Score totals one recording, or several.
type Score struct {
	// Ungated counts all time, and Gated the usable time.
	Ungated, Gated corpus.Counts
	// Ectopic counts the true ectopic beats, and EctopicKept those in usable time.
	Ectopic, EctopicKept int
	// Kinds counts the true positives in usable time that are, or were called, ectopic.
	Kinds corpus.Counts
	// BadS is the time that the quality label calls bad, and BadKeptS its usable part.
	BadS, BadKeptS float64
	HRV            HRVScore
}

// Add adds o to s.
func (s *Score) Add(o Score) {
	s.Ungated.Add(o.Ungated)
	s.Gated.Add(o.Gated)
	s.Kinds.Add(o.Kinds)
	s.HRV.Add(o.HRV)
	s.Ectopic, s.EctopicKept = s.Ectopic+o.Ectopic, s.EctopicKept+o.EctopicKept
	s.BadS, s.BadKeptS = s.BadS+o.BadS, s.BadKeptS+o.BadKeptS
}

// Kept is the share of all true beats that were found in usable time, in percent.
func (s Score) Kept() float64 { return corpus.Percent(s.Gated.TP, s.Ungated.TP+s.Ungated.FN) }

// WrongPer1000 counts false negatives and false positives in usable time, per 1000 kept.
func (s Score) WrongPer1000() float64 {
	return 10 * corpus.Percent(s.Gated.FN+s.Gated.FP, s.Gated.TP)
}

// Specificity is the share of bad time that the gate dropped, in percent.
func (s Score) Specificity() float64 { return 100 * (1 - s.BadKeptS/s.BadS) }

// Run scores one recording.
func Run(ctx context.Context, r *corpus.Recording, opts pipeline.Options) (Score, error) {
	src, err := r.Open()
	if err != nil {
		return Score{}, err
	}
	var (
		steps   []pipeline.Quality
		usable  timespan.Spans
		times   []float64
		hrv     HRVScore
		ectopic = map[float64]bool{}
	)
	opts.NoGate = true
	err = pipeline.Run(ctx, src, opts, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Quality:
			steps, hrv.TotalS = append(steps, e), e.End
			if e.Usable {
				usable = usable.Add(e.Start, e.End)
			}
		case pipeline.Block:
			hrv.addBlock(r, e)
		case pipeline.Beat:
			times, ectopic[e.T] = append(times, e.T), e.Kind == pipeline.BeatEctopic
		}
	})
	if err = errors.Join(err, src.Close()); err != nil {
		return Score{}, fmt.Errorf("%s: %w", r.Name, err)
	}

	m := r.Match(times)
	s := Score{Ungated: m.Count(corpus.Always), Gated: m.Count(usable.Contains), HRV: hrv}
	for i, b := range r.Beats {
		if b.Ectopic() {
			s.Ectopic++
		}
		if usable.Contains(b.T) {
			s.countKind(b, m.Found[i], ectopic[m.Found[i]])
		}
	}
	for _, q := range steps {
		if !r.Unscored.Contains(q.Start) {
			badS := (q.End - q.Start) * (1 - m.GoodShare(q.Start, q.End))
			s.BadS += badS
			if q.Usable {
				s.BadKeptS += badS
			}
		}
	}
	return s, nil
}

func (s *Score) countKind(b corpus.Beat, foundAt float64, calledEctopic bool) {
	if b.Ectopic() {
		s.EctopicKept++
	}
	switch {
	case math.IsNaN(foundAt):
	case b.Ectopic() && calledEctopic:
		s.Kinds.TP++
	case b.Ectopic():
		s.Kinds.FN++
	case calledEctopic:
		s.Kinds.FP++
	}
}
