package movement

import (
	"math/rand/v2"
	"slices"
)

// A few seconds of a movement do not show how it will look a minute later, when
// the electrodes have settled and the heart has caught up. So models are fitted
// on copies of their examples that have drifted. The standard deviations below
// were chosen on recorded sessions, on which a third more or less does as well.
const (
	// gainDrift moves all energies together, and bandDrift each alone, as logarithms.
	gainDrift, bandDrift = 0.3, 0.2
	rateDriftBPM         = 6

	// fewestDrifted is the least number of copies of a class.
	fewestDrifted = 800
)

// A drifter changes the features of one step at random.
type drifter func(x []float32, rng *rand.Rand)

// drifted returns equally many copies for each class: how long a movement was
// recorded says nothing of how often it happens.
func drifted(byClass [][]example, change drifter, rng *rand.Rand) [][]example {
	total := 0
	for _, examples := range byClass {
		total += len(examples)
	}
	each := max(fewestDrifted, total/len(byClass))
	copies := make([][]example, len(byClass))
	for class, examples := range byClass {
		for i := range int64(each) {
			x := slices.Clone(examples[i*int64(len(examples))/int64(each)].x)
			change(x, rng)
			copies[class] = append(copies[class], example{x, class})
		}
	}
	return copies
}

func driftEnergies(energies []float32, gain float64, rng *rand.Rand) {
	for i := range energies {
		energies[i] += float32(gain + bandDrift*rng.NormFloat64())
	}
}

func driftGabor(x []float32, rng *rand.Rand) { driftEnergies(x, gainDrift*rng.NormFloat64(), rng) }

// driftECG changes the inputs of the forest that has only the ECG.
func driftECG(x []float32, rng *rand.Rand) {
	gain := gainDrift * rng.NormFloat64()
	driftEnergies(x[ecgLevels:ecgContrasts], gain, rng)
	driftEnergies(x[ecgHeight:ecgHeight+1], gain, rng)
	driftEnergies(x[ecgSpectrum:], gain, rng)
	x[ecgRate] += float32(rateDriftBPM * rng.NormFloat64())
}
