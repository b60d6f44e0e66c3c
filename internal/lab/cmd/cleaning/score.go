package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sort"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	scoredS = 90 // how much of each record is scored
	// leastBeats is the number of marks from which a record's scatter counts.
	leastBeats = 20
)

var methods = [...]pipeline.Cleaning{pipeline.CleanNone, pipeline.CleanPCA, pipeline.CleanARF, pipeline.CleanReference}

const (
	pointNames = "P onset\tP peak\tP end\tT peak\tT end"
	points     = 5
)

// A marked beat has the times of its points, or NaN.
type marked struct {
	t       float64
	at      [points]float64
	cleaned bool
}

// A tally holds, for one method and point, a figure for each person.
type tally struct {
	errorMS, scatterMS []float64
}

// A row gathers the people of one kind of artifact.
type row struct {
	noGate  bool
	tallies [len(methods)][points]tally
	kept    [len(methods)]corpus.Counts
	changed [len(methods)]int
	beats   int
}

func score(ctx context.Context, data string, noises []noise) error {
	people, err := tool.LoadAll(ctx, data, "mitdb", loadPerson)
	if err != nil {
		return err
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "Mean over the people, in ms: distance from the mark without artifact / scatter about the R wave (people closer than without cleaning; the worst change)")
	fmt.Fprintln(w, "Artifact\tCleaning\t"+pointNames+"\tP kept, %\tBeats changed, %")
	trials := []trial{{noises[0], 6, true}}
	for _, n := range noises {
		trials = append(trials, trial{n, 12, false}, trial{n, 6, false})
	}
	for _, t := range trials {
		var r row
		for i, p := range people {
			// Each person gets a stretch of their own, as far as the second half allows.
			halfS := t.DurationS() / 2
			fromS := halfS + (halfS-scoredS)*float64(i)/float64(len(people))
			if err := r.add(ctx, p, p.withNoise(t, fromS, noises)); err != nil {
				return err
			}
		}
		r.print(w, t.String())
	}
	gated, ungated := row{}, row{noGate: true}
	for seed := range uint64(passengers) {
		p, seat, err := simulate(ctx, seed+1)
		if err != nil {
			return err
		}
		if err := errors.Join(gated.add(ctx, p, seat), ungated.add(ctx, p, seat)); err != nil {
			return err
		}
	}
	gated.print(w, "simulated seat")
	ungated.print(w, "the same, without the gate")
	return w.Flush()
}

func (r *row) add(ctx context.Context, p person, open opener) (err error) {
	var found [len(methods)][]marked
	for m, method := range methods {
		if found[m], err = mark(ctx, open(), pipeline.Options{Clean: method, NoGate: r.noGate}); err != nil {
			return err
		}
		p.countP(&r.kept[m], found[m])
		for _, b := range found[m] {
			if b.cleaned {
				r.changed[m]++
			}
		}
	}
	r.beats += len(found[0])
	p.compare(&r.tallies, found)
	return nil
}

func (r *row) print(w io.Writer, name string) {
	for m, method := range methods {
		fmt.Fprintf(w, "%s\t%s", name, method)
		for k, t := range &r.tallies[m] {
			closer, worstMS := t.against(r.tallies[0][k])
			fmt.Fprintf(w, "\t%.1f / %.1f (%d of %d; %+.1f)", stat.Mean(t.errorMS, nil), stat.Mean(t.scatterMS, nil), closer, len(t.errorMS), worstMS)
		}
		fmt.Fprintf(w, "\t%.0f\t%.1f\n", r.kept[m].Sensitivity(), 100*float64(r.changed[m])/float64(r.beats))
	}
}

// mark returns the marks of the normal beats.
func mark(ctx context.Context, src sensors.Source, opts pipeline.Options) (beats []marked, err error) {
	opts.Waves = true
	normal := map[float64]bool{}
	err = pipeline.Run(ctx, src, opts, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Beat:
			normal[e.T] = e.Kind == pipeline.BeatNormal
		case pipeline.Waves:
			b := marked{t: e.T, cleaned: e.Cleaned}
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

// against returns how many people lie closer than in another tally, and the largest rise of anyone's distance.
func (t tally) against(other tally) (closer int, worstMS float64) {
	worstMS = math.Inf(-1)
	for i, ms := range t.errorMS {
		if ms < other.errorMS[i] {
			closer++
		}
		worstMS = max(worstMS, ms-other.errorMS[i])
	}
	return closer, worstMS
}
