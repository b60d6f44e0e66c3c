package clean

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/waves"
)

var truth = ecgtest.Flat(2, waves.RateHz).Draw(ecgtest.Sinus, []float64{float64(waves.RIndex) / waves.RateHz}).ECG[:waves.Len]

// beatAt returns the true beat with artifact, which is a function of the sample's index.
func beatAt(t float64, artifact func(i float64) float64) *waves.Beat {
	b := &waves.Beat{T: t, To: waves.Len}
	for i := range b.Samples {
		b.Samples[i] = truth[i] + artifact(float64(i))
	}
	return b
}

func still(float64) float64 { return 0 }

// errorOf ignores the offset.
func errorOf(b *waves.Beat) float64 {
	return stat.PopStdDev(floats.SubTo(make([]float64, waves.Len), b.Samples[:], truth), nil)
}

func settled(c *Cleaner) *Cleaner {
	for t := range 100 {
		c.Clean(beatAt(float64(t-99), still))
	}
	return c
}

func TestRecurrentFilterAveragesNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	c, sum := settled(NewRecurrent()), 0.0
	for at := range 400 {
		b := beatAt(float64(at), func(float64) float64 { return 3 + 0.1*rng.NormFloat64() })
		c.Clean(b)
		sum += errorOf(b) / 400
	}
	// An exponential mean with step μ keeps μ/(2−μ) of the variance.
	if want := 0.1 * math.Sqrt(1.0/15); math.Abs(sum-want) > 0.05*want {
		t.Errorf("%.4f mV of noise is left, want %.4f", sum, want)
	}
}

func TestPCARemovesTheArtifactOfEachClass(t *testing.T) {
	chord := func(hz float64) func(float64) float64 {
		return func(i float64) float64 {
			at := 2 * math.Pi * hz * i / waves.RateHz
			return 0.2 * (math.Sin(at) + math.Sin(1.37*at) + math.Sin(1.81*at))
		}
	}
	var classes []Class
	for _, hz := range []float64{2, 11} {
		noise := make([]float64, 30*waves.RateHz)
		for i := range noise {
			noise[i] = chord(hz)(float64(i + 12345))
		}
		class, err := FitClass("", noise)
		if err != nil {
			t.Fatal(err)
		}
		classes = append(classes, class)
	}
	for hz, known := range map[float64]bool{2: true, 11: true, 40: false} {
		b := beatAt(1, chord(hz))
		before := errorOf(b)
		settled(NewPCA(classes)).Clean(b)
		if left := errorOf(b) / before; !b.Cleaned || known && left > 0.05 || !known && left < 0.9 {
			t.Errorf("%.2f of the artifact at %g Hz is left", left, hz)
		}
	}
}

func TestShippedClassesRemoveWander(t *testing.T) {
	b := beatAt(1, func(i float64) float64 { return math.Sin(i / 50) })
	before := errorOf(b)
	settled(NewPCA(Shipped())).Clean(b)
	if left := errorOf(b) / before; left > 0.15 {
		t.Errorf("%.2f of the wander is left", left)
	}
}

func TestBeatsWithoutAPastStayAsRecorded(t *testing.T) {
	for name, prepare := range map[string]func(*Cleaner, *waves.Beat){
		"after a reset": func(c *Cleaner, _ *waves.Beat) { c.Reset() },
		"after a pause": func(_ *Cleaner, b *waves.Beat) { b.T += 30 },
		"cut short":     func(_ *Cleaner, b *waves.Beat) { b.To = 200 },
	} {
		c, b := settled(NewRecurrent()), beatAt(1, math.Sin)
		prepare(c, b)
		recorded := *b
		if c.Clean(b); *b != recorded {
			t.Errorf("%s: the beat was changed", name)
		}
	}
}

func TestCleaningAllocatesNothing(t *testing.T) {
	c, b := settled(NewPCA(Shipped())), beatAt(1, still)
	if n := testing.AllocsPerRun(20, func() { c.Clean(b) }); n > 0 {
		t.Errorf("%g allocations a beat", n)
	}
}
