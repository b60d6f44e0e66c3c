package text

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// A clock is the column that says when each row was taken.
type clock struct {
	column int     // the column of times, or -1 if a device trusts none
	counts bool    // the column counts rows, not time
	unitS  float64 // seconds in one of its units, or 0 if that is not known
	wrap   float64 // where it starts again from 0, or 0
	step   float64 // the column's rise from one row to the next
	// The clock must fall behind by leastGap rows, and stay so for window
	// rows, before rows count as lost. Its jitter spans spread rows.
	leastGap, spread float64
	window           int
}

// An ECG's rate lies between these, so no two of s, ms, µs and ns can both fit.
const slowestHz, fastestHz = 50, 4200

func (f *field) value(cell []byte) float64 {
	if f.stamps {
		return stamp(cell)
	}
	return number(cell, f.thousands)
}

// values returns the numbers that the head has in a column.
func (l *layout) values(column int) []float64 {
	var values []float64
	for _, cell := range l.cells(column) {
		if v := l.fields[column].value(cell); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	return values
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}

func differences(values []float64) []float64 {
	var d []float64
	for i := 1; i < len(values); i++ {
		d = append(d, values[i]-values[i-1])
	}
	return d
}

func median(values []float64) float64 { return dsp.Median(slices.Clone(values)) }

// mostly reports whether nine in ten values pass a test.
func mostly(values []float64, is func(float64) bool) bool {
	return len(values) > 0 && 10*count(values, is) >= 9*len(values)
}

func countsRows(values []float64) bool {
	return mostly(differences(values), func(d float64) bool { return d == 1 })
}

// findClock sets aside the columns that keep time or count rows, and chooses the best.
func (l *layout) findClock() error {
	var candidates []*clock
	for i := range l.fields {
		f, values := &l.fields[i], l.values(i)
		steps := differences(values)
		named := f.stamps || timeName.MatchString(f.heading)
		// No signal rises for as long as a clock does.
		rises := i == 0 && len(l.fields) > 1 && !namesECG.MatchString(f.heading) &&
			(mostly(steps, func(d float64) bool { return d > 0 }) || len(steps) > 0 && slices.IsSorted(values) && values[0] < values[len(values)/2])
		if !named && !rises && !counterName.MatchString(f.heading) {
			continue
		}
		f.ignored = true
		c := &clock{column: i, unitS: secondsIn(f.Unit)}
		switch {
		case named && mostly(steps, func(d float64) bool { return d < 0 && (!f.stamps || d > -dayS/2) }):
			return errors.New("the time column runs backwards; sort the rows by time, earliest first")
		case f.stamps:
			c.unitS = 1
			if cells := l.cells(i); 2*count(cells, hasFullDate) < len(cells) {
				c.wrap = dayS
			}
		case c.unitS > 0:
		case countsRows(values) && (!named || values[0] < 1e11): // larger values are Unix milliseconds
			c.counts = true
		case named || !allWhole(values):
			c.unitS = plausibleUnit(values, named)
		default:
			continue
		}
		if named && l.clockFault == "" {
			l.clockFault = c.fault(values)
		}
		candidates = append(candidates, c)
	}
	// The first with a unit is best, and a device's own choice better still.
	if at := slices.IndexFunc(candidates, func(c *clock) bool { return c.unitS > 0 }); at > 0 {
		candidates = candidates[at:]
	}
	if l.clock == nil && len(candidates) > 0 {
		l.clock = candidates[0]
	}
	if c := l.clock; c != nil && (c.column < 0 || !c.calibrate(l.values(c.column))) {
		l.clock = nil
	}
	return nil
}

// fault says why a column that is named as a time gives no rate, if it gives none.
func (c *clock) fault(times []float64) string {
	switch {
	case len(times) < 2:
		return ""
	case c.counts:
		return `the time column has no unit and rises by exactly 1, so it may only count rows (milliseconds need a heading such as "time (ms)")`
	case slices.Min(times) == slices.Max(times):
		return "the time column stands still in the first rows, as when a spreadsheet has rounded it"
	case c.unitS == 0:
		return fmt.Sprintf(`the time column has no unit, and none of s, ms, µs and ns gives %d to %d Hz (a heading such as "time (min)" states one)`, slowestHz, fastestHz)
	}
	return ""
}

// plausibleUnit returns the unit that gives times an ECG's rate, or 0. A
// column without a name can only be in seconds.
func plausibleUnit(times []float64, named bool) float64 {
	const day1970, day2100 = 25569, 73051 // spreadsheets number the days so
	step, units := meanStep(times), []float64{1, 1e-3, 1e-6, 1e-9}
	if day := median(times); day >= day1970 && day < day2100 {
		units = append(units, dayS)
	}
	for _, unitS := range units {
		if rateHz := 1 / (step * unitS); rateHz > slowestHz-1 && rateHz < fastestHz && (named || unitS == 1) {
			return unitS
		}
	}
	return 0
}

// unwrap returns the reading t as it follows the one before.
func (c *clock) unwrap(t, before float64) float64 {
	switch {
	case c.wrap == 0 || t >= before:
		return t
	case c.counts:
		return t + c.wrap*math.Ceil((before-t)/c.wrap)
	}
	return t + c.wrap*math.Round((before-t)/c.wrap)
}

// calibrate learns the step and the jitter from the head, and reports whether the clock runs.
func (c *clock) calibrate(times []float64) bool {
	const leastWindow, mostWindow = 64, 1024
	if c.counts && !slices.IsSorted(times) && (c.wrap > 0 || slices.Min(times) == 0) {
		// Boards differ in where they wrap. Only one that came back to 0 twice has shown it.
		if top := slices.Max(times); c.wrap == 0 || count(times, func(t float64) bool { return t == top }) > 1 {
			c.wrap = top + 1
		}
	}
	for i := 1; i < len(times); i++ {
		times[i] = c.unwrap(times[i], times[i-1])
	}
	if c.counts {
		c.step, c.leastGap, c.window = 1, 0.5, leastWindow
		return countsRows(times)
	}
	c.step = meanStep(times)
	if !(c.step > 0) {
		return false
	}
	steps := differences(times)
	ticks := count(steps, func(d float64) bool { return d > c.step/2 })
	c.window = min(max(leastWindow, 3*len(steps)/max(ticks, 1)), mostWindow)

	// A delay only adds to a stamp, so the least delay in a window is steady.
	var floors, spreads []float64
	for start := 0; start+c.window <= len(times) || start == 0; start += c.window {
		low, high := math.Inf(1), math.Inf(-1)
		for i := start; i < min(start+c.window, len(times)); i++ {
			delay := (times[i]-times[0])/c.step - float64(i)
			low, high = min(low, delay), max(high, delay)
		}
		floors, spreads = append(floors, low), append(spreads, high-low)
	}
	wander := differences(floors)
	for i, w := range wander {
		wander[i] = math.Abs(w)
	}
	c.leastGap = max(c.leastGap, 0.5)
	if !isSteady(steps) {
		c.leastGap, c.spread = max(c.leastGap, 1+8*median(wander)), median(spreads)
	}
	return true
}

// isSteady reports whether a long step stands out as lost rows.
func isSteady(steps []float64) bool {
	usual := median(steps)
	near := func(times float64) func(float64) bool {
		return func(d float64) bool { return math.Abs(d-times*usual) < 0.4*usual }
	}
	// At 990 Hz, stamps rounded to 1 ms skip one again and again.
	digits := math.Log10(usual)
	rounded := math.Abs(digits-math.Round(digits)) < 1e-3 && count(steps, near(2)) > 2+len(steps)/500
	return mostly(steps, near(1)) && !rounded
}

// meanStep returns the mean step, whatever rounding, jitter and lost rows do to single steps.
func meanStep(times []float64) float64 {
	var ticks []int
	for i := range times {
		if i == 0 || times[i] != times[i-1] {
			ticks = append(ticks, i)
		}
	}
	var slopes []float64
	for k, lag := 0, max(1, len(ticks)/8); k+lag < len(ticks); k++ {
		from, to := ticks[k], ticks[k+lag]
		slopes = append(slopes, (times[to]-times[from])/float64(to-from))
	}
	overall, steps := median(slopes), differences(times)
	usual := median(steps)
	// Rows that arrive in bunches have steady steps too, but far too short.
	if !isSteady(steps) || overall > 2*usual {
		return overall
	}
	sum, n := 0.0, 0.0
	for _, d := range steps {
		if math.Abs(d-0.8*usual) < 0.95*usual {
			sum, n = sum+d, n+1
		}
	}
	return sum / n
}
