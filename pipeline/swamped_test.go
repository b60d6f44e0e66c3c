package pipeline_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// The model passes every step, so that the rule alone is tested.
func TestArtifactThatFillsTheAmplifiersRangeIsNoise(t *testing.T) {
	t.Parallel()
	const limitMV, jolt = 2, 20.5 // the beats lie on whole seconds, and are about 1 mV high
	for name, c := range map[string]struct {
		visits          int
		sizeMV, noiseMV float64
		want            pipeline.Reason
	}{
		"most of the way to a limit": {3, 0.75 * limitMV, 0.1, pipeline.ReasonNoise},
		"the same downwards":         {3, -0.75 * limitMV, 0.1, pipeline.ReasonNoise},
		"half of the way":            {3, 0.5 * limitMV, 0.1, ""},
		"an extreme met only twice":  {2, 0.75 * limitMV, 0.1, ""},
		"on a quiet line":            {3, 0.75 * limitMV, 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			var beats []float64
			for at := range 29 {
				beats = append(beats, float64(at+1))
			}
			trace := ecgtest.Clean(30, 250, beats)
			swell := func(peakS, mv float64) {
				trace.Map(peakS-0.4, peakS+0.4, func(at, v float64) float64 { return v + mv*math.Exp(-70*(at-peakS)*(at-peakS)) })
			}
			for i := range c.visits {
				swell(4.5+3*float64(i), math.Copysign(1.02*limitMV, c.sizeMV))
			}
			swell(jolt, c.sizeMV)
			swell(2.5, -math.Copysign(0.9*limitMV, c.sizeMV)) // or the beats' tips would be that side's limit
			trace.Map(0, 30, func(_, v float64) float64 { return max(-limitMV, min(v, limitMV)) })
			trace.Map(18, 23, func(at, v float64) float64 { return v + c.noiseMV*math.Sin(2*math.Pi*12*at) })
			analyze(t, trace.Press(seated), pipeline.Options{Model: pressureModel()}).wantReason(t, 20, 20.8, c.want)
		})
	}
}

func TestATallTWaveInNoiseIsNoArtifact(t *testing.T) {
	t.Parallel()
	beats := ecgtest.Steady(30, 60)
	trace := ecgtest.Clean(30, 250, beats).Draw(ecgtest.Shape{{AtS: 0.26, SigmaS: 0.05, MV: 0.9}}, beats)
	trace.Map(18, 23, func(at, v float64) float64 { return v + 0.1*math.Sin(2*math.Pi*12*at) })
	analyze(t, trace.Press(seated), pipeline.Options{Model: pressureModel()}).wantReason(t, 18, 23, "")
}

// motionGrades count one person's segments of 2 s: those that were graded 1 or 2,
// and those graded 4, of which one is flagged if any of it is unusable.
type motionGrades struct{ readable, kept, ruined, flagged float64 }

func (g *motionGrades) add(grade string, usableShare float64) {
	switch grade {
	case "1", "2":
		g.readable++
		g.kept += usableShare
	case "4":
		g.ruined++
		if usableShare < 0.999 {
			g.flagged++
		}
	}
}

func TestGateOnGradedMotionArtifact(t *testing.T) {
	t.Parallel()
	text, err := os.Open(testenv.Recording(t, "ctu-motion/labels.csv"))
	testenv.Must(t, err)
	rows, err := csv.NewReader(text).ReadAll()
	testenv.Must(t, err, text.Close())
	results, people := map[string]*result{}, map[string]motionGrades{}
	for _, row := range rows[1:] {
		record, person, grade := row[0], row[1], row[6]
		if results[record] == nil {
			results[record] = new(result)
			src, err := reader.Open(testenv.Recording(t, "ctu-motion/"+record+".hea"), reader.Options{})
			testenv.Must(t, err)
			testenv.Must(t, pipeline.Run(t.Context(), src, pipeline.Options{Hindsight: true}, results[record].add), src.Close())
		}
		start, err := strconv.ParseFloat(row[4], 64)
		testenv.Must(t, err)
		for _, who := range []string{person, "all"} {
			g := people[who]
			g.add(grade, results[record].usableShare(start, start+2))
			people[who] = g
		}
	}
	for who, g := range people {
		keptFloor, flaggedFloor := 93.0, 85.0
		if who == "all" {
			keptFloor, flaggedFloor = 97.5, 95
		}
		atLeast(t, who+": grades 1 and 2 kept", 100*g.kept/g.readable, keptFloor)
		atLeast(t, who+": grade 4 flagged", 100*g.flagged/g.ruined, flaggedFloor)
	}
}
