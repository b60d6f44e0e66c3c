package corpus_test

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
)

func asCapacitive(t *testing.T, r *corpus.Recording, seed uint64) []float64 {
	t.Helper()
	coupled, err := r.AsCapacitive(t.Context(), seed)
	if err != nil {
		t.Fatal(err)
	}
	return readAll(t, coupled)
}

func TestElectrodesFollowTheSeed(t *testing.T) {
	beats := corpustest.Steady(150)
	r := corpustest.Recording("a", corpustest.ECG(beats, 120), nil, beats)
	first := asCapacitive(t, r, 1)
	if !slices.Equal(first, asCapacitive(t, r, 1)) {
		t.Error("the same seed gives other samples")
	}
	if slices.Equal(first, asCapacitive(t, r, 2)) {
		t.Error("another seed gives the same samples")
	}
}

func TestElectrodesReachTheirRailsOnlyNowAndThen(t *testing.T) {
	beats := corpustest.Steady(2500)
	ecg := asCapacitive(t, corpustest.Recording("a", corpustest.ECG(beats, 1800), nil, beats), 1)
	rail, onRail := slices.Max(ecg), 0
	for _, v := range ecg {
		if math.Abs(v) == rail {
			onRail++
		}
	}
	if percent := corpus.Percent(onRail, len(ecg)); percent < 0.1 || percent > 15 {
		t.Errorf("%.2f %% of the samples lie on a rail, want 0.1 to 15", percent)
	}
}
