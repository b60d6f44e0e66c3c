package digest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/pipeline"
)

func TestFindingsComeFirstAndTheGravestOfThemFirst(t *testing.T) {
	d := New(false)
	var tally pipeline.Tally
	for _, e := range []pipeline.Event{
		pipeline.Quality{End: 1000, Usable: true},
		pipeline.Quality{Start: 1000, End: 1200},
		pipeline.Episode{Kind: pipeline.EpisodeCouplet, Start: 5, End: 5.4, Beats: 2},
		pipeline.Episode{Kind: pipeline.EpisodeBigeminy, Start: 10, End: 14, Beats: 5},
		pipeline.Episode{Kind: pipeline.EpisodeSupraventricularRun, Start: 20, End: 21, Beats: 3, RateBPM: 120},
		pipeline.Episode{Kind: pipeline.EpisodePause, Start: 30, End: 32.6},
		pipeline.Episode{Kind: pipeline.EpisodePause, Start: 40, End: 43.4},
		pipeline.Episode{Kind: pipeline.EpisodeVentricularRun, Start: 50, End: 51, Beats: 3, RateBPM: 120},
		pipeline.Episode{Kind: pipeline.EpisodeVentricularRun, Start: 60, End: 64, Beats: 11, RateBPM: 150},
		pipeline.Episode{Kind: pipeline.EpisodeVentricularRun, Start: 70, End: 71, Beats: 4, RateBPM: 208},
		pipeline.Episode{Kind: pipeline.EpisodeSTDeviation, Start: 100, End: 200, Lead: "II", DeviationMV: 0.12, PeakT: 150},
		pipeline.Episode{Kind: pipeline.EpisodeSTDeviation, Start: 90, End: 200, Lead: "V5", DeviationMV: -0.2, PeakT: 160},
		pipeline.Episode{Kind: pipeline.EpisodeAtrialFibrillation, Start: 660, End: 1020, UnusableS: 20},
	} {
		d.Add(e)
		tally.Add(e)
	}
	d.Add(tally.Summary())
	var text strings.Builder
	d.write(&text)
	got, _, _ := strings.Cut(text.String(), "\nDuration")
	want := `Findings    3 ventricular runs: longest 11 beats, 150 bpm, at 0:01:00; fastest 4 beats, 208 bpm, at 0:01:10
            2 pauses: longest 3.4 s, at 0:00:40
            1 atrial fibrillation episode: 34 % of the usable time, first at 0:11:00
            2 ST episodes: up to -0.20 mV, at 0:02:40 in V5
            1 supraventricular run: longest and fastest 3 beats, 120 bpm, at 0:00:20
            1 bigeminy episode: under 1 % of the usable time, first at 0:00:10
            1 ventricular couplet: first at 0:00:05
            These were found by a program, and are not a diagnosis.
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestNoUsableTimeIsNoCleanBill(t *testing.T) {
	d := New(false)
	d.Add(pipeline.Summary{DurationS: 60})
	var got strings.Builder
	d.write(&got)
	if !strings.HasPrefix(got.String(), "Findings    not known") {
		t.Error(&got)
	}
}

func TestAnAlertIsNoCleanBill(t *testing.T) {
	d := New(false)
	d.Add(pipeline.Alert{T: 45, Kind: "asystole", State: "raised"})
	d.Add(pipeline.Summary{DurationS: 60, UsableS: 40})
	var got strings.Builder
	d.write(&got)
	if !strings.HasPrefix(got.String(), "Findings    1 alert, listed below\nDuration") {
		t.Error(&got)
	}
}
