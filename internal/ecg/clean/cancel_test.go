package clean

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

const shakenS = 120

// A signal is a function of the time in seconds.
type signal func(t float64) float64

// sway returns a sum of tones from 0.3 to 6 Hz, with a standard deviation of about 0.1.
func sway(seed uint64) signal {
	rng := rand.New(rand.NewPCG(seed, 0))
	var hz, phase [24]float64
	for i := range hz {
		hz[i], phase[i] = 0.3*math.Pow(20, rng.Float64()), 2*math.Pi*rng.Float64()
	}
	return func(t float64) (v float64) {
		for i := range hz {
			v += 0.03 * math.Sin(2*math.Pi*hz[i]*t+phase[i])
		}
		return v
	}
}

var shakenBeats = ecgtest.Swinging(shakenS, 60, 0.03, 0.25)

// cancel adds artifact to a drawn ECG, and cleans it by two axes, which come in chunks of chunkLen.
// For the second minute, it returns the mean error of the beats before and after, and the share that was changed.
func cancel(artifact, x, y signal, chunkLen int) (before, after, changed float64) {
	const rateHz = 2 * waves.RateHz
	pure := ecgtest.Clean(shakenS, waves.RateHz, shakenBeats).ECG
	references := NewReferences(sensors.Info{RateHz: rateHz, Accel: make([]sensors.Signal, sensors.AccelAxes)})
	c, beats, n := NewCanceller(references), shakenBeats[1:], 0.0
	for start := 0; start < shakenS*rateHz; start += chunkLen {
		chunk := &sensors.Chunk{Start: int64(start), ECG: [][]float64{make([]float64, chunkLen)}, Accel: make([][]float64, 2)}
		for i := range chunkLen {
			t := float64(start+i) / rateHz
			chunk.Accel[0], chunk.Accel[1] = append(chunk.Accel[0], 1+x(t)), append(chunk.Accel[1], y(t))
		}
		references.Load(chunk)
		for ; len(beats) > 0 && beats[0]+4 < float64(chunk.End())/rateHz; beats = beats[1:] {
			r := int(math.Round(beats[0] * waves.RateHz))
			b, want := &waves.Beat{T: float64(r) / waves.RateHz, To: waves.Len}, pure[r-waves.RIndex:][:waves.Len]
			for i := range b.Samples {
				b.Samples[i] = want[i] + artifact(b.T+waves.TimeOf(i))
			}
			errorOf := func() float64 {
				return stat.PopStdDev(floats.SubTo(make([]float64, waves.Len), b.Samples[:], want), nil)
			}
			was := errorOf()
			c.Clean(b)
			if b.T < shakenS/2 {
				continue
			}
			before, after, n = before+was, after+errorOf(), n+1
			if b.Cleaned {
				changed++
			}
		}
		references.Release()
	}
	return before / n, after / n, changed / n
}

func TestCancellerSubtractsOnlyArtifact(t *testing.T) {
	shake, other := sway(1), sway(2)
	heart := ecgtest.Clean(shakenS+1, waves.RateHz, shakenBeats).ECG
	pulse := func(t float64) float64 { return heart[int(t*waves.RateHz)] }
	breath := func(t float64) float64 { return math.Sin(2 * math.Pi * 0.25 * t) }
	lost := func(float64) float64 { return sensors.Lost() }
	for _, c := range []struct {
		name           string
		artifact, x, y signal
		// mostLeft is a share of the error, with 1 µV of grace.
		mostLeft, mostChanged float64
	}{
		{"the artifact", shake, shake, other, 0.25, 1},
		{"late and inverted", shake, func(t float64) float64 { return -40 * shake(t-0.03) }, other, 0.3, 1},
		{"early", shake, func(t float64) float64 { return shake(t + 0.03) }, other, 0.3, 1},
		{"beside a lost axis", shake, shake, lost, 0.25, 1},
		{"with the heartbeat in it", shake, func(t float64) float64 { return shake(t) + 0.3*pulse(t) }, other, 0.3, 1},
		{"unrelated", shake, other, sway(3), 1, 0},
		{"the ECG itself, and breathing", shake, pulse, breath, 1, 0},
		{"heartbeat and breathing, without artifact", still, func(t float64) float64 { return pulse(max(t-0.2, 0)) }, breath, 1, 0},
		{"flat", shake, still, still, 1, 0},
	} {
		before, after, changed := cancel(c.artifact, c.x, c.y, 100)
		if !(after <= c.mostLeft*before+0.001) || changed > c.mostChanged {
			t.Errorf("%s: the error went from %.3f to %.3f mV, and %.0f %% of the beats were changed", c.name, before, after, 100*changed)
		}
	}
}

func TestCancellerStopsWhenTheCouplingDoes(t *testing.T) {
	shake, other := sway(1), sway(2)
	artifact := func(t float64) float64 {
		if t < shakenS/2-2 {
			return shake(t)
		}
		return other(t)
	}
	if before, after, changed := cancel(artifact, shake, still, 100); after > before+0.001 || changed > 0.1 {
		t.Errorf("the error went from %.3f to %.3f mV, and %.0f %% of the beats were changed", before, after, 100*changed)
	}
}

func TestCancellerTakesAChunkLongerThanItsMemory(t *testing.T) {
	_, inPieces, _ := cancel(sway(1), sway(1), still, 125)
	_, atOnce, _ := cancel(sway(1), sway(1), still, shakenS*2*waves.RateHz)
	if inPieces != atOnce {
		t.Errorf("the error is %g mV in short chunks, and %g mV in one", inPieces, atOnce)
	}
}
