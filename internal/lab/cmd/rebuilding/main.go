// Rebuilding buries leads of public recordings in recorded electrode noise, has
// them repaired, and prints how true the result and its confidence are.
//
//	go run ./internal/lab/cmd/rebuilding -data DIR
//
// DIR holds the folders ptb-12lead, ludb, mitdb, qtdb and noise.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/sensors"
)

// A trial buries from fewest to most leads of each person for burialS in every
// 10 s, after cleanS.
type trial struct {
	name            string
	people          cohort
	fewest, most    int
	cleanS, burialS float64
}

var trials = []trial{
	{"ptb", recorded("ptb-12lead", 120), 1, 5, 40, 6},
	{"ptb", recorded("ptb-12lead", 120), 9, 11, 40, 6},
	{"ptb, bigeminy", spliced(bigeminy), 1, 5, 40, 6},
	{"ptb, bigeminy", spliced(bigeminy), 9, 11, 40, 6},
	{"ptb, new ectopics", spliced(newcomer), 1, 5, 40, 6},
	{"ptb, new ectopics", spliced(newcomer), 9, 11, 40, 6},
	{"ptb, multiform", spliced(multiform), 1, 5, 40, 6},
	{"ptb, multiform", spliced(multiform), 9, 11, 40, 6},
	{"ludb, looped", looped(60), 1, 5, 30, 6},
	{"ludb, looped", looped(60), 9, 11, 30, 6},
	{"ludb", recorded("ludb", 10), 1, 5, 7, 3},
	{"mitdb", annotated("mitdb", 300), 1, 1, 40, 6},
	{"qtdb", annotated("qtdb", 300), 1, 1, 40, 6},
}

var (
	only    = flag.String("only", "", "run the trials whose name and buried leads match this `pattern`")
	verbose = flag.Bool("v", false, "print each person too")
)

func main() { tool.Main("rebuilding", run) }

func run(ctx context.Context, data string) error {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	table := words.NewTable(os.Stdout)
	fmt.Fprintf(table, "records, buried\t%s\tcorrelation by person\n", scoreHeading)
	for _, t := range trials {
		if !pattern.MatchString(t.String()) {
			continue
		}
		total, each, err := t.run(ctx, data)
		if err != nil {
			return err
		}
		at := func(share float64) float64 { return each[int(share*float64(len(each)))].meanCorrelation() }
		fmt.Fprintf(table, "%s\t%s\tmedian %.3f, lowest tenth %.3f, worst %.3f (%s)\n", t, &total, at(0.5), at(0.1), at(0), each[0].name)
		if *verbose {
			for _, p := range each {
				fmt.Fprintf(table, "  %s\t%s\t\n", p.name, &p.score)
			}
		}
	}
	return table.Flush()
}

func (t trial) String() string { return fmt.Sprintf("%s %d-%d", t.name, t.fewest, t.most) }

type namedScore struct {
	name string
	score
}

// run returns the score of all, and that of each person with the worst first.
func (t trial) run(ctx context.Context, data string) (total score, each []namedScore, err error) {
	noise, err := load(ctx, filepath.Join(data, "noise", "noise_em.hea"), 1800)
	if err != nil {
		return total, nil, err
	}
	people, err := t.people(ctx, data)
	if err != nil {
		return total, nil, err
	}
	each = make([]namedScore, len(people))
	for i, truth := range people {
		hurt, burials := t.bury(truth.Record, noise, rand.New(rand.NewPCG(uint64(i), uint64(t.most))))
		result, err := hurt.Repair()
		if err != nil {
			return total, nil, fmt.Errorf("%s: %w", truth.name, err)
		}
		total.add(truth, result, burials)
		each[i].name = truth.name
		each[i].add(truth, result, burials)
	}
	slices.SortFunc(each, func(a, b namedScore) int { return cmp.Compare(a.meanCorrelation(), b.meanCorrelation()) })
	return total, each, nil
}

type burial struct {
	lead         int
	startS, endS float64
}

func (t trial) bury(truth, noise *repairtest.Record, rng *rand.Rand) (*repairtest.Record, []burial) {
	const gain, releaseS = 1.5, 0.1
	hurt, em := truth.Clone(), noise.ECG[0]
	var burials []burial
	for startS := t.cleanS; startS+t.burialS <= truth.Seconds(); startS += 10 {
		endS := startS + t.burialS
		for _, lead := range rng.Perm(len(truth.ECG))[:t.fewest+rng.IntN(t.most-t.fewest+1)] {
			from := rng.IntN(len(em) - noise.Index(t.burialS+1))
			hurt.Add(lead, startS, endS, func(t float64) float64 {
				at := (t - startS) * noise.Info.RateHz
				x := em[from+int(at):]
				return gain * (x[0] + (at-float64(int(at)))*(x[1]-x[0]) - em[from]) * min(1, (endS-t)/releaseS)
			})
			burials = append(burials, burial{lead, startS, endS})
		}
	}
	return hurt, burials
}

// load reads the first seconds of every lead.
func load(ctx context.Context, path string, seconds float64) (*repairtest.Record, error) {
	rec, err := reader.Open(path, reader.Options{AllLeads: true})
	if err != nil {
		return nil, err
	}
	defer func() { _ = rec.Close() }()
	r := &repairtest.Record{Info: rec.Info(), ECG: make([][]float64, len(rec.Info().ECG))}
	r.Info.ECG = slices.Clone(r.Info.ECG)
	for i := range r.Info.ECG {
		// The noise would not fit within the rails.
		r.Info.ECG[i].Min, r.Info.ECG[i].Max = 0, 0
	}
	for c, err := range sensors.Chunks(ctx, rec) {
		if err != nil {
			return nil, err
		}
		for i, x := range c.ECG {
			r.ECG[i] = append(r.ECG[i], x...)
		}
		if r.Seconds() >= seconds {
			break
		}
	}
	return r, nil
}
