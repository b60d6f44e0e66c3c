package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/pipeline"
)

// A person is a true record, with the times of its ventricular ectopic beats
// where those are known.
type person struct {
	*repairtest.Record
	name     string
	ectopicS []float64
}

// A cohort makes the people of a trial.
type cohort func(ctx context.Context, data string) ([]person, error)

// recorded takes the first seconds of each record of a folder.
func recorded(folder string, seconds float64) cohort {
	return func(ctx context.Context, data string) ([]person, error) {
		return tool.LoadAll(ctx, data, folder, func(ctx context.Context, path string) (person, error) {
			r, err := load(ctx, path, seconds)
			return person{Record: r, name: strings.TrimSuffix(filepath.Base(path), ".hea")}, err
		})
	}
}

// annotated is recorded for a folder whose beats are marked in .atr files.
func annotated(folder string, seconds float64) cohort {
	return func(ctx context.Context, data string) ([]person, error) {
		people, err := recorded(folder, seconds)(ctx, data)
		if err != nil {
			return nil, err
		}
		for i, p := range people {
			marks, err := wfdb.ReadAnnotations(filepath.Join(data, folder, p.name+".atr"), p.Info.RateHz)
			if err != nil {
				return nil, err
			}
			for _, m := range marks {
				if m.Symbol == 'V' {
					people[i].ectopicS = append(people[i].ectopicS, m.T)
				}
			}
		}
		return people, nil
	}
}

// looped plays each strip of ludb over and over. So that no beat comes twice
// alike, pace and size vary as with breathing, and recorded noise is added.
func looped(seconds float64) cohort {
	const paceShare, sizeShare, muscleGain, wanderGain, breathS = 0.04, 0.05, 0.06, 0.1, 4.3
	return func(ctx context.Context, data string) ([]person, error) {
		muscle, err := load(ctx, filepath.Join(data, "noise", "noise_ma.hea"), 1800)
		if err != nil {
			return nil, err
		}
		wander, err := load(ctx, filepath.Join(data, "noise", "noise_bw.hea"), 1800)
		if err != nil {
			return nil, err
		}
		people, err := recorded("ludb", 10)(ctx, data)
		if err != nil {
			return nil, err
		}
		for i, p := range people {
			marks, err := wfdb.ReadAnnotations(filepath.Join(data, "ludb", p.name+".ii"), p.Info.RateHz)
			if err != nil {
				return nil, err
			}
			// The strip is joined to itself where a QRS complex begins.
			fromS, toS := math.Inf(1), 0.0
			for k := 1; k < len(marks); k++ {
				if marks[k].Symbol == 'N' {
					fromS, toS = min(fromS, marks[k-1].T), marks[k-1].T
				}
			}
			rng := rand.New(rand.NewPCG(uint64(i), 1))
			long := &repairtest.Record{Info: p.Info}
			for lead := range p.ECG {
				strip, phase, noiseS := excerpt(p.Record, lead, fromS, toS), 7*rng.Float64(), rng.Float64()*(muscle.Seconds()-seconds-1)
				long.ECG = append(long.ECG, make([]float64, long.Index(seconds)))
				long.Add(lead, 0, seconds, func(t float64) float64 {
					breath := 2 * math.Pi * t / breathS
					played := math.Mod(t+paceShare*breathS/(2*math.Pi)*math.Sin(breath), toS-fromS)
					noise := muscleGain*sample(muscle, 0, noiseS+t) + wanderGain*sample(wander, 0, noiseS+t)
					return strip(played)*(1+sizeShare*math.Sin(breath+phase)) + noise
				})
			}
			deriveLimbLeads(long)
			people[i].Record = long
		}
		return people, nil
	}
}

// donors are the ventricular ectopic beats of four people of ludb.
var donors = []struct {
	record string
	atS    float64
}{{"105", 7.88}, {"45", 1.86}, {"83", 5.23}, {"125", 4.38}}

// An ectopy says whether a person's nth beat, at t, gives way to an ectopic one,
// and which donor's that is, counted from the person's own.
type ectopy func(n int, t float64, rng *rand.Rand) (donor int, ectopic bool)

func bigeminy(n int, _ float64, _ *rand.Rand) (int, bool) { return 0, n%2 == 0 }

// newcomer begins with the burials, so its shape was not seen in the clean start.
func newcomer(n int, t float64, _ *rand.Rand) (int, bool) { return 0, t > 40 && n%7 == 0 }

// multiform has three shapes at random, singly and in runs.
func multiform(_ int, _ float64, rng *rand.Rand) (int, bool) { return rng.IntN(3), rng.IntN(4) == 0 }

// spliced makes one person of each record of ptb-12lead and each donor.
func spliced(pattern ectopy) cohort {
	return func(ctx context.Context, data string) (people []person, err error) {
		hosts, err := recorded("ptb-12lead", 120)(ctx, data)
		if err != nil {
			return nil, err
		}
		strips := make([]*repairtest.Record, len(donors))
		for i, d := range donors {
			strips[i], err = load(ctx, filepath.Join(data, "ludb", d.record+".hea"), 10)
			if err != nil {
				return nil, err
			}
		}
		for _, host := range hosts {
			beats, err := beatTimes(ctx, host.Record)
			if err != nil {
				return nil, err
			}
			for own, d := range donors {
				p := person{Record: host.Clone(), name: fmt.Sprintf("%s+%s", host.name, d.record)}
				rng := rand.New(rand.NewPCG(uint64(len(people)), 2))
				for n := 1; n < len(beats)-1; n++ {
					if k, ectopic := pattern(n+own, beats[n], rng); ectopic {
						k = (own + k) % len(donors)
						p.splice(host.Record, beats[n], beats[n]-beats[n-1], strips[k], donors[k].atS, rng)
					}
				}
				deriveLimbLeads(p.Record)
				people = append(people, p)
			}
		}
		return people, nil
	}
}

// beatTimes finds the beats in lead II.
func beatTimes(ctx context.Context, r *repairtest.Record) (times []float64, err error) {
	err = tool.Analyze(ctx, r.ECG[1], r.Info.RateHz, pipeline.Options{}, func(e pipeline.Event) {
		if b, ok := e.(pipeline.Beat); ok {
			times = append(times, b.T)
		}
	})
	return times, err
}

// splice takes out the host's beat at beatS and adds the donor's, which varies a
// little in its coupling, its width and each lead's size.
func (p *person) splice(host *repairtest.Record, beatS, intervalS float64, donor *repairtest.Record, donorS float64, rng *rand.Rand) {
	const leadInS, tailS, gain = 0.1, 0.42, 2
	vary := func(share float64) float64 { return 1 + share*rng.NormFloat64() }
	atS, pace := beatS-0.3*intervalS*vary(0.1), vary(0.02)
	for lead := range p.ECG {
		fromS, toS := beatS-0.3*intervalS, beatS+0.65*intervalS
		own := excerpt(host, lead, fromS, toS)
		p.Add(lead, fromS, toS, func(t float64) float64 { return 0.005*rng.NormFloat64() - own(t-fromS) })
		given, size := excerpt(donor, lead, donorS-leadInS, donorS+tailS), gain*vary(0.04)
		p.Add(lead, atS-leadInS/pace, atS+tailS/pace, func(t float64) float64 { return size * given((t-atS)*pace+leadInS) })
	}
	p.ectopicS = append(p.ectopicS, atS)
}

// sample interpolates a lead at time t.
func sample(r *repairtest.Record, lead int, t float64) float64 {
	whole, part := math.Modf(t * r.Info.RateHz)
	x := r.ECG[lead][int(whole):]
	return x[0] + part*(x[1]-x[0])
}

// excerpt returns a part of a lead by the time since its start, tilted so that
// both ends are zero.
func excerpt(r *repairtest.Record, lead int, fromS, toS float64) func(t float64) float64 {
	first, last := sample(r, lead, fromS), sample(r, lead, toS)
	return func(t float64) float64 { return sample(r, lead, fromS+t) - first - (last-first)*t/(toS-fromS) }
}

// deriveLimbLeads makes III, aVR, aVL and aVF from I and II, as a recorder does.
func deriveLimbLeads(r *repairtest.Record) {
	for i, one := range r.ECG[0] {
		two := r.ECG[1][i]
		r.ECG[2][i], r.ECG[3][i], r.ECG[4][i], r.ECG[5][i] = two-one, -(one+two)/2, one-two/2, two-one/2
	}
}
