package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
)

// A beat is confidently wrong if its confidence is above highConfidence and its
// correlation below lowCorrelation.
const highConfidence, lowCorrelation = 0.9, 0.7

// A score sums over the seconds of each burial but its first and last. A second
// that was not rebuilt counts as it is, with a confidence of 0.
type score struct {
	seconds, correlation, residue, confidenceError, rebuilt float64
	// others counts the samples that lie over 1.5 s from a burial of their lead.
	others, altered float64
	// ectopic counts the buried ventricular beats, once for each lead.
	ectopic, ectopicCorrelation, confidentlyWrong float64
}

func (s *score) add(truth person, result *repairtest.Result, burials []burial) {
	for _, b := range burials {
		for t := b.startS + 1; t < b.endS-1; t++ {
			correlation, residue := result.Compare(truth.Record, b.lead, t, t+1)
			confidence, rebuilt := result.Confidence(b.lead, t+0.5)
			s.seconds++
			s.correlation += correlation
			s.residue += residue
			s.confidenceError += math.Abs(confidence - correlation)
			if rebuilt {
				s.rebuilt++
			}
		}
		for _, t := range truth.ectopicS {
			if t > b.startS && t < b.endS {
				s.addEctopic(truth, result, b.lead, t)
			}
		}
	}
	for lead, x := range truth.ECG {
		for t := 0.0; t < truth.Seconds()-0.05; t += 0.05 {
			if !slices.ContainsFunc(burials, func(b burial) bool { return b.lead == lead && t > b.startS-1.5 && t < b.endS+1.5 }) {
				s.others++
				if i := truth.Index(t); x[i] != result.ECG[lead][i] {
					s.altered++
				}
			}
		}
	}
}

// addEctopic compares the QRS complex and T wave of the beat at t.
func (s *score) addEctopic(truth person, result *repairtest.Result, lead int, t float64) {
	correlation, _ := result.Compare(truth.Record, lead, t-0.1, min(t+0.35, truth.Seconds()))
	confidence, _ := result.Confidence(lead, t)
	s.ectopic++
	s.ectopicCorrelation += correlation
	if confidence > highConfidence && correlation < lowCorrelation {
		s.confidentlyWrong++
	}
}

func (s *score) meanCorrelation() float64 { return s.correlation / s.seconds }

const scoreHeading = "correlation\terror %\tconfidence off by\trebuilt %\tothers altered %\tectopic\ttheir correlation\tconfidently wrong"

func (s *score) String() string {
	return fmt.Sprintf("%.4f\t%.1f\t%.3f\t%.1f\t%.2f\t%.0f\t%.3f\t%.0f", s.meanCorrelation(), 100*s.residue/s.seconds,
		s.confidenceError/s.seconds, 100*s.rebuilt/s.seconds, 100*s.altered/s.others,
		s.ectopic, s.ectopicCorrelation/max(s.ectopic, 1), s.confidentlyWrong)
}
