package eval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/pipeline"
)

// A measure is close if it is within closeShare of the truth, or within closeMS,
// which allows for the coarse samples on which true beats are marked.
const closeShare, closeMS = 0.1, 5

// HRVScore totals the blocks that carry HRV.
type HRVScore struct {
	// Close counts the Blocks whose RMSSD and SDNN are both close to the truth.
	Blocks, Close int
	// CoveredS is the time in those blocks, and TotalS all the time.
	CoveredS, TotalS float64
}

// Add adds o to s.
func (s *HRVScore) Add(o HRVScore) {
	*s = HRVScore{s.Blocks + o.Blocks, s.Close + o.Close, s.CoveredS + o.CoveredS, s.TotalS + o.TotalS}
}

// ClosePercent is the share of the blocks that are close.
func (s HRVScore) ClosePercent() float64 { return corpus.Percent(s.Close, s.Blocks) }

// CoveredPercent is the share of all time that the blocks cover.
func (s HRVScore) CoveredPercent() float64 { return 100 * s.CoveredS / s.TotalS }

func (s *HRVScore) addBlock(r *corpus.Recording, b pipeline.Block) {
	if b.HRV == nil {
		return
	}
	s.Blocks++
	s.CoveredS += b.End - b.Start
	sdnnMS, rmssdMS := trueHRV(r, b.Start, b.End)
	if isClose(b.HRV.SDNNMS, sdnnMS) && isClose(b.HRV.RMSSDMS, rmssdMS) {
		s.Close++
	}
}

func isClose(ms, trueMS float64) bool { return math.Abs(ms-trueMS) <= max(closeMS, closeShare*trueMS) }

// trueHRV measures the intervals between true normal beats that hold no blocked P
// wave. It shares no code with package hrv, which it checks. Without any, it gives NaN.
func trueHRV(r *corpus.Recording, start, end float64) (sdnnMS, rmssdMS float64) {
	var nnMS, squares []float64
	follows := false
	for i := 1; i < len(r.Beats); i++ {
		a, b := r.Beats[i-1], r.Beats[i]
		between := func(t float64) bool { return t > a.T && t < b.T }
		if a.T < start || b.T > end || !a.Normal() || !b.Normal() || slices.ContainsFunc(r.BlockedPWaves, between) {
			follows = false
			continue
		}
		ms := 1000 * (b.T - a.T)
		if follows {
			change := ms - nnMS[len(nnMS)-1]
			squares = append(squares, change*change)
		}
		nnMS, follows = append(nnMS, ms), true
	}
	return stat.StdDev(nnMS, nil), math.Sqrt(stat.Mean(squares, nil))
}
