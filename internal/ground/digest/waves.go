package digest

import (
	"fmt"
	"io"
	"math"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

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
		c.at[min(max(int(math.Round(1000*(*to-*from))), 0), len(c.at)-1)]++
		c.total++
	}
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
	const row = "%11s%6s%6s%6s%12s%16s%8s\n"
	cell := func(format string, v *float64) string {
		if v == nil {
			return "-"
		}
		return fmt.Sprintf(format, *v)
	}
	titled := false
	for _, b := range blocks {
		m := b.Median
		if m == nil {
			continue
		}
		if !titled {
			fmt.Fprintf(w, row, "Median beat", "PR", "QRS", "QT", "QTc Bazett", "QTc Fridericia", "ST")
			fmt.Fprintf(w, row, "from", "ms", "ms", "ms", "ms", "ms", "mV")
			titled = true
		}
		fmt.Fprintf(w, row, words.Clock(b.Start), cell("%.0f", m.PRMS), cell("%.0f", &m.QRSMS), cell("%.0f", m.QTMS),
			cell("%.0f", m.QTcBazettMS), cell("%.0f", m.QTcFridericiaMS), cell("%+.2f", m.STMV))
	}
	fmt.Fprintln(w, "Any high-pass filter in the recording bends ST and T; capacitive electrodes, if used, are one.")
}
