package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/nn/conv"
)

var pointNames = [waves.Points]string{"P onset", "P peak", "P end", "QRS onset", "QRS peak", "QRS end", "T onset", "T peak", "T end"}

// A score compares marks with the cardiologists'. A mark is found if one of its
// kind lies within 150 ms, and surplus if it is in the marked part and found none.
type score [waves.Points]struct {
	marked, found, surplus int
	sumMS, squaresMS2      float64
}

func (s *score) addAll(net *conv.Net, people []*person) {
	for _, p := range people {
		s.add(p, delineate(net, p))
	}
}

// delineate returns the times of each point in lead II.
func delineate(net *conv.Net, p *person) (times [waves.Points][]float64) {
	lead := waves.NewLead(p.rateHz)
	for samples := range slices.Chunk(p.leads[leadII], 100) {
		lead.Push(samples)
	}
	tracker := waves.NewTracker(net, func(b *waves.Beat, m waves.Marks) {
		for point := range waves.Points {
			if m.Has(point) {
				times[point] = append(times[point], b.T+m[point])
			}
		}
	})
	var b waves.Beat
	for _, t := range p.found {
		if lead.Cut(&b, t) {
			tracker.Add(&b)
		}
	}
	tracker.Flush()
	return times
}

func (s *score) add(p *person, times [waves.Points][]float64) {
	for point := range waves.Points {
		row, matched := &s[point], map[float64]bool{}
		for _, m := range p.marks {
			if !m.Has(point) {
				continue
			}
			row.marked++
			if i := slices.IndexFunc(times[point], func(t float64) bool { return math.Abs(t-m[point]) <= corpus.MatchS }); i >= 0 {
				errorMS := 1000 * (times[point][i] - m[point])
				row.found, row.sumMS, row.squaresMS2 = row.found+1, row.sumMS+errorMS, row.squaresMS2+errorMS*errorMS
				matched[times[point][i]] = true
			}
		}
		for _, t := range times[point] {
			if t >= p.fromS && t <= p.toS && !matched[t] {
				row.surplus++
			}
		}
	}
}

func (s *score) String() string {
	var b strings.Builder
	b.WriteString("           marked  found, %  surplus, %  mean error, ms  RMS error, ms\n")
	for point, row := range s {
		fmt.Fprintf(&b, "%-10s %6d %9.1f %11.1f %15.1f %14.1f\n", pointNames[point], row.marked, corpus.Percent(row.found, row.marked),
			corpus.Percent(row.surplus, row.marked), row.sumMS/float64(row.found), math.Sqrt(row.squaresMS2/float64(row.found)))
	}
	return b.String()
}
