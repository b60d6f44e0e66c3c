package leads

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// alignS is how far a beat's mark may lie from that of the average beat,
	// which may have come from another lead.
	alignS = 0.08
	// blankS is the length of the pieces into which time without beats is cut.
	blankS = 1
)

func (m *Reconstructor) samplesIn(seconds float64) int64 {
	return int64(math.Round(seconds * m.info.RateHz))
}

// cut makes beats of the signal up to the sample end, as far as they are known.
func (m *Reconstructor) cut(end int64) {
	for m.cutTo < end && m.searchedS+rateAfterS+finderLagS <= float64(m.frames)*condition.FrameS {
		t, lead := m.finder.next(m.searchedS)
		if lead < 0 || m.samplesIn(t+sameBeatS/2) >= end {
			if m.open {
				m.cutUpTo(min(int64(m.r)+m.samplesIn(afterS), end))
			}
			m.searchedS += blankS
			m.cutUpTo(min(m.samplesIn(m.searchedS-beforeS), end))
			continue
		}
		r := m.align(t*m.info.RateHz, lead)
		before := beforeS * m.info.RateHz
		if m.open {
			before = min(before, 0.4*(r-m.r))
		}
		m.cutUpTo(int64(r - before))
		m.open, m.r, m.searchedS = true, r, t
	}
}

// cutUpTo closes the open beat, and fills the rest up to end with a blank one.
func (m *Reconstructor) cutUpTo(end int64) {
	if m.open {
		r := int64(m.r)
		m.open = false
		if r >= m.cutTo && end > r+1 {
			m.add(min(end, r+m.samplesIn(afterS)), false)
		}
	}
	if end > m.cutTo {
		m.add(end, true)
	}
}

// align returns the place near r where the lead is most like its average beat.
func (m *Reconstructor) align(r float64, lead int) float64 {
	const reach = 10 // view samples on each side of R
	h, step := &m.judge.habits[lead], m.info.RateHz/viewHz
	if h.beats == 0 {
		return r
	}
	var slopes [2 * reach]float64
	for k := range slopes {
		slopes[k] = h.average[viewR-reach+k+1] - h.average[viewR-reach+k-1]
	}
	at := func(place float64) float64 {
		i := math.Floor(place)
		x := m.ecg[lead].Slice(int64(i), int64(i)+2)
		return x[0] + (place-i)*(x[1]-x[0])
	}
	match := func(r float64) (sum float64) {
		for k, slope := range slopes {
			sum += slope * (at(r+float64(k-reach+1)*step) - at(r+float64(k-reach-1)*step))
		}
		return sum
	}
	best, most, fine := r, 0.0, step/4
	for shift := -alignS * m.info.RateHz; shift <= alignS*m.info.RateHz; shift += fine {
		if v := match(r + shift); v > most {
			best, most = r+shift, v
		}
	}
	if shift := dsp.Vertex(match(best-fine), most, match(best+fine)); most > 0 && !math.IsNaN(shift) {
		best += fine * shift
	}
	return best
}

// add makes the next beat of the samples up to end.
func (m *Reconstructor) add(end int64, blank bool) {
	b := m.recent[0]
	m.recent = append(m.recent[:copy(m.recent, m.recent[1:])], b)
	b.start, b.r, b.end, b.blank = m.cutTo, int64(math.Round(m.r)), end, blank
	b.broken, b.good, b.witnesses = 0, 0, 0
	m.cutTo = end
	if !blank {
		m.inspect(b)
	}
	m.advance()
}

// inspect takes b's views and acceleration.
func (m *Reconstructor) inspect(b *beat) {
	r, step := m.r-float64(b.start), m.info.RateHz/viewHz
	b.from = max(viewR-int(r/step), 0)
	b.to = min(viewR+1+int((float64(b.end-1)-m.r)/step), viewLen)
	for lead, signal := range m.info.ECG {
		x := m.ecg[lead].Slice(b.start, b.end)
		if slices.ContainsFunc(x, func(v float64) bool { return condition.IsLost(v) || signal.Saturated(v) }) {
			b.broken |= only(lead)
		} else {
			b.views[lead].look(x, r, step)
		}
	}
	b.gravity, b.shakeG2 = [3]float64{}, 0
	for axis := range m.accel {
		x := m.accel[axis].Slice(b.start, b.end)
		if g := mean(x); !condition.IsLost(g) {
			b.gravity[axis] = g
			b.shakeG2 += rms(x)*rms(x) - g*g
		}
	}
}
