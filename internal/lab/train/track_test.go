package train

import (
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

// draw gives a + for each good step and a - for each bad one.
func draw(steps []appraisal.Example, opts Options) string {
	var b strings.Builder
	for i := range steps {
		b.WriteByte(map[bool]byte{true: '+', false: '-'}[steps[i].GoodFor(opts)])
	}
	return b.String()
}

func TestLabel(t *testing.T) {
	// Each step has one beat. Those of steps 10 and 14 are missing from the
	// signal, and step 30 has a second true beat that is missing too.
	truth := corpustest.Steady(50)
	drawn := slices.Concat(truth[:10], truth[11:14], truth[15:])
	truth = slices.Insert(truth, 31, corpustest.Beats(24.6)...)
	r := corpustest.Recording("a", corpustest.ECG(drawn, 40), nil, truth)
	r.Unscored = timespan.Spans{{Start: 36.1, End: 40}} // steps 45 to 49
	track, err := Label(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := draw(track.examples, Options{Paper: true}), "++++++++++-----+++++++++++++++-++++++++++++++"; got != want {
		t.Fatalf("the label is\n%s, want\n%s", got, want)
	}
	for i, want := range map[int]float64{10: 0, 12: 1} {
		if got := track.examples[i].GoodShare; got != want {
			t.Errorf("step %d has a good share of %g, want %g", i, got, want)
		}
	}
}
