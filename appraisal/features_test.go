package appraisal_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/sensors"
)

func steps(t *testing.T, info sensors.Info, trace *ecgtest.Trace) []appraisal.Step {
	t.Helper()
	return must(appraisal.Steps(t.Context(), ecgtest.NewSource(info, trace.Whole(), len(trace.ECG))))
}

func TestFeatureNames(t *testing.T) {
	paper := 0
	for i, f := range appraisal.Features() {
		if first := appraisal.FeatureIndex(f.Name); first != i || f.Name == "" || strings.HasPrefix(f.Name, "_") {
			t.Errorf("feature %d is named %q, which is found at %d", i, f.Name, first)
		}
		if f.Pressure != strings.HasPrefix(f.Name, "pressure_") {
			t.Errorf("%s: Pressure is %t", f.Name, f.Pressure)
		}
		if words := appraisal.Describe(f.Name); words == "" || strings.Contains(words, "_") {
			t.Errorf("%s is described as %q", f.Name, words)
		}
		if f.Group == appraisal.Paper {
			paper++
		}
	}
	if paper != 35 || appraisal.FeatureIndex("none") != -1 {
		t.Errorf("%d features of the paper, and an unknown name at %d", paper, appraisal.FeatureIndex("none"))
	}
}

// describe returns the mean, the variance and the mean absolute gradient of a
// function over the second from a time on, by brute force.
func describe(f func(float64) float64, from float64) (mean, variance, gradient float64) {
	const n = 10000
	for i := range n {
		at := from + float64(i)/n
		mean += f(at) / n
		variance += f(at) * f(at) / n
		gradient += math.Abs(f(at+1.0/n) - f(at))
	}
	return mean, variance - mean*mean, gradient
}

// Both signals grow, so that no two windows agree.
func TestThePapersFeatures(t *testing.T) {
	const seconds, hz, rail = 16, 4.5, 2.0
	ecg := func(at float64) float64 { return (1 + 0.15*at) * math.Sin(2*math.Pi*hz*at) }
	// The features describe the ECG after an LMS notch of 0.5 Hz, run at 125 Hz.
	z := cmplx.Rect(1, 2*math.Pi*hz/125)
	gain, lead := cmplx.Polar((z - 1) / (z - 1 + 2*math.Pi*0.5/125))
	filtered := func(at float64) float64 { return (1 + 0.15*at) * gain * math.Sin(2*math.Pi*hz*at+lead) }
	force := func(at float64) float64 { return 10 + at + 0.3*at*math.Sin(2*math.Pi*at) }
	onRail := func(at float64) float64 {
		if math.Abs(ecg(at)) >= rail {
			return 1
		}
		return 0
	}
	for _, rateHz := range []float64{250, 499.37, 2000} {
		trace := ecgtest.Flat(seconds, rateHz).Map(0, seconds, func(at, _ float64) float64 { return 50 + ecg(at) }).Press(force)
		info := trace.Info()
		info.ECG[0].Min, info.ECG[0].Max = 50-rail, 50+rail
		for _, step := range steps(t, info, trace)[10:17] {
			for ago := range 5 {
				from := step.End - float64(ago) - 1
				check := func(name string, want, tolerance float64) {
					name = fmt.Sprintf("%s_%ds_ago", name, ago)
					if got := float64(step.Features[appraisal.FeatureIndex(name)]); !(math.Abs(got-want) <= tolerance) {
						t.Fatalf("at %g Hz and %g s, %s is %g, want %g", rateHz, step.End, name, got, want)
					}
				}
				mean, variance, gradient := describe(filtered, from)
				check("ecg_mean", mean, 0.03)
				check("ecg_variance", variance, 0.04*variance)
				check("ecg_gradient", gradient, 0.03*gradient)
				saturated, _, _ := describe(onRail, from)
				check("ecg_saturated", saturated, 0.025)
				mean, variance, gradient = describe(force, from)
				check("pressure_mean", mean, 0.02)
				check("pressure_variance", variance, 0.03*variance)
				check("pressure_gradient", gradient, 0.03*gradient)
			}
		}
	}
}

func troubled(gain float64) *ecgtest.Trace {
	return ecgtest.Clean(60, 360, ecgtest.Swinging(60, 70, 0.03, 0.25)).Noise(20, 26, 0.4).Set(40, 41, sensors.Lost()).
		Map(0, 60, func(_, v float64) float64 { return gain * v }).
		Press(func(at float64) float64 { return 10 + 10*math.Sin(at/3) })
}

func TestOnlyThePapersFeaturesDependOnTheUnit(t *testing.T) {
	trace := troubled(1)
	want, got := steps(t, trace.Info(), trace), steps(t, trace.Info(), troubled(1024))
	for s := range want {
		for i, f := range appraisal.Features() {
			if a, b := want[s].Features[i], got[s].Features[i]; f.Group != appraisal.Paper && !(math.Abs(float64(a-b)) < 0.05) {
				t.Fatalf("at %g s, %s is %g, and %g in another unit", want[s].Start, f.Name, a, b)
			}
		}
	}
}

func TestFeaturesAreAlwaysFinite(t *testing.T) {
	for name, trace := range map[string]*ecgtest.Trace{
		"flat":       ecgtest.Flat(10, 250),
		"one sample": ecgtest.Flat(0.004, 250),
		"lost":       ecgtest.Flat(10, 250).Set(0, 10, sensors.Lost()).Press(func(float64) float64 { return sensors.Lost() }),
		"huge":       troubled(1e14).Press(func(at float64) float64 { return -1e14 * at }),
		"tiny":       troubled(1e-300),
	} {
		all := steps(t, trace.Info(), trace)
		if len(all) == 0 {
			t.Errorf("%s: no step", name)
		}
		for _, s := range all {
			if i := slices.IndexFunc(s.Features, func(v float32) bool { return !(math.Abs(float64(v)) <= math.MaxFloat32) }); i >= 0 {
				t.Errorf("%s: at %g s, %s is %g", name, s.Start, appraisal.Features()[i].Name, s.Features[i])
				break
			}
		}
	}
}

func TestPushAllocatesNothing(t *testing.T) {
	trace, beats := troubled(1), 0
	cutter, leads, stepper := frontend.NewCutter(trace.Info(), frontend.Contact{}), frontend.NewLeads(trace.Info()), appraisal.NewStepper()
	c := trace.Whole()
	allocs := testing.AllocsPerRun(1, func() {
		if err := cutter.Load(c); err != nil {
			t.Fatal(err)
		}
		for raw := cutter.Next(); raw != nil; raw = cutter.Next() {
			if frames := leads.Push(raw); frames != nil {
				if s := stepper.Push(&frames[0]); s != nil {
					beats += len(s.Beats)
				}
			}
		}
		c.Start = c.End() + 500
	})
	if allocs != 0 || beats < 100 {
		t.Errorf("%g allocations in a minute, with %d beats in two", allocs, beats)
	}
}
