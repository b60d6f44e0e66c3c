package digest

import (
	"fmt"
	"io"
	"math"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

// intervalRow lays out a name, PR, QRS, QT, both QTc and ST.
const intervalRow = "%11s%6s%6s%6s%12s%16s%8s\n"

// waveTimes sums up the marks of single beats.
type waveTimes struct {
	beats, withP int
	pr, qrs, qt  millisecondCounts
}

// millisecondCounts gives a median of intervals in memory that does not grow.
type millisecondCounts struct {
	at    [1024]int
	total int
}

func (c *millisecondCounts) add(from, to *float64) {
	if from != nil && to != nil {
		c.count(1000 * (*to - *from))
	}
}

func (c *millisecondCounts) count(ms float64) {
	c.at[min(max(int(math.Round(ms)), 0), len(c.at)-1)]++
	c.total++
}

func (c *millisecondCounts) median() string {
	below := 0
	for ms, n := range c.at {
		below += n
		if 2*below > c.total {
			return fmt.Sprintf("%d ms", ms)
		}
	}
	return "not found"
}

func (d *waveTimes) add(e pipeline.Waves) {
	d.beats++
	if e.POn != nil {
		d.withP++
	}
	d.pr.add(e.POn, e.QRSOn)
	d.qrs.add(e.QRSOn, e.QRSOff)
	d.qt.add(e.QRSOn, e.TOff)
}

func (d *waveTimes) write(w io.Writer, blocks []pipeline.Block) {
	if d.beats == 0 {
		return
	}
	fmt.Fprintf(w, "\nWaves: %d of %d marked beats have a P wave. Median PR %s, QRS %s, QT %s.\n", d.withP, d.beats, d.pr.median(), d.qrs.median(), d.qt.median())
	titled := false
	for _, b := range blocks {
		if b.Median == nil {
			continue
		}
		if !titled {
			writeIntervalTitles(w, "Median beat", "from")
			titled = true
		}
		writeIntervals(w, words.Clock(b.Start), b.Median)
	}
}

// leadTimes sums up the strips of several leads.
type leadTimes struct {
	strips int
	// fullest is the first strip with the most leads.
	fullest pipeline.LeadWaves
	qt      millisecondCounts
}

func (d *leadTimes) add(e pipeline.LeadWaves) {
	d.strips++
	if e.QTMS != nil { // the marks are rounded, so their difference may not be the QT that is listed
		d.qt.count(*e.QTMS)
	}
	if len(e.Leads) > len(d.fullest.Leads) {
		d.fullest = e
	}
}

func (d *leadTimes) write(w io.Writer) {
	if d.strips == 0 {
		return
	}
	e := d.fullest
	fmt.Fprintf(w, "\nLeads together: median QT %s in %s.\n", d.qt.median(), words.Count(d.strips, "strip"))
	writeIntervalTitles(w, "Strip from", words.Clock(e.Start))
	for _, l := range e.Leads {
		writeIntervals(w, l.Lead, &l.MedianBeat)
	}
	writeIntervals(w, "together", &pipeline.MedianBeat{
		PRMS: e.PRMS, QRSMS: e.QRSMS, QTMS: e.QTMS, QTcBazettMS: e.QTcBazettMS, QTcFridericiaMS: e.QTcFridericiaMS,
	})
}

func (d *Digest) writeWaves(w io.Writer) {
	d.waves.write(w, d.blocks)
	d.leadWaves.write(w)
	if d.waves.beats > 0 || d.leadWaves.strips > 0 {
		fmt.Fprintln(w, "Any high-pass filter in the recording bends ST and T; capacitive electrodes, if used, are one.")
	}
}

func writeIntervalTitles(w io.Writer, upper, lower string) {
	fmt.Fprintf(w, intervalRow, upper, "PR", "QRS", "QT", "QTc Bazett", "QTc Fridericia", "ST")
	fmt.Fprintf(w, intervalRow, lower, "ms", "ms", "ms", "ms", "ms", "mV")
}

func writeIntervals(w io.Writer, name string, m *pipeline.MedianBeat) {
	cell := func(format string, v *float64) string {
		if v == nil {
			return "-"
		}
		return fmt.Sprintf(format, *v)
	}
	fmt.Fprintf(w, intervalRow, name, cell("%.0f", m.PRMS), cell("%.0f", &m.QRSMS), cell("%.0f", m.QTMS),
		cell("%.0f", m.QTcBazettMS), cell("%.0f", m.QTcFridericiaMS), cell("%+.2f", m.STMV))
}
