package report

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/pipeline"
)

// rateIntervals is how many successive intervals the lowest and highest rate are
// taken over, so that one early beat sets neither.
const rateIntervals = 8

// summary is what the reader sees first.
type summary struct {
	*flight
	// LowestBPM and HighestBPM are 0 until rateIntervals have come in a row.
	LowestBPM, HighestBPM float64

	recentS [rateIntervals]float64
	inRow   int
	breaths cycles
}

func (s *summary) add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Beat:
		s.addInterval()
	case pipeline.Breathing:
		seconds := e.End - e.Start
		s.breaths.add(seconds*e.RatePerMin/60, seconds)
	}
}

func (s *summary) addInterval() {
	if s.rrS == 0 {
		s.inRow = 0
		return
	}
	s.recentS[s.inRow%rateIntervals] = s.rrS
	s.inRow++
	if s.inRow < rateIntervals {
		return
	}
	bpm := math.Round(60 / dsp.Mean(s.recentS[:]))
	if s.LowestBPM == 0 || bpm < s.LowestBPM {
		s.LowestBPM = bpm
	}
	s.HighestBPM = max(s.HighestBPM, bpm)
}

// MeanBPM is 0 if it is not known.
func (s *summary) MeanBPM() float64 {
	if bpm := s.Totals().HeartRateBPM; bpm != nil {
		return math.Round(*bpm)
	}
	return 0
}

// BreathingS is the time that has a breathing rate.
func (s *summary) BreathingS() float64 { return s.breaths.seconds }

// BreathsPerMin is the mean over BreathingS, which must not be 0.
func (s *summary) BreathsPerMin() float64 { return math.Round(s.breaths.perMin()) }

// EctopicShare is the share of the beats that are ectopic.
func (s *summary) EctopicShare() string {
	return percent(float64(s.Totals().Ectopic), float64(s.Totals().Beats))
}
