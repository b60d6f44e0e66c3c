package corpus_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
)

// hum returns a sine of 10 Hz with a standard deviation of 1, far from zero.
func hum() []corpus.Noise {
	n := corpus.Noise{Samples: make([]float64, 200_001), RateHz: 2000}
	for i := range n.Samples {
		n.Samples[i] = 50 + math.Sqrt2*math.Cos(2*math.Pi*10*float64(i)/n.RateHz)
	}
	return []corpus.Noise{n}
}

func withBursts(t *testing.T, r *corpus.Recording, seed uint64) *corpus.Recording {
	t.Helper()
	noisy, err := r.WithBursts(t.Context(), hum(), seed)
	if err != nil {
		t.Fatal(err)
	}
	return noisy
}

func TestBurstsFollowSeedAndName(t *testing.T) {
	beats := corpustest.Steady(150)
	ecg := corpustest.ECG(beats, 120)
	a, b := corpustest.Recording("a", ecg, nil, beats), corpustest.Recording("b", ecg, nil, beats)
	noisy := withBursts(t, a, 1)
	first := readAll(t, noisy)
	for _, tt := range []struct {
		name string
		r    *corpus.Recording
		same bool
	}{
		{"a second reading", noisy, true},
		{"the same seed", withBursts(t, a, 1), true},
		{"another seed", withBursts(t, a, 2), false},
		{"another name", withBursts(t, b, 1), false},
		{"the clean recording", a, false},
	} {
		if slices.Equal(readAll(t, tt.r), first) != tt.same {
			t.Errorf("%s gives the same samples: %t", tt.name, !tt.same)
		}
	}
}

func TestBurstsHaveTheStatedSNR(t *testing.T) {
	const rateHz, qrsMV = corpustest.RateHz, 3
	beats := corpustest.Steady(4500)
	clean := corpustest.ECG(beats, 3600)
	floats.Scale(qrsMV, clean)
	added := readAll(t, withBursts(t, corpustest.Recording("a", clean, nil, beats), 1))
	floats.Sub(added, clean)

	var ratiosDB []float64
	for {
		start := slices.IndexFunc(added, func(v float64) bool { return v != 0 })
		length := slices.Index(added[max(start, 0):], 0)
		if start < 0 || length < 0 {
			break
		}
		burst := added[start : start+length]
		added = added[start+length:]
		if s := math.Round(float64(length)/rateHz*10) / 10; !slices.Contains([]float64{2, 4, 8, 15, 30, 60}, s) {
			t.Fatalf("a burst lasts %g s", s)
		}
		mean, sd := stat.PopMeanStdDev(burst[rateHz/2:length-rateHz/2], nil)
		ratiosDB = append(ratiosDB, math.Round(10*math.Log10(qrsMV*qrsMV/8.0/(sd*sd))))
		if math.Abs(mean) > 1.5*sd {
			t.Errorf("a burst of size %g keeps an offset of %g", sd, mean)
		}
		if math.Abs(burst[0]) > 0.1*sd || math.Abs(burst[length-1]) > 0.1*sd {
			t.Errorf("a burst of size %g starts at %g and ends at %g, want ramps", sd, burst[0], burst[length-1])
		}
	}
	slices.Sort(ratiosDB)
	if got, want := slices.Compact(ratiosDB), []float64{-12, -6, 0, 6}; !slices.Equal(got, want) {
		t.Errorf("the bursts lie at %v dB, want %v", got, want)
	}
}

func TestBurstsNeedBeats(t *testing.T) {
	_, err := corpustest.Recording("brief", make([]float64, 10), nil, nil).WithBursts(t.Context(), hum(), 1)
	if err == nil || !strings.Contains(err.Error(), "brief has no beats") {
		t.Errorf("the error is %v", err)
	}
}

func TestNoiseIsInterpolatedAndMirrored(t *testing.T) {
	n := corpus.Noise{Samples: []float64{0, 10, 30}, RateHz: 2}
	for at, want := range map[float64]float64{0: 0, 0.25: 5, 0.75: 20, 1: 30, 1.25: 20, 2: 0, 2.5: 10, -0.5: 10} {
		if got := n.At(at); got != want {
			t.Errorf("the noise at %g s is %g, want %g", at, got, want)
		}
	}
}

func TestLoadNoise(t *testing.T) {
	steps := []byte{200, 0, 0, 0, 100, 0, 150, 0, 50, 0} // 1, 0, 0.5, 0.75 and 0.25 mV: a deviation of 1/√8 mV
	n, err := corpus.LoadNoise(t.Context(), writeRecord(t, bytes.Repeat(steps, 50*12)))
	if err != nil {
		t.Fatal(err)
	}
	if n.RateHz != 250 || len(n.Samples) != 3000 || !floats.EqualApprox(n.Samples[:2], []float64{math.Sqrt(8), 0}, 1e-9) {
		t.Errorf("got %d samples at %g Hz from %v on, want 3000 at 250 Hz from [√8 0] on", len(n.Samples), n.RateHz, n.Samples[:2])
	}
	for name, samples := range map[string][]byte{"flat": make([]byte, 6000), "short": bytes.Repeat(steps, 50*5)} {
		if _, err := corpus.LoadNoise(t.Context(), writeRecord(t, samples)); err == nil || !strings.Contains(err.Error(), "flat or shorter") {
			t.Errorf("%s noise: the error is %v", name, err)
		}
	}
}
