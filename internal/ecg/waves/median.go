package waves

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Stack gathers beats for their median. The zero value is empty.
type Stack struct{ beats []stacked }

// A stacked beat takes half the memory of a Beat, since a stack may hold minutes of them.
type stacked struct {
	t       float64
	samples [Len]float32 // less their mean
}

func (s *stacked) unpack(b *Beat) {
	for i, v := range &s.samples {
		b.Samples[i] = float64(v)
	}
}

// Add takes a copy of the next beat, if that was recorded whole.
func (s *Stack) Add(b *Beat) {
	if !b.whole() {
		return
	}
	next, level := stacked{t: b.T}, stat.Mean(b.Samples[:], nil)
	for i, v := range &b.Samples {
		next.samples[i] = float32(v - level)
	}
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
				column[i] = float64(chosen[i].samples[j])
			}
			slices.Sort(column)
			median.Samples[j] = (column[(count-1)/2] + column[count/2]) / 2
		}
	}
	s.beats = slices.Delete(s.beats, 0, n)
	return median, count
}

// align moves the beats of the commonest shape onto each other, and returns them.
// On average they stay where they were, so the medians of several leads keep one time.
func align(beats []stacked) (chosen []*stacked) {
	if len(beats) == 0 {
		return nil
	}
	var b Beat
	outlines := make([]outline, len(beats))
	for i := range beats {
		beats[i].unpack(&b)
		outlines[i] = outlineOf(&b)
	}
	model := commonest(outlines)
	var shiftsS []float64
	for i := range beats {
		if laterS, correlation := model.match(&outlines[i]); correlation > alike {
			chosen, shiftsS = append(chosen, &beats[i]), append(shiftsS, laterS)
		}
	}
	meanS := stat.Mean(shiftsS, nil)
	for i, s := range chosen {
		s.unpack(&b)
		for j := range s.samples {
			s.samples[j] = float32(b.At(TimeOf(j) + shiftsS[i] - meanS))
		}
	}
	return chosen
}

// commonest returns the outline, of a few spread over all, that is most like the others.
func commonest(outlines []outline) (best *outline) {
	const tried = 15
	every, most := len(outlines)/tried|1, math.Inf(-1) // odd, to meet both shapes of a bigeminy
	for i := 0; i < len(outlines); i += every {
		likeness := 0.0
		for j := 0; j < len(outlines); j += every {
			if _, correlation := outlines[i].match(&outlines[j]); correlation > alike {
				likeness += correlation
			}
		}
		if likeness > most {
			best, most = &outlines[i], likeness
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
