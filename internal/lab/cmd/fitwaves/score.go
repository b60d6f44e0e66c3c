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

// pointNames has the points that intervals are measured from.
var pointNames = [waves.Points]string{
	waves.POn: "P onset", waves.POff: "P end", waves.QRSOn: "QRS onset", waves.QRSOff: "QRS end", waves.TOff: "T end",
}

// A score compares marks with the cardiologists'. A mark is found if one of its
// kind lies within 150 ms, and surplus if it is in the marked part and found none.
type score [waves.Points]tally

type tally struct {
	marked, found, surplus int
	sumMS, squaresMS2      float64
	// peopleMS holds the RMS error of each person.
	peopleMS []float64
}

func (t *tally) rmsMS() float64 { return math.Sqrt(t.squaresMS2 / float64(t.found)) }

// pointTimes holds the times at which each point was marked.
type pointTimes [waves.Points][]float64

func (t *pointTimes) add(beatS float64, m waves.Marks) {
	for point := range waves.Points {
		if m.Has(point) {
			t[point] = append(t[point], beatS+m[point])
		}
	}
}

// beats cuts the detector's beats from one lead.
func (p *person) beats(lead int) (beats []waves.Beat) {
	l, left, endS := waves.NewLead(p.rateHz), p.found, 0.0
	cutUntil := func(untilS float64) {
		for ; len(left) > 0 && left[0] < untilS; left = left[1:] {
			if b := new(waves.Beat); l.Cut(b, left[0]) {
				beats = append(beats, *b)
			}
		}
	}
	for samples := range slices.Chunk(p.signals[lead], 100) {
		l.Push(samples)
		endS += float64(len(samples)) / p.rateHz
		cutUntil(endS - 1)
	}
	cutUntil(endS)
	return beats
}

// delineate marks each beat of one lead.
func delineate(net *conv.Net, beats []waves.Beat) (times pointTimes) {
	tracker := waves.NewTracker(waves.NewDelineator(net), func(b *waves.Beat, m waves.Marks) { times.add(b.T, m) })
	for _, b := range beats {
		tracker.Add(&b)
	}
	tracker.Flush()
	return times
}

func (s *score) add(p *person, times pointTimes) {
	for point := range waves.Points {
		row, matched := &s[point], map[float64]bool{}
		var own tally
		for _, m := range p.marks {
			if !m.Has(point) {
				continue
			}
			row.marked++
			if i := slices.IndexFunc(times[point], func(t float64) bool { return math.Abs(t-m[point]) <= corpus.MatchS }); i >= 0 {
				errorMS := 1000 * (times[point][i] - m[point])
				row.sumMS += errorMS
				own.found++
				own.squaresMS2 += errorMS * errorMS
				matched[times[point][i]] = true
			}
		}
		if own.found > 0 {
			row.found += own.found
			row.squaresMS2 += own.squaresMS2
			row.peopleMS = append(row.peopleMS, own.rmsMS())
		}
		for _, t := range times[point] {
			if p.complete && t >= p.fromS && t <= p.toS && !matched[t] {
				row.surplus++
			}
		}
	}
}

func (s *score) String() string {
	var b strings.Builder
	b.WriteString("           marked  found, %  surplus, %  mean error, ms  RMS error, ms  median person  9 in 10  worst\n")
	for point, row := range s {
		if pointNames[point] == "" || row.found == 0 {
			continue
		}
		people := slices.Sorted(slices.Values(row.peopleMS))
		last := len(people) - 1
		fmt.Fprintf(&b, "%-10s %6d %9.1f %11.1f %15.1f %14.1f %14.1f %8.1f %6.1f\n", pointNames[point], row.marked,
			corpus.Percent(row.found, row.marked), corpus.Percent(row.surplus, row.marked),
			row.sumMS/float64(row.found), row.rmsMS(), people[last/2], people[last*9/10], people[last])
	}
	return b.String()
}
