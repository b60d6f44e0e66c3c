package eval

import (
	"testing"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/pipeline"
)

func TestABlockIsCloseWithinATenthOrFiveMilliseconds(t *testing.T) {
	// Within 1 to 11 s, the NN intervals are 900, 1000, 1100 and then 1100, 1000, 900 ms:
	// SDNN is 89.4 ms, and RMSSD 100. A PVC and a blocked P wave part the two runs.
	r := &corpus.Recording{BlockedPWaves: []float64{6.8}}
	for _, at := range []float64{0.5, 1, 1.9, 2.9, 4, 4.5, 6, 8, 9.1, 10.1, 11, 13} {
		r.Beats = append(r.Beats, corpus.Beat{T: at, Symbol: 'N'})
	}
	r.Beats[5].Symbol = 'V'
	for measured, closeBlocks := range map[pipeline.HRV]int{
		{SDNNMS: 81, RMSSDMS: 109.9}: 1,
		{SDNNMS: 80, RMSSDMS: 100}:   0,
		{SDNNMS: 89, RMSSDMS: 110.1}: 0,
	} {
		var got HRVScore
		got.addBlock(r, pipeline.Block{Start: 1, End: 11, HRV: &measured})
		got.addBlock(r, pipeline.Block{Start: 11, End: 13})
		if want := (HRVScore{Blocks: 1, Close: closeBlocks, CoveredS: 10}); got != want {
			t.Errorf("%+v: got %+v, want %+v", measured, got, want)
		}
	}
	if !isClose(14.9, 10) || isClose(15.1, 10) {
		t.Error("a small measure must be close within 5 ms, and no further")
	}
}
