package pipeline

import (
	"fmt"
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// An ECG spans about 0.1 to 5 mV, so these limits tell it from one that is off by 1000.
	smallestMV, largestMV = 0.02, 50
	// sizeWindowS holds a beat at any plausible rate.
	sizeWindowS = 2
)

// A sizeGauge notices an ECG in the wrong unit, which nothing else does: beats
// are found and judged at any scale.
type sizeGauge struct {
	window int
	leads  []leadSize // none if a unit is not known
}

type leadSize struct {
	low, high        float64
	samples          int
	plausibleWindows int
}

func newSizeGauge(info sensors.Info) sizeGauge {
	g := sizeGauge{window: int(sizeWindowS * info.RateHz)}
	for _, lead := range info.ECG {
		if lead.Unit != "mV" {
			return sizeGauge{}
		}
		g.leads = append(g.leads, leadSize{low: math.Inf(1), high: math.Inf(-1)})
	}
	return g
}

func (g *sizeGauge) add(c *sensors.Chunk) {
	if c.Len() == 0 {
		return
	}
	for i := range g.leads {
		l := &g.leads[i]
		for rest := c.ECG[i]; len(rest) > 0; {
			n := min(len(rest), g.window-l.samples)
			l.widen(rest[:n])
			rest, l.samples = rest[n:], l.samples+n
			if l.samples == g.window {
				if span := l.high - l.low; span >= smallestMV && span <= largestMV {
					l.plausibleWindows++
				}
				l.low, l.high, l.samples = math.Inf(1), math.Inf(-1), 0
			}
		}
	}
}

// widen takes in the extremes of x, and passes over lost samples.
func (l *leadSize) widen(x []float64) {
	if low, high := dsp.Range(x); !math.IsNaN(low) {
		l.low, l.high = min(l.low, low), max(l.high, high)
	} else if len(x) > 1 {
		l.widen(x[:len(x)/2])
		l.widen(x[len(x)/2:])
	}
}

// warnings speaks up if no lead had a plausible size for even half as long as
// the ECG was usable. An empty seat or a loose electrode is thus no cause.
func (g *sizeGauge) warnings(usableS float64) []string {
	if len(g.leads) == 0 || usableS < 2*sizeWindowS {
		return nil
	}
	for _, l := range g.leads {
		if float64(l.plausibleWindows*sizeWindowS) >= usableS/2 {
			return nil
		}
	}
	return []string{fmt.Sprintf("The size of the ECG is implausible, mostly below %g or above %d mV; check its unit (--unit).", smallestMV, largestMV)}
}
