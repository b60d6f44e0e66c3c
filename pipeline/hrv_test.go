package pipeline

import "testing"

func TestABlockHasNoHRVThatHingesOnDoubtfulBeats(t *testing.T) {
	// In 150 steady intervals, one beat that is early by d makes changes of d, 2d and d.
	// RMSSD is then d/4.98, and 0 without that beat.
	for _, c := range []struct {
		earlyS            float64
		doubtful, wantHRV bool
	}{{0.023, true, true}, {0.027, true, false}, {0.027, false, true}} {
		beats := make([]blockBeat, 151)
		for i := range beats {
			beats[i].Beat = Beat{T: 0.8 * float64(i), Kind: BeatNormal, Class: ClassN}
		}
		beats[70].T -= c.earlyS
		beats[70].doubtful = c.doubtful
		if b := newBlock(0, 120, beats); (b.HRV != nil) != c.wantHRV {
			t.Errorf("%+v: HRV is %+v, with the reason %q", c, b.HRV, b.Reason)
		}
	}
}
