package main

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/waves"
)

// graftAtria replaces all that comes before the QRS complex with that of another
// person, at any size and either way up. The net then cannot know a P wave by its QRS.
func (a *alterer) graftAtria(height float64) {
	own := a.example
	a.cutAny()
	donor, gain := a.example, height/a.height()*a.factor(0.3)
	a.example = own
	// QT depends on the interval before, so that must stay much the same.
	if donor.from != own.from || !donor.knowsP || math.Abs(donor.BeforeS-own.BeforeS) > 0.25*own.BeforeS {
		return
	}
	if a.chance(0.25) {
		gain = -gain
	}
	const clearS = 0.012 // before the onset of either QRS
	jointS, laterS := own.marks[waves.QRSOn]-clearS, own.marks[waves.QRSOn]-donor.marks[waves.QRSOn]
	for i := 0; waves.TimeOf(i) < jointS; i++ {
		a.Samples[i] = own.At(jointS) + gain*(donor.At(waves.TimeOf(i)-laterS)-donor.At(jointS-laterS))
	}
	for p := range waves.QRSOn {
		a.marks[p] = donor.marks[p] + laterS
	}
	a.BeforeS, a.knowsP = donor.BeforeS, true
}
