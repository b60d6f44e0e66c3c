package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/nn/conv"
)

// results are the scores of one database.
type results struct {
	scoredLead, otherLeads score
	// The errors of each person's QT: from the median beat of the scored lead, and from those of all leads together.
	aloneMS, togetherMS []float64
}

func (r *results) add(net *conv.Net, p *person) {
	var medians []waves.Beat
	for lead := range p.leads {
		beats := p.beats(lead)
		s := &r.otherLeads
		if lead == p.scored {
			s = &r.scoredLead
		}
		s.add(p, delineate(net, beats))
		medians = append(medians, p.medianBeat(beats))
	}
	each, together := waves.NewDelineator(net).MarkTogether(medians)
	var markedMS []float64
	for _, m := range p.marks {
		markedMS = appendQT(markedMS, m, 0)
	}
	if len(markedMS) > 0 {
		referenceMS := dsp.Median(markedMS)
		r.aloneMS = appendQT(r.aloneMS, each[p.scored], referenceMS)
		r.togetherMS = appendQT(r.togetherMS, together, referenceMS)
	}
}

// appendQT appends by how much QT exceeds a reference, if there is a QT.
func appendQT(errorsMS []float64, m waves.Marks, referenceMS float64) []float64 {
	if !m.Has(waves.TOff) {
		return errorsMS
	}
	return append(errorsMS, 1000*(m[waves.TOff]-m[waves.QRSOn])-referenceMS)
}

// medianBeat returns the median of those beats that the cardiologists marked.
func (p *person) medianBeat(beats []waves.Beat) waves.Beat {
	var stack waves.Stack
	for _, b := range beats {
		if slices.ContainsFunc(p.marks, func(m waves.Marks) bool { return math.Abs(m[waves.QRSPeak]-b.T) <= corpus.MatchS }) {
			stack.Add(&b)
		}
	}
	median, _ := stack.TakeMedian(math.Inf(1))
	if last := len(p.found) - 1; last > 0 {
		median.BeforeS = (p.found[last] - p.found[0]) / float64(last)
		median.AfterS = median.BeforeS
	}
	return median
}

func (r *results) String() string {
	return fmt.Sprintf("The scored lead\n%sThe other leads, against the same marks\n%sQT of the scored lead: %s\nQT of the leads together: %s\n",
		&r.scoredLead, &r.otherLeads, describeErrors(r.aloneMS), describeErrors(r.togetherMS))
}

func describeErrors(errorsMS []float64) string {
	if len(errorsMS) == 0 {
		return "never found"
	}
	mean, deviation := stat.MeanStdDev(errorsMS, nil)
	return fmt.Sprintf("%d people, error %+.1f ± %.1f ms, from %+.0f to %+.0f", len(errorsMS), mean, deviation, slices.Min(errorsMS), slices.Max(errorsMS))
}
