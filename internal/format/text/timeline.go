package text

import (
	"errors"
	"io"
	"math"
)

// A timeline gives each row its sample number. Rows follow each other whatever
// their stamps say, unless the clock moves ahead of them and stays ahead: then
// the rows between were lost.
type timeline struct {
	*rows
	// ahead is a ring of the rows from number given to number taken.
	ahead        []row
	given, taken int
	ended        bool
	lastTime     float64 // the time of the latest row taken

	// behind is a ring of the latest delays: the clock, in steps, less the sample number.
	behind []float64
	delays int
	latest float64 // the highest time given
	late   int     // rows given since, all with a lower time

	sample    int64 // the sample that the next row will be
	gaps      tally
	lost      float64
	backwards tally
	fit       lineFit
	summary   footer
}

func newTimeline(table *Table) *timeline {
	n := len(table.signals)
	s := &rows{layout: table.layout, lines: table.source.lines(), signals: table.signals, unreadable: make([]tally, n), tooLarge: make([]tally, n)}
	t := &timeline{rows: s, ahead: make([]row, 1), lastTime: math.NaN(), latest: math.NaN()}
	if s.clock != nil {
		t.ahead, t.behind = make([]row, s.clock.window), make([]float64, s.clock.window)
	}
	for i := range t.ahead {
		t.ahead[i].values = make([]float64, n)
	}
	return t
}

// next returns a row that is valid until the next call, and its sample number, or io.EOF.
func (t *timeline) next() (*row, int64, error) {
	for !t.ended && t.taken-t.given < len(t.ahead) {
		r := &t.ahead[t.taken%len(t.ahead)]
		if err := t.rows.next(r); errors.Is(err, io.EOF) {
			t.ended = true
			break
		} else if err != nil {
			return nil, 0, err
		}
		t.taken++
		if !math.IsNaN(r.time) {
			if !math.IsNaN(t.lastTime) {
				r.time = t.clock.unwrap(r.time, t.lastTime)
			}
			t.lastTime = r.time
		}
	}
	if t.given == t.taken {
		return nil, 0, io.EOF
	}
	r := &t.ahead[t.given%len(t.ahead)]
	if !math.IsNaN(r.time) {
		t.place(r)
	}
	t.given++
	t.sample++
	return r, t.sample - 1, nil
}

func (t *timeline) place(r *row) {
	const farthest = 1 << 40 // keeps the sample number in range until Open refuses the file
	c := t.clock
	switch rise := (r.time - t.latest) / c.step; {
	case rise < -c.spread-0.5:
		t.late++
		if t.late == 1 {
			t.backwards.add(r.line)
		}
		if t.late < c.window {
			return
		}
		// The clock was set back, or the highest time was a stray one.
		t.delays = 0
		t.fit.cut()
	case rise > 1+c.leastGap:
		if lost := t.lostBefore(); lost > 0 {
			t.gaps.add(r.line)
			t.lost += lost
			t.sample = min(t.sample+int64(min(lost, farthest)), farthest)
			t.fit.cut()
		} else if rise > 1+c.leastGap+2*c.spread {
			t.latest, t.late = r.time, 0
			return // a stray time, which would bend the fit
		}
	}
	if t.late >= c.window || !(r.time < t.latest) {
		t.latest = r.time
	}
	t.late = 0
	t.behind[t.delays%len(t.behind)] = r.time/c.step - float64(t.sample)
	t.delays++
	t.fit.add(float64(t.sample), r.time)
}

// lostBefore returns how many rows were lost before the next one.
func (t *timeline) lostBefore() float64 {
	c := t.clock
	before, after := math.Inf(1), math.Inf(1)
	for _, delay := range t.behind[:min(t.delays, len(t.behind))] {
		before = min(before, delay)
	}
	least := c.leastGap
	if t.delays < c.window || t.taken-t.given < c.window {
		least += c.spread // a short window may not show the least delay
	}
	for i := 0; i < t.taken-t.given && after-before > least; i++ {
		if time := t.ahead[(t.given+i)%len(t.ahead)].time; !math.IsNaN(time) {
			after = min(after, time/c.step-float64(t.sample+int64(i)))
		}
	}
	if after-before > least {
		return math.Round(after - before)
	}
	return 0
}

// A lineFit finds the one slope that best fits several runs of points, by least squares.
type lineFit struct {
	n, originY, meanX, meanY float64 // these describe the current run
	sumXX, sumXY             float64
}

func (f *lineFit) cut() { f.n, f.meanX, f.meanY = 0, 0, 0 }

func (f *lineFit) add(x, y float64) {
	f.n++
	if f.n == 1 {
		f.originY = y
	}
	y -= f.originY
	dx := x - f.meanX
	f.meanX += dx / f.n
	f.meanY += (y - f.meanY) / f.n
	f.sumXX += dx * (x - f.meanX)
	f.sumXY += dx * (y - f.meanY)
}

func (f *lineFit) slope() float64 { return f.sumXY / f.sumXX }
