// Rebuilding buries leads of public recordings in recorded electrode noise, has
// them repaired, and prints how true the result and its confidence are.
//
//	go run ./internal/lab/cmd/rebuilding -data DIR
//
// DIR holds the folders ptb-12lead, ludb, mitdb and noise.
package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/sensors"
)

// A trial buries from fewest to most leads for burialS in every 10 s, after
// cleanS, in the first seconds of each record of a folder.
type trial struct {
	folder                   string
	fewest, most             int
	cleanS, burialS, seconds float64
}

func main() { tool.Main("rebuilding", run) }

func run(ctx context.Context, data string) error {
	noise, err := load(ctx, filepath.Join(data, "noise", "noise_em.hea"), 1800)
	if err != nil {
		return err
	}
	fmt.Println("records     buried  correlation  error %  confidence off by  rebuilt %  others altered %")
	for _, t := range []trial{
		{"ptb-12lead", 1, 5, 40, 6, 120}, {"ptb-12lead", 9, 11, 40, 6, 120}, {"ptb-12lead", 11, 11, 40, 6, 120},
		{"ludb", 1, 5, 7, 3, 10}, {"mitdb", 1, 1, 40, 6, 300},
	} {
		if err := t.run(ctx, data, noise); err != nil {
			return err
		}
	}
	return nil
}

func (t trial) run(ctx context.Context, data string, noise *repairtest.Record) error {
	paths, err := tool.Headers(data, t.folder)
	if err != nil {
		return err
	}
	var s score
	for i, path := range paths {
		truth, err := load(ctx, path, t.seconds)
		if err != nil {
			return err
		}
		hurt, burials := t.bury(truth, noise, rand.New(rand.NewPCG(uint64(i), uint64(t.most))))
		result, err := hurt.Repair()
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		s.add(truth, result, burials)
	}
	fmt.Printf("%-11s %2d-%-2d %s\n", t.folder, t.fewest, t.most, &s)
	return nil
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
