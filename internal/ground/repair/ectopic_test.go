package repair_test

import (
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
)

// allBut returns the twelve leads without one.
func allBut(lead int) []int {
	return slices.Delete([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, lead, lead+1)
}

// withVentricular draws a ventricular beat 0.2 s before each sinus beat that it replaces.
func withVentricular(seconds float64, replacedS ...float64) *repairtest.Record {
	r := person(12, seconds, 250, replacedS...)
	for _, t := range replacedS {
		draw(r, ventricular, []float64{t - 0.2})
	}
	return r
}

// ventricularAt compares the beat that replaced the one at t with the truth.
func ventricularAt(got *repairtest.Result, truth *repairtest.Record, lead int, t float64) (correlation, confidence float64) {
	correlation, _ = got.Compare(truth, lead, t-0.3, t+0.2)
	confidence, _ = got.Confidence(lead, t-0.2)
	return correlation, confidence
}

func TestAnUnseenEctopicBeatIsNeverWrongUnderHighConfidence(t *testing.T) {
	const beatS = 16.5
	truth, wrong := withVentricular(22, beatS), 0
	for source := range 12 {
		got := mend(t, bury(truth, 13, 20, allBut(source)...).Source(1000), repair.Options{})
		for _, lead := range allBut(source) {
			correlation, confidence := ventricularAt(got, truth, lead, beatS)
			if correlation < 0.8 {
				wrong++
			}
			if confidence == 0 || correlation < 0.8 && confidence > 0.9 {
				t.Errorf("lead %d from lead %d: correlation %.3f, confidence %.3f", lead, source, correlation, confidence)
			}
			if sinus, _ := got.Confidence(lead, beatS+1.6); sinus < 0.97 {
				t.Errorf("lead %d from lead %d: a later sinus beat has a confidence of %.3f", lead, source, sinus)
			}
		}
	}
	if wrong == 0 {
		t.Error("no beat was rebuilt wrongly, so the confidence was not put to the test")
	}
}

func TestAnEctopicBeatSeenOnceIsRebuiltFromOneLead(t *testing.T) {
	// More beats pass between the two than are remembered.
	const seenS, beatS = 8.5, 104.5
	truth := person(12, 110, 250, seenS, beatS)
	draw(truth, heart{sinus[2], sinus[0], sinus[1]}, []float64{seenS - 0.2, beatS - 0.2})
	got := mend(t, bury(truth, 101, 108, allBut(0)...).Source(1000), repair.Options{})
	for _, lead := range allBut(0) {
		if correlation, confidence := ventricularAt(got, truth, lead, beatS); correlation < 0.98 || confidence < 0.95 {
			t.Errorf("lead %d: correlation %.3f, confidence %.3f", lead, correlation, confidence)
		}
	}
}

func TestACoupletOfTwoNewShapesLeavesTheOneGoodLeadASource(t *testing.T) {
	const firstS, secondS = 16.5, 17.3
	truth := person(12, 24, 250, firstS, secondS)
	draw(truth, ventricular, []float64{firstS - 0.2})
	draw(truth, heart{ventricular[2], ventricular[0], ventricular[1]}, []float64{secondS - 0.3})
	got := mend(t, bury(truth, 13, 21, allBut(0)...).Source(1000), repair.Options{})
	for _, at := range []float64{firstS - 0.2, secondS - 0.3} {
		if _, rebuilt := got.Confidence(leadV2, at); !rebuilt {
			t.Errorf("the one good lead was not used at %g s", at)
		}
	}
}

func TestAnotherRHeightLowersTheConfidence(t *testing.T) {
	const beatS = 16.5
	confidence := func(extraMV float64) float64 {
		truth := person(12, 22, 250)
		draw(truth, heart{ecgtest.Shape{{SigmaS: 0.004, MV: extraMV}}}, []float64{beatS})
		c, _ := mend(t, bury(truth, 13, 20, allBut(0)...).Source(1000), repair.Options{}).Confidence(leadV2, beatS)
		return c
	}
	if usual, tall := confidence(0), confidence(1); usual < 0.99 || tall > 0.85 || tall == 0 {
		t.Errorf("the confidence is %.3f for the usual height and %.3f for twice that", usual, tall)
	}
}
