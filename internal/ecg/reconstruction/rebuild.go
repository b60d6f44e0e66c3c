package reconstruction

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// knotS is the time at each end of a beat that gives its baseline.
	knotS = 0.02
	// The QRS complex lies within qrsS of the R wave. One wave's weights give way
	// to the next one's within fadeS.
	qrsS, fadeS = 0.07, 0.02
	// momentsHz is the rate at which the examples are read for their moments.
	momentsHz = 200
	waves     = 3
)

// A rebuilder makes the disturbed leads of one beat.
type rebuilder struct {
	rateHz  float64
	perWave bool
	// habits are the judge's.
	habits *[MaxLeads]habit

	// made holds the result for each target, without its baseline, rise the
	// change of that baseline, and confidence the estimated correlation.
	made             [MaxLeads][]float64
	rise, confidence [MaxLeads]float64

	// present holds the source leads and mean the mean example, without baselines.
	present, mean [MaxLeads][]float64
	presentRise   weights
	thinned       [mostExamples + 1][MaxLeads][]float64
	row           []float64
	// edges bound the waves in thinned samples. Each wave has the moments of the
	// mean beat, and those of the examples around it.
	edges          [waves + 1]int
	shape, scatter [waves]moments
}

func sized(x []float64, n int) []float64 { return slices.Grow(x[:0], n)[:n] }

// level takes the line between x's ends out of it, and returns that line's rise.
func (r *rebuilder) level(x []float64) float64 {
	knot := min(max(int(knotS*r.rateHz), 1), len(x))
	first, last := dsp.Mean(x[:knot]), dsp.Mean(x[len(x)-knot:])
	slope := (last - first) / float64(len(x))
	for i := range x {
		x[i] -= first + slope*float64(i)
	}
	return last - first
}

func (r *rebuilder) stride() int { return max(1, int(r.rateHz/momentsHz)) }

func (r *rebuilder) thin(dst, x []float64) []float64 {
	dst = dst[:0]
	for i, stride := 0, r.stride(); i < len(x); i += stride {
		dst = append(dst, x[i])
	}
	return dst
}

// study lays the examples over b, and takes their mean and moments.
func (r *rebuilder) study(b *beat, examples []*example, leads set) {
	n, at, share := int(b.end-b.start), int(b.r-b.start), 1/float64(len(examples))
	centre := &r.thinned[mostExamples]
	r.row = sized(r.row, n)
	for lead := range leads.all {
		sum := sized(r.mean[lead], n)
		clear(sum)
		for k, e := range examples {
			x := e.samples[lead]
			for i := range r.row {
				r.row[i] = float64(x[min(max(i+e.r-at, 0), len(x)-1)])
			}
			r.level(r.row)
			floats.AddScaled(sum, share, r.row)
			r.thinned[k][lead] = r.thin(r.thinned[k][lead], r.row)
		}
		r.mean[lead], centre[lead] = sum, r.thin(centre[lead], sum)
		for k := range examples {
			floats.Sub(r.thinned[k][lead], centre[lead])
		}
	}
	reach, stride := int(qrsS*r.rateHz), r.stride()
	r.edges = [...]int{0, max(at-reach, 0) / stride, min(at+reach, n) / stride, (n + stride - 1) / stride}
	r.shape, r.scatter = [waves]moments{}, [waves]moments{}
	for w := range waves {
		r.shape[w].add(centre, leads, r.edges[w], r.edges[w+1], 1)
		for k := range examples {
			r.scatter[w].add(&r.thinned[k], leads, r.edges[w], r.edges[w+1], 1/float64(max(len(examples)-1, 1)))
		}
	}
}

func total(m *[waves]moments) (sum moments) {
	for w := range m {
		sum = sum.plus(&m[w], 1)
	}
	return sum
}

// rebuild makes the targets of b from its source leads.
func (r *rebuilder) rebuild(b *beat, examples []*example, sources, targets set, samples func(lead int) []float64) {
	r.study(b, examples, sources|targets)
	for lead := range sources.all {
		r.present[lead] = append(r.present[lead][:0], samples(lead)...)
		r.presentRise[lead] = r.level(r.present[lead])
	}
	shape, scatter := total(&r.shape), total(&r.scatter)
	novelty := r.novelty(sources, &shape, &scatter)
	// What is new in the source leads is taken to spread over the leads as the beat
	// itself does. The newer the beat, the less of the mean one is kept.
	spread, kept := novelty+0.002, 1/(1+4*novelty*novelty)
	whole := scatter.plus(&shape, spread)
	// Weights that suit the known beats can magnify a new one, so they are damped.
	for lead := range sources.all {
		whole[lead][lead] *= 1 + 0.05*min(novelty, 1)
	}
	overall := whole.fit(sources, targets)
	fits := [waves][MaxLeads]weights{overall, overall, overall}
	if r.perWave {
		for w := range fits {
			own := r.scatter[w].plus(&r.shape[w], spread)
			own = own.plus(&whole, 0.03+novelty)
			fits[w] = own.fit(sources, targets)
		}
	}
	heightRatio := r.heightRatio(sources)
	for target := range targets.all {
		r.compose(target, sources, &fits, kept)
		var residual float64
		for w := range fits {
			residual += r.scatter[w].residual(target, &fits[w][target])
		}
		// Only a lead that is a sum of the source leads shares their wander for sure.
		free := min(1, whole.residual(target, &overall[target])/(whole[target][target]+tiny))
		derived := 1 / (1 + 300*free)
		r.rise[target] = derived * dsp.Dot(overall[target][:], r.presentRise[:])

		made, off := r.made[target], r.habits[target].off
		centre := dsp.Mean(made)
		r.confidence[target] = evidence{
			energy:      max(dsp.Dot(made, made)-centre*centre*float64(len(made)), 0) / float64(r.stride()),
			examples:    float64(len(examples)),
			scatter:     residual,
			shape:       shape.residual(target, &overall[target]),
			noise:       off * off * float64(r.edges[waves]),
			free:        1 - derived,
			novelty:     novelty,
			heightRatio: heightRatio,
		}.confidence()
	}
}

// compose adds to the target's mean beat what the source leads add to theirs.
func (r *rebuilder) compose(target int, sources set, fits *[waves][MaxLeads]weights, kept float64) {
	out := sized(r.made[target], len(r.mean[target]))
	floats.ScaleTo(out, kept, r.mean[target])
	fade := fadeS * r.rateHz
	onset, offset := float64(r.edges[1]*r.stride()), float64(r.edges[2]*r.stride())
	for lead := range sources.all {
		p, qrs, t := fits[0][target][lead], fits[1][target][lead], fits[2][target][lead]
		for i, v := range r.present[lead] {
			weight := p + (qrs-p)*dsp.Clamp((float64(i)-onset)/fade+0.5, 0, 1) + (t-qrs)*dsp.Clamp((float64(i)-offset)/fade+0.5, 0, 1)
			out[i] += weight * (v - kept*r.mean[lead][i])
		}
	}
	r.made[target] = out
}
