package waves

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Median aligns the beats of the commonest shape by cross-correlation, and
// returns their median, sample by sample, with their number.
func Median(beats []Beat) (median Beat, count int) {
	if len(beats) == 0 {
		return median, 0
	}
	outlines := make([]outline, len(beats))
	for i := range beats {
		outlines[i] = outlineOf(&beats[i])
	}
	model := commonest(outlines)
	type aligned struct {
		beat          *Beat
		laterS, level float64
	}
	var chosen []aligned
	for i := range beats {
		b := &beats[i]
		if laterS, correlation := model.match(&outlines[i]); correlation > alike && b.whole() {
			chosen = append(chosen, aligned{b, laterS, stat.Mean(b.Samples[:], nil)})
		}
	}
	count = len(chosen)
	if count == 0 {
		return median, 0
	}
	median.To = Len
	column := make([]float64, count)
	for j := range median.Samples {
		for i, a := range chosen {
			column[i] = a.beat.At(TimeOf(j)+a.laterS) - a.level
		}
		slices.Sort(column)
		median.Samples[j] = (column[(count-1)/2] + column[count/2]) / 2
	}
	return median, count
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
