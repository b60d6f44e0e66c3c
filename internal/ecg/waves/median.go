package waves

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// A Stack gathers beats for their median. The zero value is empty.
type Stack struct{ beats []stacked }

// A stacked beat takes a quarter of the memory of a Beat, since a stack may hold minutes of them.
type stacked struct {
	t       float64
	unit    float64
	samples [Len]int16 // less their mean
}

func (s *stacked) pack(samples *[Len]float64, level float64) {
	low, high := dsp.Range(samples[:])
	s.unit = max(high-level, level-low, 1e-300) / math.MaxInt16
	perUnit := 1 / s.unit
	for i, v := range samples {
		s.samples[i] = int16((v - level) * perUnit)
	}
}

func (s *stacked) unpack(b *Beat) {
	for i, v := range &s.samples {
		b.Samples[i] = s.unit * float64(v)
	}
}

// Add takes a copy of the next beat, if that was recorded whole.
func (s *Stack) Add(b *Beat) {
	if !b.whole() {
		return
	}
	next := stacked{t: b.T}
	next.pack(&b.Samples, stat.Mean(b.Samples[:], nil))
	s.beats = append(s.beats, next)
}

// Clear empties the stack.
func (s *Stack) Clear() { s.beats = s.beats[:0] }

// TakeMedian takes out the beats up to a time. It aligns those of the commonest shape
// by cross-correlation, and returns their median, sample by sample, with their number.
func (s *Stack) TakeMedian(untilS float64) (median Beat, count int) {
	n := 0
	for n < len(s.beats) && s.beats[n].t <= untilS {
		n++
	}
	chosen := align(s.beats[:n])
	count = len(chosen)
	if count > 0 {
		median.To = Len
		column := make([]float64, count)
		for j := range median.Samples {
			for i := range chosen {
				column[i] = chosen[i].unit * float64(chosen[i].samples[j])
			}
			median.Samples[j] = middle(column)
		}
	}
	s.beats = slices.Delete(s.beats, 0, n)
	return median, count
}

// middle returns the median of x, which it reorders: of an even number, the mean of two values.
func middle(x []float64) float64 {
	upper := dsp.Median(x)
	if len(x)%2 == 1 {
		return upper
	}
	_, lower := dsp.Range(x[:len(x)/2])
	return (lower + upper) / 2
}

// align moves the beats of the commonest shape onto each other, and returns them.
// On average they stay where they were, so the medians of several leads keep one time.
func align(beats []stacked) (chosen []*stacked) {
	if len(beats) == 0 {
		return nil
	}
	var b Beat
	model := commonest(beats)
	chosen = make([]*stacked, 0, len(beats))
	shiftsS := make([]float64, 0, len(beats))
	for i := range beats {
		beats[i].unpack(&b)
		own := outlineOf(&b)
		if laterS, correlation := model.match(&own); correlation > alike {
			chosen, shiftsS = append(chosen, &beats[i]), append(shiftsS, laterS)
		}
	}
	meanS := stat.Mean(shiftsS, nil)
	var moved [Len]float64
	for i, s := range chosen {
		s.unpack(&b)
		b.read(&moved, shiftsS[i]-meanS, unfiltered)
		s.pack(&moved, 0)
	}
	return chosen
}

// commonest returns the outline, of a few spread over all beats, that is most like the others.
func commonest(beats []stacked) (best outline) {
	const tried = 15
	every := len(beats)/tried | 1 // odd, to meet both shapes of a bigeminy
	var b Beat
	outlines := make([]outline, 0, 2*tried)
	for i := 0; i < len(beats); i += every {
		beats[i].unpack(&b)
		outlines = append(outlines, outlineOf(&b))
	}
	most := math.Inf(-1)
	for i := range outlines {
		likeness := 0.0
		for j := range outlines {
			if _, correlation := outlines[i].match(&outlines[j]); correlation > alike {
				likeness += correlation
			}
		}
		if likeness > most {
			best, most = outlines[i], likeness
		}
	}
	return best
}

// STAfterS is how long after the J point, the end of QRS, the ST level is read.
const STAfterS = 0.08

// Isoelectric returns the level of the flattest 20 ms between P and the QRS
// complex, which m must have.
func (b *Beat) Isoelectric(m *Marks) (level float64) {
	const width, longestS = RateHz / 50, 0.08
	fromS := m[QRSOn] - longestS
	if m.Has(POff) {
		fromS = max(fromS, m[POff])
	}
	last := max(RIndex+int(math.Floor(m[QRSOn]*RateHz))-width+1, 0)
	flattest := math.Inf(1)
	for i := min(max(RIndex+int(fromS*RateHz), 0), last); i <= last; i++ {
		part := b.Samples[i : i+width]
		if swing := floats.Max(part) - floats.Min(part); swing < flattest {
			level, flattest = stat.Mean(part, nil), swing
		}
	}
	return level
}
