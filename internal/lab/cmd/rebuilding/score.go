package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
)

// A score sums over the seconds of each burial but its first and last. A second
// that was not rebuilt counts as it is, with a confidence of 0.
type score struct {
	seconds, correlation, residue, confidenceError, rebuilt float64
	// others counts the samples that lie over 1.5 s from a burial of their lead.
	others, altered float64
}

func (s *score) add(truth *repairtest.Record, result *repairtest.Result, burials []burial) {
	for _, b := range burials {
		for t := b.startS + 1; t < b.endS-1; t++ {
			correlation, residue := result.Compare(truth, b.lead, t, t+1)
			confidence, rebuilt := result.Confidence(b.lead, t+0.5)
			s.seconds++
			s.correlation += correlation
			s.residue += residue
			s.confidenceError += math.Abs(confidence - correlation)
			if rebuilt {
				s.rebuilt++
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

func (s *score) String() string {
	return fmt.Sprintf("%12.4f %8.1f %18.3f %10.1f %17.2f", s.correlation/s.seconds, 100*s.residue/s.seconds,
		s.confidenceError/s.seconds, 100*s.rebuilt/s.seconds, 100*s.altered/s.others)
}
