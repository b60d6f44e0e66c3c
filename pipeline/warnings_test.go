package pipeline_test

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

func TestTheSummarySaysWhatIsAbsentOrImplausible(t *testing.T) {
	t.Parallel()
	clean := func(seconds float64) *ecgtest.Trace { return ecgtest.Clean(seconds, 360, resting(seconds)) }
	misread := func(rateHz float64) *ecgtest.Trace { return &ecgtest.Trace{RateHz: rateHz, ECG: clean(150).ECG} }
	scaled := func(factor float64) *ecgtest.Trace {
		trace := clean(20)
		for i := range trace.ECG {
			trace.ECG[i] *= factor
		}
		return trace
	}
	for name, c := range map[string]struct {
		trace *ecgtest.Trace
		want  string
	}{
		"nothing amiss":       {clean(150), ""},
		"µV read as mV":       {scaled(1000), "check its unit"},
		"V read as mV":        {scaled(0.001), "check its unit"},
		"no samples":          {clean(0), "heart rate"},
		"0.5 s":               {clean(0.5), "heart rate"},
		"noise":               {ecgtest.Flat(150, 360).Noise(0, 150, 1), "heart rate"},
		"2 s":                 {clean(2), "block"},
		"10 s":                {clean(10), "block"},
		"360 Hz read as 125":  {misread(125), "sample rate"},
		"360 Hz read as 1000": {misread(1000), "sample rate"},
	} {
		t.Run(name, func(t *testing.T) {
			s := analyze(t, c.trace, pipeline.Options{}).summary
			got := strings.ToLower(strings.Join(s.Warnings, " "))
			if !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("warnings %q, want %q; %d beats in %g usable seconds of %g", s.Warnings, c.want, s.Beats, s.UsableS, s.DurationS)
			}
		})
	}
}
