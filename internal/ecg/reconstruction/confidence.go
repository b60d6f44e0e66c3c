package reconstruction

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// evidence is what is known of how true one rebuilt lead is. Energies are those
// of the whole beat in that lead.
type evidence struct {
	// energy is that of the rebuilt beat, and examples the size of its family.
	energy, examples float64
	// scatter is the energy by which the examples depart from their mean and that the
	// source leads do not give. shape is the same for that mean itself.
	scatter, shape float64
	// noise is the energy by which the lead's clean beats usually differ.
	noise float64
	// free runs from 0 for a lead that is a plain sum of the source leads to 1.
	free float64
	// novelty and heightRatio compare the source leads with the mean example.
	novelty, heightRatio float64
}

// confidence estimates the correlation with the true signal from the error's
// expected share of the energy. The weights are rounded from a fit to the trials
// of internal/lab/cmd/rebuilding; either half of the people gives much the same
// error. That of an unseen shape is set higher, to keep such a beat below 0.9.
func (e evidence) confidence() float64 {
	// The examples were chosen and fitted, so few of them show too little scatter.
	residual := 0.55*e.scatter*(1+3/e.examples) + 0.3*e.free*e.noise/e.examples + e.novelty*e.shape
	unseen := 0.3 * e.novelty / (e.novelty + 0.1)
	height := math.Log(dsp.Clamp(e.heightRatio, 0.01, 100))
	return 1 / math.Sqrt(1+residual/(e.energy+tiny)+e.free*(unseen+0.5*height*height))
}

// novelty returns the energy by which the source leads depart from the mean beat,
// beyond what the examples do, as a share of that beat's own.
func (r *rebuilder) novelty(sources set, shape, scatter *moments) float64 {
	var beyond, energy float64
	for lead := range sources.all {
		for i, v := range r.present[lead] {
			beyond += (v - r.mean[lead][i]) * (v - r.mean[lead][i]) / float64(r.stride())
		}
		beyond -= 1.5 * scatter[lead][lead]
		energy += shape[lead][lead]
	}
	return max(beyond, 0) / (energy + tiny)
}

// heightRatio is the paper's check of the R height: the QRS complex from peak to
// peak in the source leads, over that of the mean beat.
func (r *rebuilder) heightRatio(sources set) float64 {
	height := func(leads *[MaxLeads][]float64) (sum float64) {
		for lead := range sources.all {
			x := leads[lead]
			low, high := dsp.Range(x[r.edges[1]*r.stride() : min(r.edges[2]*r.stride()+1, len(x))])
			sum += high - low
		}
		return sum
	}
	return height(&r.present) / (height(&r.mean) + tiny)
}
