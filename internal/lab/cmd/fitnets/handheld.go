package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// loadHandheld reads the strips of af-short, which have no marks of beats.
func (m *material) loadHandheld(ctx context.Context, dir string) (err error) {
	strip := func(ctx context.Context, path string) (lead, error) { return readLead(ctx, path, 0) }
	m.handheld, err = tool.LoadAll(ctx, dir, "af-short", strip)
	return err
}

// artifactOf strings together the pieces of handheld strips in which artifact
// dwarfs the beats. That is the noise of hundreds of people and dry electrodes,
// where the Noise Stress Test has that of one.
func artifactOf(strips []lead) corpus.Noise {
	const (
		pieceS = 2
		dwarfs = 1.5 // the artifact's range over the QRS height, both above 4 Hz
	)
	noise := corpus.Noise{RateHz: strips[0].rateHz}
	for _, l := range strips {
		x := slices.Clone(l.ecg)
		highPass(x, l.rateHz, 0.5)
		var beats []corpus.Beat
		for _, t := range detect(qrs.New(), conditioned(x, l.rateHz), l.durationS()) {
			beats = append(beats, corpus.Beat{T: t})
		}
		height := corpus.QRSHeight(above4Hz(x, l.rateHz), l.rateHz, beats)
		subtractBeats(x, l.rateHz, beats)
		fast, n := above4Hz(x, l.rateHz), int(pieceS*l.rateHz)
		for from := 0; from+n <= len(x); from += n {
			if sharp := fast[from : from+n]; floats.Max(sharp)-floats.Min(sharp) > dwarfs*height {
				piece := x[from : from+n]
				floats.Scale(0.5/stat.StdDev(sharp, nil), piece) // about the share that recorded motion has there
				noise.Samples = append(noise.Samples, faded(piece)...)
			}
		}
	}
	return noise
}

func above4Hz(x []float64, rateHz float64) []float64 {
	x = slices.Clone(x)
	highPass(x, rateHz, 4)
	return x
}

// subtractBeats takes the median QRS complex out of x at each beat.
func subtractBeats(x []float64, rateHz float64, beats []corpus.Beat) {
	reach := int(0.08 * rateHz)
	var complexes [][]float64
	for _, b := range beats {
		if at := int(math.Round(b.T * rateHz)); at >= reach && at+reach < len(x) {
			complexes = append(complexes, x[at-reach:at+reach+1])
		}
	}
	if len(complexes) == 0 {
		return
	}
	median, column := make([]float64, 2*reach+1), make([]float64, len(complexes))
	for i := range median {
		for k, c := range complexes {
			column[k] = c[i] - (c[0]+c[2*reach])/2
		}
		median[i] = dsp.Median(column)
	}
	faded(median)
	for _, c := range complexes {
		floats.Sub(c, median)
	}
}

// faded brings the first and last tenth of x down to 0, in place.
func faded(x []float64) []float64 {
	fade := len(x) / 10
	for i := range fade {
		weight := (1 - math.Cos(math.Pi*float64(i)/float64(fade))) / 2
		x[i] *= weight
		x[len(x)-1-i] *= weight
	}
	return x
}
