package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"sort"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	scoredS = 90 // how much of each record is scored
	// leastBeats is the number of marks from which a record's scatter counts.
	leastBeats = 20
)

var (
	methods = [...]pipeline.Cleaning{pipeline.CleanNone, pipeline.CleanPCA, pipeline.CleanARF}
	snrsDB  = []float64{12, 6}
)

const (
	pointNames = "P onset\tP peak\tP end\tT peak\tT end"
	points     = 5
)

// A marked beat has the times of its points, or NaN.
type marked struct {
	t  float64
	at [points]float64
}

// A person is the start of one record, with the marks found before noise is added.
type person struct {
	ecg            []float64
	rateHz, height float64
	quiet          []marked
}

// A tally holds, for one method and point, a figure for each person.
type tally struct {
	errorMS, scatterMS []float64
}

func score(ctx context.Context, data string, noises []noise) error {
	people, err := tool.LoadAll(ctx, data, "mitdb", loadPerson)
	if err != nil {
		return err
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "Mean over %d people, in ms: distance from the mark without noise / scatter about the R wave (people closer than without cleaning)\n", len(people))
	fmt.Fprintln(w, "Noise\tCleaning\t"+pointNames+"\tP kept, %")
	for _, n := range noises {
		for _, snrDB := range snrsDB {
			var tallies [len(methods)][points]tally
			var kept [len(methods)]corpus.Counts
			for i, p := range people {
				// Each person gets a stretch of their own, as far as the second half allows.
				fromS := n.DurationS()/2 + (n.DurationS()/2-scoredS)*float64(i)/float64(len(people))
				noisy, size := slices.Clone(p.ecg), corpus.NoiseSize(p.height, snrDB)
				for k := range noisy {
					noisy[k] += size * n.At(fromS+float64(k)/p.rateHz)
				}
				var found [len(methods)][]marked
				for m, method := range methods {
					if found[m], err = mark(ctx, noisy, p.rateHz, method); err != nil {
						return err
					}
					p.countP(&kept[m], found[m])
				}
				p.compare(&tallies, found)
			}
			for m, method := range methods {
				fmt.Fprintf(w, "%s, %g dB\t%s", n.name, snrDB, method)
				for k, t := range &tallies[m] {
					fmt.Fprintf(w, "\t%.1f / %.1f (%d of %d)", stat.Mean(t.errorMS, nil), stat.Mean(t.scatterMS, nil), t.closerThan(tallies[0][k]), len(t.errorMS))
				}
				fmt.Fprintf(w, "\t%.0f\n", kept[m].Sensitivity())
			}
		}
	}
	return w.Flush()
}

func loadPerson(ctx context.Context, path string) (p person, err error) {
	r, err := corpus.Load(ctx, path, "atr", reader.Options{})
	if err != nil {
		return p, err
	}
	if p.ecg, p.rateHz, err = r.ReadECG(ctx, scoredS); err != nil {
		return p, err
	}
	p.ecg = p.ecg[:min(len(p.ecg), int(scoredS*p.rateHz))]
	p.height = corpus.QRSHeight(p.ecg, p.rateHz, r.Beats)
	p.quiet, err = mark(ctx, p.ecg, p.rateHz, pipeline.CleanNone)
	return p, err
}

// mark returns the marks of the normal beats of usable time.
func mark(ctx context.Context, ecg []float64, rateHz float64, method pipeline.Cleaning) (beats []marked, err error) {
	normal := map[float64]bool{}
	err = tool.Analyze(ctx, ecg, rateHz, pipeline.Options{Waves: true, Clean: method}, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Beat:
			normal[e.T] = e.Kind == pipeline.BeatNormal
		case pipeline.Waves:
			b := marked{t: e.T}
			for k, at := range [points]*float64{e.POn, e.PPeak, e.POff, e.TPeak, e.TOff} {
				b.at[k] = math.NaN()
				if at != nil {
					b.at[k] = *at
				}
			}
			if normal[e.T] {
				beats = append(beats, b)
			}
		}
	})
	return beats, err
}

// near returns the beat at about time t, or nil.
func near(beats []marked, t float64) *marked {
	i := sort.Search(len(beats), func(i int) bool { return beats[i].t > t-corpus.MatchS })
	if i == len(beats) || beats[i].t > t+corpus.MatchS {
		return nil
	}
	return &beats[i]
}

// countP counts the P waves that are still found, on the beats that are still usable.
func (p person) countP(c *corpus.Counts, found []marked) {
	for _, quiet := range p.quiet {
		switch b := near(found, quiet.t); {
		case b == nil || math.IsNaN(quiet.at[0]):
		case math.IsNaN(b.at[0]):
			c.FN++
		default:
			c.TP++
		}
	}
}

// compare takes only the marks that every method found, so all are scored on the same beats.
func (p person) compare(tallies *[len(methods)][points]tally, found [len(methods)][]marked) {
	for k := range points {
		var errorsMS, fromRMS [len(methods)][]float64
		for _, quiet := range p.quiet {
			var at []float64
			for _, beats := range &found {
				if b := near(beats, quiet.t); b != nil && !math.IsNaN(b.at[k]) {
					at = append(at, b.at[k])
				}
			}
			if len(at) < len(methods) || math.IsNaN(quiet.at[k]) {
				continue
			}
			for m, t := range at {
				errorsMS[m] = append(errorsMS[m], 1000*math.Abs(t-quiet.at[k]))
				fromRMS[m] = append(fromRMS[m], 1000*(t-quiet.t))
			}
		}
		if len(errorsMS[0]) < leastBeats {
			continue
		}
		for m := range methods {
			t := &tallies[m][k]
			t.errorMS, t.scatterMS = append(t.errorMS, stat.Mean(errorsMS[m], nil)), append(t.scatterMS, stat.StdDev(fromRMS[m], nil))
		}
	}
}

func (t tally) closerThan(other tally) (people int) {
	for i, ms := range t.errorMS {
		if ms < other.errorMS[i] {
			people++
		}
	}
	return people
}
